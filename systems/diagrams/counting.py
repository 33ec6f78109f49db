"""Exact counts of working states, in integers of any size, from the reliability polynomial of each node."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from flint import fmpz_mpoly_ctx, fmpz_poly

from ..limits import Limits
from ..signatures import binomials
from .fold import fold, fold_levels
from .layers import Array, layers_of
from .meeting import too_much_work, working_cells
from .structure import Diagram, Structure

_WORDS_PER_TERM = 8
_FEW_LEVELS = 50
_WIDE = 200
_LIMB_BITS = 55
_CELLS_AT_ONCE = 1 << 15


def path_counts(structure: Structure) -> tuple[int, ...]:
    """The number of working states with j working components, for j = 0..n."""
    n = structure.n
    if n > _FEW_LEVELS and len(structure.modules) == 1 and (k := _threshold(structure.modules[0], n)):
        return (0,) * k + binomials(n)[k:]
    if len(structure.modules) == 1 and structure.modules[0].size > _WIDE * n:
        return _wide_path_counts(structure.modules[0], n)
    reliability = fold(structure, [fmpz_poly([0, 1])] * n, (fmpz_poly([]), fmpz_poly([1])), _pivot)
    return tuple(_counts([reliability[i] for i in range(n + 1)]))


def counts_by_type(structure: Structure, axes: Sequence[int], shape: Sequence[int], limits: Limits) -> Array:
    """The working states by working components of each type, as Python integers. Component i is of type `axes[i]`."""
    ring = fmpz_mpoly_ctx.get(("p", len(shape)), "lex")
    max_terms = working_cells(limits) // _WORDS_PER_TERM

    def step(variable: Any, low: Iterator[Any], high: Iterator[Any]) -> Iterator[Any]:
        terms = 0
        for polynomial in _pivot(variable, low, high):
            if (terms := terms + len(polynomial)) > max_terms:
                raise too_much_work(limits)
            yield polynomial

    reliability = fold(structure, [ring.gen(axis) for axis in axes], (ring.constant(0), ring.constant(1)), step)
    counts = np.zeros(shape, dtype=object)
    for powers, coefficient in reliability.terms():
        counts[tuple(map(int, powers))] = int(coefficient)
    for axis in range(len(shape)):
        lines = np.moveaxis(counts, axis, -1)
        for index in np.ndindex(*lines.shape[:-1]):
            if any(line := lines[index].tolist()):
                lines[index] = _counts(line)
    return counts


def _counts(coefficients: list[Any]) -> list[int]:
    """From `a[0..n]` to `c[0..n]`. With `y = (1 - p)/p`, `Σ c[j] y^(n-j) = Σ a[i] (1 + y)^(n-i)`."""
    backwards = fmpz_poly(coefficients[::-1])(fmpz_poly([1, 1])).coeffs()
    return [0] * (len(coefficients) - len(backwards)) + [*map(int, reversed(backwards))]


def _pivot(variable: Any, low: Iterator[Any], high: Iterator[Any]) -> Iterable[Any]:
    """The pivotal decomposition `h = h0 + p (h1 - h0)`, which holds whatever levels an edge skips."""
    return (failed + variable * (working - failed) for failed, working in zip(low, high, strict=True))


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
