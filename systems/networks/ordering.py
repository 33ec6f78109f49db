"""The order in which a sweep visits the nodes.

The frontier is the visited nodes that still have a neighbour to come, and the sweep's work grows exponentially with
it. The best order is NP-hard to find (it gives the pathwidth), so this is a beam search from several starts, after
Inoue and Minato (2016).
"""

from collections.abc import Iterable, Iterator, Sequence
from heapq import nsmallest
from itertools import accumulate, islice
from typing import NamedTuple

import networkx as nx

_GROWTH = 3
"""About how many times more states there are with one more node on the frontier."""
_WIDEST = 64
_MOST_CHOICES = 24
_NARROW_STEPS = 2_000
_WIDE_STEPS = 40_000
_STATES_PER_STEP = 200
"""A wider search gets one step for this many states that it might save, which keeps it the smaller part of the work."""


class _Partial(NamedTuple):
    """The start of an order. Sets of nodes are bit masks."""

    cost: int
    visited: int
    frontier: tuple[int, ...]
    beyond: int
    """The neighbours of the frontier that are still to come."""
    node: int
    before: "_Partial | None"


def sweep_order(pairs: Iterable[tuple[str, str]], terminals: Sequence[str]) -> list[str]:
    """An order of a connected graph's nodes with a small frontier. It does not depend on the order of the pairs.

    >>> sweep_order([("b", "c"), ("t", "c"), ("s", "a"), ("b", "a")], ["s", "t"])
    ['s', 'a', 'b', 'c', 't']
    """
    pairs = list(pairs)
    names = sorted({name for pair in pairs for name in pair}, key=lambda name: (len(name), name))
    number = {name: i for i, name in enumerate(names)}
    graph = nx.Graph(sorted({tuple(sorted((number[a], number[b]))) for a, b in pairs}))
    masks = [sum(1 << other for other in graph[node]) for node in range(len(names))]
    starts = _starts(graph, [number[name] for name in terminals[:2]])[: max(_NARROW_STEPS // len(names), 3)]

    def ranked(orders: Iterable[list[int] | None]) -> list[tuple[int, list[int]]]:
        return sorted(((_cost(graph, order), order) for order in orders if order), key=lambda found: found[0])

    found = ranked([*(_beam_search(masks, start, 1) for start in starts), _depth_first(graph, starts[0])])
    promising = list(dict.fromkeys(order[end] for _, order in found[:3] for end in (0, -1)))[:4]
    width = min(found[0][0] // _STATES_PER_STEP, _WIDE_STEPS) // (len(promising) * len(names))
    if width > 1:
        found = ranked([found[0][1], *(_beam_search(masks, start, width) for start in promising)])
    return [names[node] for node in found[0][1]]


def _starts(graph: nx.Graph, terminals: list[int]) -> list[int]:
    """The terminals, two nodes that are far apart, then nodes from the rim inwards."""
    distances = [nx.single_source_shortest_path_length(graph, terminals[0])]
    ends = []
    for _ in range(2):
        ends.append(max(graph, key=lambda node: (distances[-1][node], -graph.degree[node])))
        distances.append(nx.single_source_shortest_path_length(graph, ends[-1]))
    rim = sorted(graph, key=lambda node: (graph.degree[node], -max(distance[node] for distance in distances)))
    return list(dict.fromkeys([terminals[0], *ends, *terminals, *rim[:12]]))


def _cost(graph: nx.Graph, order: list[int]) -> int:
    """An estimate of the states that a sweep in this order makes."""
    position = {node: i for i, node in enumerate(order)}
    change = [0] * len(order)
    for node in order:
        change[position[node]] += 1
        change[max(position[node], *(position[other] for other in graph[node]))] -= 1
    return sum(_GROWTH ** min(size, 2 * _WIDEST) for size in accumulate(change))


def _depth_first(graph: nx.Graph, start: int) -> list[int]:
    """Smaller branches first, which keeps a tree's frontier logarithmic where a greedy choice cannot."""
    tree = nx.dfs_tree(graph, start)
    size: dict[int, int] = {}
    for node in nx.dfs_postorder_nodes(tree, start):
        size[node] = 1 + sum(size[child] for child in tree[node])
    order, pending = [], [start]
    while pending:
        order.append(pending.pop())
        pending += sorted(tree[order[-1]], key=size.__getitem__, reverse=True)
    return order


def _beam_search(masks: list[int], start: int, width: int) -> list[int] | None:
    """Extend the `width` best partial orders by one node at a time. None if the frontier grows past any use."""
    beam = [_Partial(0, 1 << start, (start,), masks[start], start, None)]
    for _ in range(len(masks) - 1):
        options: dict[int, tuple[int, int, int, int, int]] = {}
        for index, partial in enumerate(beam):
            for size, outside, node in _extensions(masks, partial):
                option = (size, outside, partial.cost, index, node)
                visited = partial.visited | 1 << node
                options[visited] = min(option, options.get(visited, option))
        beam = [_extend(masks, beam[index], node) for *_, index, node in nsmallest(width, options.values())]
        if len(beam[0].frontier) > _WIDEST:
            return None
    order = []
    last: _Partial | None = beam[0]
    while last:
        order.append(last.node)
        last = last.before
    return order[::-1]


def _extensions(masks: list[int], partial: _Partial) -> Iterator[tuple[int, int, int]]:
    """For each node that might come next: the frontier's size then, its neighbours still to come, and the node."""
    to_come = ~partial.visited
    waiting = sorted((masks[node] & to_come for node in partial.frontier), key=int.bit_count)
    choices = dict.fromkeys(islice((node for mask in waiting for node in _members(mask)), 2 * _MOST_CHOICES))
    for node in islice(choices, _MOST_CHOICES):
        onward = masks[node] & to_come
        yield len(waiting) - waiting.count(1 << node) + bool(onward), (partial.beyond | onward).bit_count() - 1, node


def _extend(masks: list[int], partial: _Partial, node: int) -> _Partial:
    visited = partial.visited | 1 << node
    to_come = ~visited
    frontier = tuple(member for member in (*partial.frontier, node) if masks[member] & to_come)
    beyond = (partial.beyond | masks[node]) & to_come
    return _Partial(partial.cost + _GROWTH ** len(frontier), visited, frontier, beyond, node, partial)


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
