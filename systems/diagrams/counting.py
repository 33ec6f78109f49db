"""Exact counts of working states, in integers of any size, from the reliability polynomial of each node."""

from collections.abc import Iterator, Sequence
from math import inf, prod
from typing import Any

import numpy as np
from flint import fmpz_mpoly_ctx, fmpz_poly

from ..limits import Limits
from ..signatures import binomials
from .fold import fold, fold_levels, pivot
from .layers import Array, layers_of, most_states
from .meeting import working_cells
from .structure import Diagram, Structure

_WORDS_PER_TERM = 8
_FEW_LEVELS = 50
_WIDE = 200
_LIMB_BITS = 55
_CELLS_AT_ONCE = 1 << 15
_COLUMNS_IN_CACHE = 8192


def path_counts(structure: Structure) -> tuple[int, ...]:
    """The number of working states with j working components, for j = 0..n."""
    n = structure.n
    if n > _FEW_LEVELS and len(structure.modules) == 1 and (k := _threshold(structure.modules[0], n)):
        return (0,) * k + binomials(n)[k:]
    if len(structure.modules) == 1 and structure.modules[0].size > _WIDE * n:
        return _wide_path_counts(structure.modules[0], n)
    reliability = fold(structure, [fmpz_poly([0, 1])] * n, (fmpz_poly([]), fmpz_poly([1])), pivot)
    return tuple(_counts_of([reliability[i] for i in range(n + 1)]))


def counts_by_type(
    structure: Structure, axes: Sequence[int], shape: Sequence[int], limits: Limits, max_terms: float = inf
) -> Array | None:
    """The working states by working components of each type. Component i is of type `axes[i]`.

    A node's reliability polynomial often has far fewer terms than its array of counts has cells. None if all of them
    together have more than `max_terms`.
    """
    # One variable serves for all types: its exponent is a place in the flattened array.
    ring = fmpz_mpoly_ctx.get(("p", 1), "lex")
    powers = [ring.gen(0) ** prod(shape[axis + 1 :]) for axis in range(len(shape))]
    total = 0

    def step(variable: Any, low: Iterator[Any], high: Iterator[Any]) -> Iterator[Any]:
        nonlocal total
        full = total + working_cells(limits) // _WORDS_PER_TERM
        for polynomial in pivot(variable, low, high):
            total += len(polynomial)
            if total > min(full, max_terms):
                raise OverflowError
            yield polynomial

    try:
        reliability = fold(structure, [powers[axis] for axis in axes], (ring.constant(0), ring.constant(1)), step)
    except OverflowError:
        return None
    places, coefficients = _terms(reliability)
    if most_states(shape) < 1 << 64:
        words = coefficients % (1 << 64) if coefficients.dtype.hasobject else coefficients
        return _converted(places, words.astype(np.uint64), shape)
    return _converted(places, coefficients.astype(object), shape)


def _terms(polynomial: Any) -> tuple[Array, Array]:
    """The exponents and coefficients of a polynomial with no constant term, in order.

    The exponents come from the coefficients of the derivative, which FLINT hands over three times as fast.
    """

    def integers(values: list[Any]) -> Array:
        try:
            return np.fromiter(values, np.int64, len(values))
        except OverflowError:
            return np.fromiter(map(int, values), object, len(values))

    coefficients = integers(polynomial.coeffs())
    return (integers(polynomial.derivative(0).coeffs()) // coefficients).astype(np.intp), coefficients


def _converted(places: Array, coefficients: Array, shape: Sequence[int]) -> Array:
    """`_counts_of` along each axis, from the last. Only those indices of the earlier axes that have a term are held."""
    blocks = coefficients[:, None]
    for length in reversed(shape):
        outer, own = np.divmod(places, length)
        is_first = np.diff(outer, prepend=-1) != 0
        places = outer[is_first]
        lines = np.zeros((length, len(places), blocks.shape[1]), blocks.dtype)
        lines[own, np.cumsum(is_first) - 1] = blocks
        _convert_columns(lines.reshape(length, -1))
        blocks = lines.transpose(1, 0, 2).reshape(len(places), -1)
    return blocks.reshape(shape)


def _convert_columns(lines: Array) -> None:
    """In machine words the sums of Horner's rule wrap around on the way, and end exact."""
    if lines.dtype.hasobject:
        for column in lines.T:
            column[:] = _counts_of(column.tolist())
        return
    for start in range(0, lines.shape[1], _COLUMNS_IN_CACHE):
        rows = list(lines[:, start : start + _COLUMNS_IN_CACHE])
        for end in range(1, len(rows)):
            for j in range(end, 0, -1):
                rows[j] += rows[j - 1]


def _counts_of(coefficients: Sequence[Any]) -> list[int]:
    """From powers of p to path counts, by a Taylor shift.

    With `y = (1 - p)/p`, `Σ c[j] y^(n-j) = Σ a[i] (1+y)^(n-i)`.
    """
    backwards = fmpz_poly([*reversed(coefficients)])(fmpz_poly([1, 1])).coeffs()
    return [0] * (len(coefficients) - len(backwards)) + [*map(int, reversed(backwards))]


def _threshold(diagram: Diagram, n: int) -> int | None:
    """The k of a k-out-of-n system, whose n²/4 nodes need no polynomials. Only it has no cut smaller than n - k + 1."""
    widest = max(len(level.low) for level in diagram.levels)
    if len(diagram.levels) < n or diagram.size != 2 + widest * (n + 1 - widest):
        return None

    def fewest(terminals: tuple[int, int], failed: int) -> int:
        def step(_: int, low: Iterator[int], high: Iterator[int]) -> Iterator[int]:
            return (min(a + failed, b + 1 - failed) for a, b in zip(low, high, strict=True))

        return fold_levels(diagram.levels, [0] * n, terminals, step)

    smallest_path, smallest_cut = fewest((n + 1, 0), 0), fewest((0, n + 1), 1)
    return smallest_path if smallest_path + smallest_cut == n + 1 else None


def _wide_path_counts(diagram: Diagram, n: int) -> tuple[int, ...]:
    """The same counts for a whole level at once, in limbs of machine integers with room for a few levels' carries."""
    order = [level.variable for level in reversed(diagram.levels)]
    irrelevant = sorted(set(range(n)).difference(order))
    counts = np.array([0, 1], np.uint64).reshape(2, 1, 1)  # by node, working components and limb
    for done, (_, low, high) in enumerate(reversed(layers_of(diagram, irrelevant + order, [0] * n)), 1):
        old, (_, length, limbs) = counts, counts.shape
        counts = np.zeros((len(low), length + 1, 1 + done // _LIMB_BITS), np.uint64)
        step = 1 + _CELLS_AT_ONCE // old[0].size
        for start in range(0, len(low), step):
            part = counts[start : start + step]
            part[:, :-1, :limbs] = old.take(low[start : start + step], 0)
            part[:, 1:, :limbs] += old.take(high[start : start + step], 0)
            if done % (64 - _LIMB_BITS - 1) == 0:
                for limb in range(part.shape[2] - 1):
                    part[..., limb + 1] += part[..., limb] >> _LIMB_BITS
                    part[..., limb] &= (1 << _LIMB_BITS) - 1
    return tuple(sum(limb << _LIMB_BITS * i for i, limb in enumerate(count)) for count in counts[0].tolist())
