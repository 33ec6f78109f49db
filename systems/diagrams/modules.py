"""Simplify a graph of gates, and cut it into modules that share no component."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from .gates import Graph, Vote

_MAX_ROUNDS = 12
_MAX_FAN_IN = 64


class Module(NamedTuple):
    """Gates, each after its inputs. An input that is none of them is a component, or the top of an earlier module."""

    top: int
    gates: dict[int, Vote]


def modules_of(graph: Graph) -> list[Module]:
    """The modules, each after those that it uses. Negated components all stay in the last, which is the system."""
    for _ in range(_MAX_ROUNDS):
        before, graph = graph, _factored(_twins_merged(_coalesced(graph)))
        if graph is before:
            break
    graph = _grouped(graph)
    gates = graph.live_gates()
    if not gates:
        return [Module(graph.top, {})]
    dates = _Dates(graph.top, gates)
    owners = {graph.top: graph.top}
    for node, gate in reversed(gates.items()):
        for source in gate.inputs:
            if source in gates:
                owners[source] = source if dates.is_module(source) else owners[node]
    members: dict[int, dict[int, Vote]] = defaultdict(dict)
    for node, gate in gates.items():
        members[owners[node]][node] = gate
    return [Module(top, members[top]) for top in sorted(members)]


class _Dates:
    """When a depth-first walk meets each node, which finds modules in linear time (Dutuit and Rauzy, 1996)."""

    def __init__(self, top: int, gates: dict[int, Vote]) -> None:
        first: dict[int, int] = {}
        last: dict[int, int] = {}
        self.inside: dict[int, tuple[int, int]] = {}
        """The dates at which the walk enters and leaves a gate."""
        stack, date = [(top, False)], 0
        while stack:
            node, leaving = stack.pop()
            last[node] = date = date + 1
            if leaving:
                self.inside[node] = first[node], date
            elif first.setdefault(node, date) == date and node in gates:
                stack.append((node, True))
                stack.extend((source, False) for source in reversed(gates[node].inputs))
        self.span = {node: (0, date + 1) if node < 0 or ~node in first else (first[node], last[node]) for node in first}
        """The first and last dates of a node or of anything below it."""
        self.below: dict[int, tuple[int, int]] = {}
        for node, gate in gates.items():
            starts, ends = zip(*map(self.span.__getitem__, gate.inputs), strict=True)
            self.below[node] = start, end = min(starts), max(ends)
            self.span[node] = min(start, first[node]), max(end, last[node])

    def is_module(self, node: int) -> bool:
        return self.encloses(node, *self.below[node])

    def encloses(self, node: int, start: int, end: int) -> bool:
        return self.inside[node][0] < start and end < self.inside[node][1]


class _Rewrite:
    """A new graph, made gate by gate from an old one."""

    def __init__(self, old: Graph) -> None:
        self.gates = old.live_gates()
        self.uses = Counter(source for gate in self.gates.values() for source in gate.inputs)
        self.graph = Graph(old.n)
        self.nodes: dict[int, int] = {}
        self._top = old.top

    def new(self, inputs: Iterable[int]) -> list[int]:
        return [self.nodes.get(source, source) for source in inputs]

    def keep(self, node: int) -> None:
        self.nodes[node] = self.graph.add(self.gates[node].threshold, self.new(self.gates[node].inputs))

    def result(self) -> Graph:
        self.graph.top = self.nodes.get(self._top, self._top)
        return self.graph


def _coalesced(graph: Graph) -> Graph:
    """`a and (b and c)` becomes `a and b and c`, where nothing else uses the inner gate."""
    rewrite = _Rewrite(graph)
    gates = rewrite.gates
    inner = {
        source
        for gate in gates.values()
        for source in gate.inputs
        if source in gates and rewrite.uses[source] == 1 and gates[source].kind == gate.kind != "vote"
    }
    if not inner:
        return graph
    for node, gate in gates.items():
        if gate.kind == "vote":
            rewrite.keep(node)
        elif node not in inner:
            inputs, stack = [], [node]
            while stack:
                source = stack.pop()
                if source == node or source in inner:
                    stack.extend(reversed(gates[source].inputs))
                else:
                    inputs.append(source)
            rewrite.nodes[node] = rewrite.graph.join(gate.kind, rewrite.new(inputs))
    return rewrite.result()


def _twins_merged(graph: Graph) -> Graph:
    """Nodes that always appear together, in gates of one kind, get a gate of their own."""
    rewrite = _Rewrite(graph)
    users: dict[int, list[int]] = defaultdict(list)
    for node, gate in rewrite.gates.items():
        for source in gate.inputs:
            users[source].append(node)
    twins: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for source, nodes in users.items():
        if len(nodes) > 1 and {rewrite.gates[node].kind for node in nodes} in ({"and"}, {"or"}):
            twins[tuple(nodes)].append(source)
    by_first_user = defaultdict(list)
    for common_users, group in twins.items():
        if len(group) > 1:
            by_first_user[common_users[0]].append(group)
    if not by_first_user:
        return graph
    for node, gate in rewrite.gates.items():
        for group in by_first_user[node]:
            rewrite.nodes.update(dict.fromkeys(group, rewrite.graph.join(gate.kind, rewrite.new(group))))
        rewrite.keep(node)
    return rewrite.result()


def _factored(graph: Graph) -> Graph:
    """`(a and b) or (a and c)` becomes `a and (b or c)`, and likewise for the dual and for votes."""
    rewrite = _Rewrite(graph)
    gates, new = rewrite.gates, rewrite.graph
    common = {node: _common_inputs(gate, gates) for node, gate in gates.items()}
    if not any(common.values()):
        return graph
    for node, gate in gates.items():
        if shared := common[node]:
            parts = [gates[source] for source in gate.inputs]
            rests = [new.join(part.kind, rewrite.new(x for x in part.inputs if x not in shared)) for part in parts]
            factors = rewrite.new(x for x in parts[0].inputs if x in shared)
            rewrite.nodes[node] = new.join(parts[0].kind, [*factors, new.add(gate.threshold, rests)])
        else:
            rewrite.keep(node)
    return rewrite.result()


def _common_inputs(gate: Vote, gates: dict[int, Vote]) -> set[int]:
    """What all the inputs of a gate have among their own inputs, if they are all "and" or all "or"."""
    parts = [gates[source] for source in gate.inputs if source in gates]
    if len(parts) < len(gate.inputs) or {part.kind for part in parts} not in ({"and"}, {"or"}):
        return set()
    return set(parts[0].inputs).intersection(*(part.inputs for part in parts[1:]))


def _grouped(graph: Graph) -> Graph:
    """The inputs of an "and" or an "or" that share nothing with the rest of the graph get gates of their own."""
    rewrite = _Rewrite(graph)
    dates = _Dates(graph.top, rewrite.gates)
    for node, gate in rewrite.gates.items():
        if gate.kind == "vote":
            rewrite.keep(node)
            continue
        private = [group for start, end, group in _overlapping(gate.inputs, dates) if dates.encloses(node, start, end)]
        parts = [rewrite.graph.join(gate.kind, rewrite.new(group)) for group in private]
        # A balanced tree of modules keeps the polynomials of a very wide gate short until the last few products.
        while len(parts) > _MAX_FAN_IN:
            parts = [rewrite.graph.join(gate.kind, parts[i : i + 8]) for i in range(0, len(parts), 8)]
        merged = dict.fromkeys((source for group in private for source in group), rewrite.graph.join(gate.kind, parts))
        inputs = [merged.get(source, rewrite.nodes.get(source, source)) for source in gate.inputs]
        rewrite.nodes[node] = rewrite.graph.join(gate.kind, inputs)
    return rewrite.result()


def _overlapping(inputs: tuple[int, ...], dates: _Dates) -> list[tuple[int, int, list[int]]]:
    """The inputs in groups whose spans of dates do not meet, each with its span."""
    groups: list[tuple[int, int, list[int]]] = []
    for source in sorted(inputs, key=lambda source: dates.span[source][0]):
        start, end = dates.span[source]
        if groups and start <= groups[-1][1]:
            start, last_end, group = groups.pop()
            group.append(source)
            groups.append((start, max(end, last_end), group))
        else:
            groups.append((start, end, [source]))
    return groups
