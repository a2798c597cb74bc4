"""A profile from a user's own f(x, p).

A formula in text is read as data: Python's parser gives a tree, and nothing is executed.
"""

import ast
import operator
import re
from collections.abc import Callable
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Real, checked
from flareseis.errors import InputError, quietly
from flareseis.profiles.general import GeneralProfile

MAX_LENGTH, MAX_DEPTH = 500, 40  # characters, and operations inside one another


def _erf(x: np.ndarray) -> np.ndarray:
    from scipy import special  # slow to import

    return special.erf(x)


def _abs(x: np.ndarray) -> np.ndarray:
    """|x| on the real axis, and its analytic continuation from either side of the corner."""
    return np.where(np.real(x) < 0, -x, x)


FUNCTIONS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "abs": _abs,
    "arcsin": np.arcsin,
    "arctan": np.arctan,
    "cos": np.cos,
    "cosh": np.cosh,
    "erf": _erf,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "sinh": np.sinh,
    "sqrt": np.sqrt,
    "tan": np.tan,
    "tanh": np.tanh,
}
_CONSTANTS = {"pi": np.pi, "e": np.e}
_OPERATORS: dict[type, Callable[..., np.ndarray]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
_ALLOWED = f"use numbers, x, p, pi, e, + - * / ^ ( ) and the functions {', '.join(FUNCTIONS)}"
_FOREIGN = re.compile(r"[^A-Za-z0-9_.,+\-*/^() ]")
# As pasted from a paper.
_TYPESET = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "π": "pi"})

#: A number, the name of a variable, or a function followed by its arguments.
Term = np.float64 | str | tuple


