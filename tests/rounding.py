"""Bounds for comparisons that only rounding can spoil.

Processors differ in their vector instructions, and so in the order of sums and in the last bit of
exp, sin and their kin. No test may rest on that bit. Exact equality is for values that are copied
or set, and for one computation repeated on one machine.
"""

import numpy as np

EPSILON = np.finfo(float).eps
_ROOM = 16  # vector maths libraries promise 4 ulp a call; this leaves a factor of 4 beyond that


def rounding(operations, size=1.0):
    """The most that so many operations on numbers of this size can lose, on any processor."""
    return _ROOM * EPSILON * operations * size
