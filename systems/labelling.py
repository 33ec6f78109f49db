"""The standard labelling, which gives all relabellings of a small system one form."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations, permutations
from typing import TypeVar

Name = TypeVar("Name", bound=Hashable)
Paths = tuple[tuple[int, ...], ...]


def subsets_in_order(n: int) -> Paths:
    """The subsets of 1..n, by size and then lexicographically."""
    return tuple(subset for size in range(n + 1) for subset in combinations(range(1, n + 1), size))


def standard_labelling(components: Sequence[Name], paths: Iterable[Iterable[Name]]) -> tuple[Paths, dict[Name, int]]:
    """The least list of minimal paths over all n! labellings, and the first labelling that gives it.

    >>> standard_labelling("abc", ["ab", "bc"])
    (((1, 2), (1, 3)), {'a': 2, 'b': 1, 'c': 3})
    """
    subsets = subsets_in_order(len(components))
    rank = {frozenset(subset): position for position, subset in enumerate(subsets)}
    members = [[components.index(name) for name in path] for path in paths]
    least, numbers = min(
        (sorted(rank[frozenset(map(numbers.__getitem__, path))] for path in members), numbers)
        for numbers in permutations(range(1, len(components) + 1))
    )
    return tuple(subsets[position] for position in least), dict(zip(components, numbers, strict=True))