class Expression:
    """A checked formula that can be called as f(x, p) and pickled."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise InputError(f"a formula may have {MAX_LENGTH} characters, not {len(text)}")
        self.text = " ".join(text.translate(_TYPESET).split())
        self.variables: set[str] = set()
        if foreign := _FOREIGN.search(self.text):
            self._refuse(f"{foreign[0]!r} is not allowed; {_ALLOWED}")
        try:
            with quietly():  # of Python's own syntax, as in "2if"
                tree = ast.parse(self.text.replace("^", "**"), mode="eval")
        except (SyntaxError, RecursionError, MemoryError):
            self._refuse("it is incomplete, or its brackets do not match, or it lacks a * as in 2x")
        self._term = self._read(tree.body, depth=0)

    def __call__(self, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        return _value(self._term, {"x": x, "p": p})

    def _read(self, node: ast.expr, depth: int) -> Term:
        if depth > MAX_DEPTH:
            self._refuse(f"it has more than {MAX_DEPTH} operations inside one another")
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                return np.float64(str(number))  # as a float, 9^9^9 overflows at once
            case ast.Name(id="x" | "p" as name):
                self.variables.add(name)
                return name
            case ast.Name(id=name) if name in _CONSTANTS:
                return np.float64(_CONSTANTS[name])
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)], self._read(operand, depth + 1)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                arguments = self._read(left, depth + 1), self._read(right, depth + 1)
                return _OPERATORS[type(op)], *arguments
            case ast.Call(func=ast.Name(id=name), args=[only], keywords=[]) if name in FUNCTIONS:
                return FUNCTIONS[name], self._read(only, depth + 1)
            case ast.Name(id=name) | ast.Call(func=ast.Name(id=name)) if name in FUNCTIONS:
                self._refuse(f"{name} takes one argument, in brackets")
            case ast.Name(id=name) | ast.Call(func=ast.Name(id=name)):
                self._refuse(f"{name!r} is not known in that place; {_ALLOWED}")
        self._refuse(f"it has a part that is not arithmetic; {_ALLOWED}")

    def _refuse(self, reason: str) -> NoReturn:
        raise InputError(f"cannot read the formula {self.text!r}: {reason}") from None


def _value(term: Term, variables: dict[str, np.ndarray]) -> np.ndarray:
    if isinstance(term, tuple):
        function, *arguments = term
        return function(*(_value(argument, variables) for argument in arguments))
    return variables[term] if isinstance(term, str) else np.asarray(term)


_CHECKED_MEMBERS = 17  # checked finely when a formula is made; the solvers check every one


class Formula(GeneralProfile):
    """Any profile rho = rho_i - (rho_i - rho_e) f(x, p), with x = r/R (Guo et al. 2016, Eq. 1).

    Parameters
    ----------
    f : str or callable
        It must rise from 0 at x = 0 to 1 at x = 1. Text may hold numbers, x, p, pi, e,
        ``+ - * / ^ **``, brackets, and abs, arcsin, arctan, cos, cosh, erf, exp, log, sin, sinh,
        sqrt, tan and tanh. A callable f(x, p) takes NumPy arrays, complex ones for the kink mode.
    p : float or array, optional
        The steepness. It may be left out if the text has no p, or if `steepness_range` is given
        and the formula is to stand for its whole family.
    steepness_range : (float, float), optional
        The positive values of p between which an inversion searches.
    name : str, optional
        What results and figures call this profile; by default "formula".

    Raises
    ------
    InputError
        If the text cannot be read, or f is not finite or does not rise from 0 to 1. The message
        says where.

    Examples
    --------
    >>> from flareseis import Formula, sausage_frequency
    >>> profile = Formula("(exp(p*x) - 1)/(exp(p) - 1)", 24.32)
    >>> print(f"{sausage_frequency(profile, contrast=48.33, kR=0.6093).real:.6f}")
    2.679688
    """

    def __init__(
        self,
        f: str | Callable[[np.ndarray, np.ndarray], np.ndarray],
        p: ArrayLike | None = None,
        *,
        steepness_range: tuple[float, float] | None = None,
        name: str = "formula",
    ) -> None:
        if not isinstance(name, str) or not name.strip() or not name.isprintable():
            raise InputError(f"a formula's name must be a line of text, got {name!r}")
        if not isinstance(f, str) and not callable(f):
            raise InputError(f"a formula must be text or a function f(x, p), got {f!r}")
        self.name = name
        self._function = Expression(f) if isinstance(f, str) else f
        #: The formula as text; None for a callable.
        self.text: str | None = None
        if isinstance(self._function, Expression):
            self.text, self.has_steepness = self._function.text, "p" in self._function.variables
        if steepness_range is not None:
            if not self.has_steepness:
                raise InputError(f"the {self.label} has no p, so it takes no steepness range")
            self.search_range = _checked_range(steepness_range)
        elif p is None and self.has_steepness:
            raise InputError(f"the {self.label} needs its steepness p, or a steepness range")
        self._set_steepness(np.array(np.nan) if p is None else self._checked_steepness(p))
        self._check_members(given=p is not None or not self.has_steepness)

    def __repr__(self) -> str:
        parts = [repr(self.text or self._function)]
        if not np.isnan(self.steepness).all():
            parts.append(str(self.steepness))
        if self.search_range:
            parts.append(f"steepness_range={self.search_range}")
        if self.name != "formula":
            parts.append(f"name={self.name!r}")
        return f"Formula({', '.join(parts)})"

    @property
    def label(self) -> str:
        if self.name != "formula":
            return super().label
        return f"formula {self.text}" if self.text else "formula"

    def function(self, x: np.ndarray, p: Real) -> np.ndarray:
        size = np.broadcast_shapes(np.shape(x), p.shape)
        try:
            if self.text is None:  # a user's function may index one argument by the other
                x, p = (np.array(array) for array in np.broadcast_arrays(x, p))
            rise = np.broadcast_to(self._function(x, p), size)
            if np.iscomplexobj(x):
                return rise.astype(complex, copy=False)
            if np.iscomplexobj(rise):
                return np.where(rise.imag == 0, rise.real, np.nan)
            return rise.astype(float, copy=False)
        except (TypeError, ValueError, np.exceptions.ComplexWarning) as error:
            if np.iscomplexobj(x):  # such an f still has a sausage mode
                return np.full(size, complex(np.nan, np.nan))
            raise InputError(
                f"f(x, p) must take two NumPy arrays and return one like them: {error}"
            ) from error

    def check_solvable(self) -> None:
        if self.has_steepness and np.isnan(self.steepness).any():
            raise InputError(f"the {self.label} has a range but no steepness: give p too")
        super().check_solvable()

    def _check_members(self, given: bool) -> None:
        values = np.unique(self.steepness) if given else np.empty(0)
        if len(values) > _CHECKED_MEMBERS:
            values = values[np.linspace(0, len(values) - 1, _CHECKED_MEMBERS).astype(int)]
        if self.search_range:
            values = np.append(values, np.geomspace(*self.search_range, _CHECKED_MEMBERS))
        for value in values:
            member = self._at(np.array(value))
            if fault := member.fault():
                raise InputError(f"{member.describe()}: {fault}")


def _checked_range(limits: tuple[float, float]) -> tuple[float, float]:
    try:
        low, high = checked("steepness_range", limits, above=0).tolist()
        if float(low) < float(high):
            return low, high
    except (TypeError, ValueError):
        pass
    raise InputError(f"a steepness range must be two numbers, 0 < low < high, got {limits!r}")
