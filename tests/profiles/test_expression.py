import contextlib
import random

import numpy as np
import pytest

from flareseis import InputError
from flareseis.profiles.formula import FUNCTIONS, Expression

X, P = np.array(0.3), np.array(2.0)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + x^p*2", 1.18),
        ("-x^2", -0.09),
        ("2^3^2", 512),
        (" x\n** -1 ", 1 / 0.3),
        ("1 − 2×x", 0.4),
        ("cos(π) + log(e) + 1e-1", 0.1),
        ("abs(x - 1)/erf(9)", 0.7),
    ],
)
def test_arithmetic(text, value):
    assert Expression(text)(X, P) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "incomplete"),
        ("2x", r"lacks a \*"),
        ("(x", "brackets"),
        ("r^p", "'r' is not known"),
        ("open(x)", "'open' is not known"),
        ("exp", "takes one argument"),
        ("exp(x, p)", "takes one argument"),
        ("x.real", "not arithmetic"),
        ("x if p else 1", "not arithmetic"),
        ("1j*x", "not arithmetic"),
        ("True", "not arithmetic"),
        ("x // p", "not arithmetic"),
        ("x²", "'²' is not allowed"),
        ("x # p", "'#' is not allowed"),
        ("x + " * 200 + "x", "500 characters"),
        ("-" * 450 + "x", "inside one another"),
    ],
)
def test_anything_else_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Expression(text)


def test_random_formulas_have_their_value():
    rng = random.Random(0)

    def formula(depth):
        if not depth:
            return rng.choice([("x", 0.3), ("p", 2.0), ("1.5", 1.5)])
        (a, u), (b, v) = formula(depth - 1), formula(rng.randrange(depth))
        choices = [(f"({a} - {b})", u - v), (f"{a}*{b}", u * v), (f"tanh({a})", np.tanh(u))]
        return rng.choice([*choices, (f"(2^({a}/(1 + ({a})^2)))", 2 ** (u / (1 + u * u)))])

    for _ in range(100):
        text, value = formula(3)
        assert Expression(text)(X, P) == pytest.approx(value)


def test_random_text_is_read_or_refused_but_never_crashes():
    rng, read = random.Random(0), 0
    pieces = [*"xxpp12.e+-*/^(), _[", "9" * 200, "if", "not ", *list(FUNCTIONS)[:2]]
    for _ in range(3000):
        with contextlib.suppress(InputError), np.errstate(all="ignore"):
            value = Expression("".join(rng.choices(pieces, k=rng.randint(1, 6))))(X, P)
            assert value.dtype == float
            read += 1
    assert read > 100
