"""Bounds on a system's mean life from its IID components' mean and Gini index (Navarro and Rychlik, 2010).

Each holds under a condition on the shape of the reliability polynomial `h`, which is decided exactly.
"""

from fractions import Fraction
from typing import NamedTuple

from ..polynomials import Polynomial, fraction, polynomial, rational, sign_pattern


class Bounds(NamedTuple):
    """Multiples of the components' mean, and the condition that gives them."""

    lower: Fraction
    upper: Fraction
    condition: str
    is_exact: bool = True
    """False where a bound is an irrational extremum, held to 1e-30."""


def shape(poly: Polynomial) -> str | None:
    """`linear`, `convex` or `concave` on (0, 1), or None if it is none of them."""
    bend = sign_pattern(poly.derivative().derivative())
    return None if bend.roots else {0: "linear", 1: "convex", -1: "concave"}[bend.first]


def mean_bounds(h: Polynomial) -> Bounds | None:
    """The bounds that need the mean alone: the extremes of `h(x)/x`, where `h` or `h'` is convex or concave.

    >>> mean_bounds(polynomial([0, 2, -1]))[:3]
    (Fraction(1, 1), Fraction(2, 1), 'h is concave')
    """
    name, found = ("h", shape(h)) if shape(h) else ("h'", shape(h.derivative()))
    if not found:
        return None
    ratio = h // polynomial([0, 1])
    turns = [_snapped(ratio.derivative(), turn) for turn in sign_pattern(ratio.derivative()).changes]
    values = [fraction(ratio(rational(x))) for x in (Fraction(0), Fraction(1), *turns)]
    is_exact = not any(ratio.derivative()(rational(turn)) for turn in turns)
    return Bounds(min(values), max(values), f"{name} is {found}", is_exact)


def _snapped(poly: Polynomial, root: Fraction) -> Fraction:
    simple = root.limit_denominator(10**8)
    return root if poly(rational(simple)) else simple


def gini_bounds(h: Polynomial, gini: Fraction) -> Bounds | None:
    """With `x = 1 - γ`, the mean life lies between `h(x)/x` and `γ a[1] + x`, where `h'` is convex or concave."""
    found = shape(h.derivative())
    if not found:
        return None
    x = 1 - gini
    ends = fraction(h(rational(x))) / x, gini * fraction(h[1]) + x
    return Bounds(min(ends), max(ends), f"h' is {found}")
