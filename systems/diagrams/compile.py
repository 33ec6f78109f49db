"""From gates to decision diagrams."""

from oxidd.bdd import BDDFunction, BDDManager

from ..circuit import Circuit
from ..errors import InputError
from . import managers
from .gates import graph_of
from .structure import Diagram, Structure


def compile_circuit(circuit: Circuit, max_nodes: int) -> Structure:
    """The structure of a circuit, whose variable i is `circuit.components[i]`."""
    graph = graph_of(circuit)
    if graph.top in (graph.true, graph.false):
        raise InputError("the top is constant")
    gates = graph.live_gates()
    seen: dict[int, None] = {}
    stack = [graph.top]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen[node] = None
            stack.extend(reversed(gates[node].inputs) if node in gates else ())
    order = list(dict.fromkeys(max(node, ~node) for node in seen if node not in gates))

    def work(manager: BDDManager) -> Diagram:
        values: dict[int, BDDFunction] = {}
        for level, variable in enumerate(order):
            values[variable], values[~variable] = manager.var(level), manager.not_var(level)
        for node, (threshold, inputs) in gates.items():
            row = [manager.true()] + [manager.false()] * threshold
            for done, source in enumerate(reversed(inputs), 1):
                for k in range(min(done, threshold), max(0, threshold - len(inputs) + done - 1), -1):
                    row[k] = values[source].ite(row[k - 1], row[k])
            values[node] = row[threshold]
        top = values[graph.top]
        if top.node_level() is None:
            raise InputError("the top is constant")
        for variable in order:
            if ~variable in seen and not (top & values[~variable]).exists(values[variable]).imp(top).valid():
                raise InputError(f"the system is not monotone in {circuit.components[variable]}")
        return Diagram(managers.read_levels(top, (manager.false(), manager.true()), order))

    return Structure(graph.n, (managers.run(BDDManager, len(order), max_nodes, work),))
