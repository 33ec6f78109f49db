"""Reduction of a decision diagram that was built from the top down."""

from collections.abc import Sequence

import numpy as np

from .structure import FAILED, WORKING, Diagram, Level


def reduce_levels(levels: Sequence[Level]) -> Diagram | None:
    """The reduced diagram of the same function, or None if that is constant (Bryant, 1986).

    The levels run from the top down, and the first holds only the root. A child is 0 or 1, a terminal, or else 2 plus
    a position in the next level. Every node must be reachable. The cost is one sort a level.

    >>> either = [Level(0, np.array([2]), np.array([1])), Level(1, np.array([0]), np.array([1]))]
    >>> [(level.variable, level.low.tolist(), level.high.tolist()) for level in reduce_levels(either).levels]
    [(1, [0], [1]), (0, [2], [1])]
    """
    terminals = np.array([FAILED, WORKING], np.int64)
    numbers, size = terminals, 2
    reduced = []
    for level in reversed(levels):
        low, high = numbers[level.low], numbers[level.high]
        tested = low != high
        pairs, position = np.unique(low[tested] << 32 | high[tested], return_inverse=True)
        low[tested] = size + position
        numbers = np.concatenate([terminals, low])
        if len(pairs):
            reduced.append(Level(level.variable, (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32)))
            size += len(pairs)
    return Diagram(tuple(reduced)) if reduced else None
