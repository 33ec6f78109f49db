"""Two other ways to list coherent systems, sharing no code with sigdb: baselines, and second opinions for the tests."""

from itertools import combinations, permutations

import numpy as np


def brute_force(n):
    """List every monotone function, mark the orbit of each new one, and return the sizes of the coherent orbits."""
    functions = np.array([0, 1], np.uint64)
    for k in range(n):
        shift = np.uint64(1 << k)
        functions = np.concatenate([functions[functions & ~high == 0] | high << shift for high in functions])
    states = np.arange(1 << n)
    members = states[:, None] >> np.arange(n) & 1
    moved = (members @ (1 << np.array(list(permutations(range(n))))).T).T.astype(np.uint64)
    seen = np.zeros(len(functions), bool)
    sizes = []
    for position in range(len(functions)):
        if seen[position]:
            continue
        values = functions[position] >> states.astype(np.uint64) & np.uint64(1)
        orbit = np.unique((values << moved).sum(axis=1, dtype=np.uint64))
        seen[np.searchsorted(functions, orbit)] = True
        if all((values != values[states ^ 1 << i]).any() for i in range(n)):
            sizes.append(len(orbit))
    return sizes


def navarro_rubio(n):
    """Navarro and Rubio's recursion on the number of minimal paths: drop a system's last path, and add two."""
    everything = frozenset(range(1, n + 1))
    subsets = [frozenset(s) for size in range(1, n + 1) for s in combinations(sorted(everything), size)]
    images = [{s: frozenset(order[i - 1] for i in s) for s in subsets} for order in permutations(everything)]
    level = [(everything,)]
    systems, seen = [], set()
    while level:
        systems += level
        stems, level = dict.fromkeys(paths[:-1] for paths in level), []
        for stem in stems:
            free = [s for s in subsets if not any(s <= path or path <= s for path in stem)]
            for first, second in combinations(free, 2):
                paths = (*stem, first, second)
                if not first <= second and frozenset().union(*paths) == everything and frozenset(paths) not in seen:
                    seen.update(frozenset(image[path] for path in paths) for image in images)
                    level.append(tuple(sorted(paths, key=len)))
    return systems
