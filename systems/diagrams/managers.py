"""OxiDD's managers: sized to the work, bounded by the node limit, and read out into arrays.

Variable i of a manager is always its level i, counted from the top.
"""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDFunction, ZBDDManager

from ..errors import LimitError
from .structure import Level

Manager = TypeVar("Manager", BDDManager, ZBDDManager)
Function = TypeVar("Function", BDDFunction, ZBDDFunction)
Result = TypeVar("Result")

# Each manager starts a worker, idle here, whose stack would otherwise take 1 GB of address space.
os.environ.setdefault("OXIDD_STACK_SIZE", str(8 << 20))

_SHARED_VARIABLES = 14
_SHARED_CAPACITY = 1 << 17
_CAPACITIES = (1 << 17, 1 << 21)
_LARGEST_CAPACITY = (1 << 32) - 3
_SHALLOW_VARIABLES = 1000
_STACK_BYTES_PER_VARIABLE = 2048

_shared: dict[tuple[int, type], tuple[threading.Lock, object]] = {}
_stack_size_lock = threading.Lock()


def too_many_nodes(max_nodes: int) -> LimitError:
    return LimitError(
        f"the decision diagram of this system needs more than {max_nodes:,} nodes; "
        "raise --max-nodes if the machine has the memory"
    )


def run(kind: type[Manager], variables: int, max_nodes: int, work: Callable[[Manager], Result]) -> Result:
    """Do the work in a manager with at least so many variables, starting again in a larger one if it fills up."""
    if variables <= _SHARED_VARIABLES and max_nodes >= _SHARED_CAPACITY:
        try:
            return _run_shared(kind, work)
        except DDMemoryError:
            pass
    for capacity in (*(size for size in _CAPACITIES if size < max_nodes), min(max_nodes, _LARGEST_CAPACITY)):
        # A ZBDD manager keeps a node of its own for each variable.
        manager = kind(capacity + (variables if kind is ZBDDManager else 0), min(capacity // 4 + 1, 1 << 22), 1)
        manager.add_vars(variables)
        try:
            return work(manager) if variables <= _SHALLOW_VARIABLES else _on_deep_stack(work, manager, variables)
        except DDMemoryError:
            del manager
    raise too_many_nodes(max_nodes)


def _run_shared(kind: type[Manager], work: Callable[[Manager], Result]) -> Result:
    """Starting a manager's threads costs more than all the work on a small system, so each process keeps one."""
    key = os.getpid(), kind
    if key not in _shared:
        fresh = kind(_SHARED_CAPACITY, 1 << 12, 1)
        fresh.add_vars(_SHARED_VARIABLES)
        _shared.setdefault(key, (threading.Lock(), fresh))
    lock, manager = _shared[key]
    assert isinstance(manager, kind)
    with lock:
        if manager.num_inner_nodes() > _SHARED_CAPACITY // 4:
            manager.gc()
        return work(manager)


def _on_deep_stack(work: Callable[[Manager], Result], manager: Manager, variables: int) -> Result:
    """OxiDD recurses once for each level, on the stack of the thread that calls it."""
    with ThreadPoolExecutor(1) as pool:
        with _stack_size_lock:
            usual = threading.stack_size((4 + (variables * _STACK_BYTES_PER_VARIABLE >> 20)) << 20)
            try:
                future = pool.submit(work, manager)
            finally:
                threading.stack_size(usual)
        return future.result()


def read_levels(root: Function, terminals: tuple[Function, Function], variables: Sequence[int]) -> tuple[Level, ...]:
    """The nodes below `root`, numbered as in a `Diagram`. Level i of the manager becomes `variables[i]`."""
    seen = {terminals[0]: 0, terminals[1]: 1}
    if root in seen:
        return ()
    seen[root] = 2
    queue, children, depths = [root], [], []
    for node in queue:
        depths.append(node.node_level())
        for child in node.cofactors() or ():
            number = seen.setdefault(child, len(queue) + 2)
            if number == len(queue) + 2:
                queue.append(child)
            children.append(number)
    depth = np.array(depths)
    order = np.argsort(-depth, kind="stable")
    numbers = np.arange(len(order) + 2, dtype=np.int32)
    numbers[order + 2] = numbers[2:].copy()
    high, low = numbers[np.array(children).reshape(-1, 2)[order].T.copy()]
    levels, start = [], 0
    for level, width in reversed(list(enumerate(np.bincount(depth).tolist()))):
        if width:
            levels.append(Level(variables[level], low[start : start + width], high[start : start + width]))
            start += width
    return tuple(levels)
