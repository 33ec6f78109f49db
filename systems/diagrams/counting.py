"""Exact path counts, from the reliability polynomial of each node."""

from collections.abc import Iterator
from typing import Any

from .fold import fold
from .structure import Structure

_PLAIN_COMPONENTS = 24


def pivot(variable: Any, low: Iterator[Any], high: Iterator[Any]) -> list[Any]:
    """The pivotal decomposition `h = h0 + p (h1 - h0)`, which holds whatever levels an edge skips."""
    return [failed + variable * (working - failed) for failed, working in zip(low, high, strict=True)]


def path_counts(structure: Structure) -> tuple[int, ...]:
    """The number of working states with j working components, for j = 0..n."""
    n = structure.n
    from flint import fmpz_poly

    reliability = fold(structure, [fmpz_poly([0, 1])] * n, (fmpz_poly([]), fmpz_poly([1])), pivot)
    # With y = (1 - p)/p, the sum of c[j] y^(n-j) equals the sum of a[i] (1 + y)^(n-i).
    backwards = fmpz_poly([reliability[i] for i in range(n, -1, -1)])(fmpz_poly([1, 1]))
    return tuple(int(backwards[n - j]) for j in range(n + 1))
