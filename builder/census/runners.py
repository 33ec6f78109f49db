"""Where shards run: on threads of this process, or on a Dask cluster."""

import os
import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from ...systems.errors import SigdbError, SigdbWarning
from .shards import Plan, Shard, compute_shard

CONNECT_SECONDS = 10


def run_locally(plan: Plan, numbers: Sequence[int], workers: int | None) -> Generator[Shard]:
    """The shards as they finish. Threads share one copy of the tables, need no main guard and leave no orphans."""
    from .kernel import prepare

    prepare(plan.n)  # here, where Ctrl-C can reach it
    threads = workers or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
    pool = ThreadPoolExecutor(threads)
    try:
        yield from _run(lambda number: pool.submit(compute_shard, plan, number), numbers, lambda: threads)
    finally:
        pool.shutdown(cancel_futures=True)


def run_on_cluster(plan: Plan, numbers: Sequence[int], address: str) -> Generator[Shard]:
    """The shards as they finish. The scheduler gives those of a lost worker to another."""
    from distributed import Client

    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SigdbError(
            f"cannot reach a Dask scheduler at {address} ({error}); start one with `dask scheduler`, and give the "
            "address that it prints, as in tcp://HOST:8786"
        ) from error
    with client:
        try:
            if not client.nthreads():
                message = f"the scheduler has no workers yet; the census waits for `dask worker {address}`"
                warnings.warn(message, SigdbWarning, stacklevel=2)
            submit = partial(client.submit, compute_shard, plan, pure=False)
            yield from _run(submit, numbers, lambda: sum(client.nthreads().values()))
        except (SigdbError, SigdbWarning):
            raise
        except Exception as error:  # Dask passes on whatever went wrong, on any of its machines
            raise SigdbError(
                f"the cluster at {address} failed ({type(error).__name__}: {error}); check that it is up, with the "
                "same sigdb[order7] on the scheduler and every worker, and run the same command to go on from here"
            ) from error


def _run(submit: Callable[[int], Any], numbers: Sequence[int], threads: Callable[[], int]) -> Generator[Shard]:
    """Keep each thread busy, but only a shard ahead, so that finished parts cannot pile up in memory."""
    waiting = list(reversed(numbers))
    running: set[Any] = set()
    finished: SimpleQueue[Any] = SimpleQueue()
    while waiting or running:
        for _ in range(min(2 * threads() + 1 - len(running), len(waiting))):
            future = submit(waiting.pop())
            running.add(future)
            future.add_done_callback(finished.put)
        try:
            future = finished.get(timeout=1)  # an endless wait would miss new workers and, on Windows, Ctrl-C
        except Empty:
            continue
        running.remove(future)
        yield future.result()
