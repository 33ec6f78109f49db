"""The baseline for survival signatures: the algorithm of Reed (2017), with one NumPy array for each node.

It is given a diagram in the depth-first order of the gates, and has no complemented edges.
"""

import numpy as np
from oxidd.bdd import BDDManager


def survival_counts(circuit, types):
    """The working states by working components of each type. `types` maps each type to its components' names."""
    axis_of = {name: axis for axis, names in enumerate(types.values()) for name in names}
    order = _depth_first(circuit)
    axes = [axis_of[name] for name in order]
    manager = BDDManager(1 << 20, 1 << 16, 1)
    manager.add_vars(len(order))
    root = _working(manager, circuit, order)
    dtype = np.uint64 if len(order) < 64 else object
    cache = {manager.true(): np.ones([1] * len(types), dtype), manager.false(): np.zeros([1] * len(types), dtype)}

    def grown(array, axis, shift):
        shape = list(array.shape)
        shape[axis] += 1
        result = np.zeros(shape, dtype)
        result[(slice(None),) * axis + (slice(shift, shift + array.shape[axis]),)] = array
        return result

    def counts_from(level, node):
        own = node.node_level()
        if node not in cache:
            high, low = (counts_from(own + 1, child) for child in node.cofactors())
            cache[node] = grown(high, axes[own], 1) + grown(low, axes[own], 0)
        array = cache[node]
        for axis in axes[level:own]:
            array = grown(array, axis, 1) + grown(array, axis, 0)
        return array

    counts = counts_from(0, root)
    cache.clear()  # Or the cycle collector would free it during another contender's turn.
    return counts


def _depth_first(circuit):
    seen, stack = {}, [circuit.top]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen[node] = None
            stack += reversed(circuit.gates[node].inputs) if isinstance(node, int) else ()
    return [node for node in seen if isinstance(node, str)]


def _working(manager, tree, order):
    failed = {name: manager.not_var(level) for level, name in enumerate(order)}
    for position, gate in enumerate(tree.gates):
        at_least = [manager.true()] + [manager.false()] * gate.threshold
        for source in gate.inputs:
            at_least[1:] = map(failed[source].ite, at_least[:-1], at_least[1:])
        failed[position] = ~at_least[-1] if gate.negated else at_least[-1]
    return ~failed[tree.top]
