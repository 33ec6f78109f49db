"""Exact counts of working states, in integers of any size, from the reliability polynomial of each node."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from flint import fmpz_mpoly_ctx, fmpz_poly

from ..limits import Limits
from ..signatures import binomials
from .fold import fold, fold_levels
from .layers import Array
from .meeting import too_much_work, working_cells
from .structure import Diagram, Structure

_WORDS_PER_TERM = 8
_FEW_LEVELS = 50


def path_counts(structure: Structure) -> tuple[int, ...]:
    """The number of working states with j working components, for j = 0..n."""
    n = structure.n
    if n > _FEW_LEVELS and len(structure.modules) == 1 and (k := _threshold(structure.modules[0], n)):
        return (0,) * k + binomials(n)[k:]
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
