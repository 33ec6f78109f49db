"""Counts of states by type, for all the nodes of one level at once.

The counts from the root down to a level, and those from there down to the working terminal, are two stacks of arrays.
Each has one array for each node, with one axis for each type. Reed (2017) carries the second all the way to the root.
"""

from collections.abc import Iterator, Sequence
from math import comb, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .structure import Diagram

Array = NDArray[Any]

_CELLS_IN_CACHE = 1 << 15


class Layer(NamedTuple):
    """The nodes in reach just before a component of type `axis` is tested, and their children's places in the next.

    A node that skips the component is its own child. After the last layer, place 0 is failed and place 1 is working.
    """

    axis: int
    low: NDArray[np.intp]
    high: NDArray[np.intp]


def layers_of(diagram: Diagram, order: Sequence[int], axes: Sequence[int]) -> list[Layer]:
    """One layer for each component of `order`, which holds the diagram's variables from the top down, and others."""
    levels = {level.variable: level for level in diagram.levels}
    start = diagram.size
    nodes = np.array([start - 1])
    layers = []
    for component in order:
        low = high = nodes
        if level := levels.get(component):
            start -= len(level.low)
            skipping = nodes[: -len(level.low)]
            low, high = np.concatenate([skipping, level.low]), np.concatenate([skipping, level.high])
        nodes, places = np.unique(np.concatenate([low, high]), return_inverse=True)
        layers.append(Layer(axes[component], places[: len(low)], places[len(low) :]))
    return layers


def most_states(shape: Sequence[int]) -> int:
    """The largest number of states in one cell of an array of this shape, which no count passes."""
    return prod(comb(length - 1, length // 2) for length in shape)


def counts_below(layers: Sequence[Layer], types: int) -> Array:
    """For each node of the first layer, the states of these layers that lead from it to the working terminal."""
    stack = _Stack([0, 1], [(layer.axis, len(layer.low)) for layer in reversed(layers)], types)
    for (_, low, high), (old, new, shift) in zip(reversed(layers), stack, strict=True):
        step = _CELLS_IN_CACHE // old[0].size
        rows: Any = range(len(low)) if step < 8 else (slice(i, i + step) for i in range(0, len(low), step))
        for row in rows:
            failed, working, target = old[low[row]], old[high[row]], new[row]
            target[..., :shift], target[..., -shift:] = failed[..., :shift], working[..., -shift:]
            np.add(failed[..., shift:], working[..., :-shift], out=target[..., shift:-shift], dtype=new.dtype)
    return stack.by_type()


def counts_above(layers: Sequence[Layer], types: int) -> Array:
    """For each node just after the last layer, the states of these layers that lead to it from the root."""
    stack = _Stack([1], [(axis, int(max(low.max(), high.max())) + 1) for axis, low, high in layers], types)
    for (_, low, high), (old, new, shift) in zip(layers, stack, strict=True):
        new.fill(0)
        for children, target in (low, new[..., :-shift]), (high, new[..., shift:]):
            for rows in _with_distinct(children, _CELLS_IN_CACHE // old[0].size):
                target[children[rows]] += old[rows]
    return stack.by_type()


class _Stack:
    """Arrays that grow along one axis at each step, in the narrowest integers that hold their counts.

    The axes that grow last, when the arrays are largest, lie outermost in memory, where a shift moves long runs.
    """

    def __init__(self, start: list[int], steps: list[tuple[int, int]], types: int) -> None:
        """A step is an axis, and the number of arrays after it."""
        self._axes = list(dict.fromkeys([*(axis for axis, _ in reversed(steps)), *range(types)]))
        self._shape = [1] * types
        self._values: Array = np.array(start, dtype=np.uint8)
        self._steps = []
        for axis, rows in steps:
            place = self._axes.index(axis)
            self._shape[place] += 1
            outer, shift = prod(self._shape[:place]), prod(self._shape[place + 1 :])
            dtype = np.min_scalar_type(most_states(self._shape))
            self._steps.append(((rows, outer, self._shape[place] * shift), dtype, shift))

    def __iter__(self) -> Iterator[tuple[Array, Array, int]]:
        """The old stack, an unset new one, and the distance along their last index of one more working component."""
        # Two buffers take turns, because to touch fresh memory costs more than to add.
        sizes = [prod(shape) * dtype.itemsize for shape, dtype, _ in self._steps]
        buffers = [np.empty(max(sizes[turn::2], default=0), np.uint8) for turn in (0, 1)]
        for turn, (shape, dtype, shift) in enumerate(self._steps):
            old = self._values.reshape(len(self._values), shape[1], -1)
            self._values = np.empty(shape, dtype) if dtype.hasobject else np.ndarray(shape, dtype, buffers[turn % 2])
            yield old, self._values, shift

    def by_type(self) -> Array:
        return self._values.reshape(-1, *self._shape).transpose(0, *np.argsort(self._axes) + 1)


def _with_distinct(children: NDArray[np.intp], at_most: int) -> Iterator[Any]:
    """The rows in groups that repeat no child. A single row is an integer, which indexes without a copy."""
    if at_most < 8:
        yield from range(len(children))
        return
    rows = np.argsort(children, kind="stable")
    occurrence = np.arange(len(rows)) - np.searchsorted(children[rows], children[rows])
    for group in np.split(rows[np.argsort(occurrence, kind="stable")], np.cumsum(np.bincount(occurrence))[:-1]):
        yield from (group[i : i + at_most] for i in range(0, len(group), at_most))
