"""A formula in x and p, read as data: Python's parser gives a tree, and nothing is executed."""

import ast
import operator
import re
from collections.abc import Callable
from typing import NoReturn

import numpy as np

from flareseis.errors import InputError
from flareseis.quiet import quietly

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
