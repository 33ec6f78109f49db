"""Other ways to count a grid's working states by size: `python network_baselines.py plain|graphillion SIDE`."""

import sys


def grid_links(side):
    """Row by row, between nodes numbered likewise."""
    steps = ((node, step) for node in range(side * side) for step in (1, side))
    return [
        (node, node + step) for node, step in steps if node + step < side * side and (step > 1 or (node + 1) % side)
    ]


def plain_sweep(side):
    """A frontier sweep with a dictionary of partitions. Blocks 0 and 1 hold the terminals.

    Each state carries its counts by size as one long integer, which is the quickest way in plain Python.
    """
    links = grid_links(side)
    digit = len(links) + 1
    last = {node: step for step, link in enumerate(links) for node in link}
    blocks = {0: 0, side * side - 1: 1}
    frontier, states, working = [], {(): 1}, 0
    for step, link in enumerate(links):
        new = [node for node in link if node not in frontier]
        fresh = tuple(blocks.get(node, side * side + node) for node in new)
        frontier += new
        i, j = (frontier.index(node) for node in link)
        kept = [k for k, node in enumerate(frontier) if last[node] > step]
        working += working << digit
        following = {}
        for state, counts in states.items():
            state += fresh
            low, high = sorted((state[i], state[j]))
            outcomes = [(state, counts)]
            if (low, high) == (0, 1):
                working += counts << digit
            else:
                outcomes.append(([low if block == high else block for block in state], counts << digit))
            for outcome, weight in outcomes:
                labels = {0: 0, 1: 1}
                key = tuple([labels.setdefault(outcome[k], len(labels)) for k in kept])
                if 0 in key:
                    following[key] = following.get(key, 0) + weight
        frontier, states = [frontier[k] for k in kept], following
    return [working >> digit * size & (1 << digit) - 1 for size in range(len(links) + 1)]


def with_graphillion(side):
    """The supergraphs of the paths between the corners, counted size by size."""
    from graphillion import GraphSet

    links = grid_links(side)
    GraphSet.set_universe(links, traversal="as-is")
    working = GraphSet({}).supergraphs(GraphSet.paths(0, side * side - 1))
    return [working.graph_size(size).len() for size in range(len(links) + 1)]


if __name__ == "__main__":
    print(sum({"plain": plain_sweep, "graphillion": with_graphillion}[sys.argv[1]](int(sys.argv[2]))))
