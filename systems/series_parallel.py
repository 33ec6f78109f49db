"""Series-parallel systems: those that a formula can state with each component once."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

Family = set[frozenset[Any]]


class Block(NamedTuple):
    """Parts in series or in parallel. A part is a Block or a component."""

    in_series: bool
    parts: tuple[Any, ...]


def decompose(components: Sequence[Any], paths: Iterable[Iterable[Any]], cuts: Iterable[Iterable[Any]]) -> Any:
    """The system as nested Blocks, or None if it is not series-parallel.

    Parts in parallel share no minimal path, and parts in series share no minimal cut.

    >>> decompose([1, 2, 3], [[1, 2], [1, 3]], [[1], [2, 3]])
    Block(in_series=True, parts=(1, Block(in_series=False, parts=(2, 3))))
    """
    position = {name: i for i, name in enumerate(components)}

    def split(path_sets: Family, cut_sets: Family) -> Any:
        members = frozenset[Any]().union(*path_sets)
        if len(members) == 1:
            return next(iter(members))
        for in_series, family in ((True, cut_sets), (False, path_sets)):
            groups = sorted(_connected(family), key=lambda group: min(map(position.__getitem__, group)))
            if len(groups) > 1:
                parts = tuple(split(_within(path_sets, group), _within(cut_sets, group)) for group in groups)
                return None if None in parts else Block(in_series, parts)
        return None

    return split(set(map(frozenset, paths)), set(map(frozenset, cuts)))


def _within(family: Family, group: frozenset[Any]) -> Family:
    return {members & group for members in family} - {frozenset()}


def _connected(family: Family) -> list[frozenset[Any]]:
    groups: list[frozenset[Any]] = []
    for members in family:
        merged = members.union(*(group for group in groups if group & members))
        groups = [group for group in groups if not group & members] + [merged]
    return groups


def formula(part: Any, write: Callable[[Any], str] = "x{}".format) -> str:
    """A decomposition as text, such as `min(x1,max(x2,x3))`."""
    if not isinstance(part, Block):
        return write(part)
    return f"{'min' if part.in_series else 'max'}({','.join(formula(inner, write) for inner in part.parts)})"
