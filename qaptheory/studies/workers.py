"""Where runs are done: in processes on this machine, or on a Dask cluster.

Both yield each outcome as it arrives. Only the caller writes records, so workers need no files.
"""

import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

import psutil
from joblib import cpu_count
from joblib.externals.loky import ProcessPoolExecutor

import qaptheory
from qaptheory.errors import InputError
from qaptheory.studies.execute import Failure, execute
from qaptheory.studies.plan import Task
from qaptheory.studies.record import Record

Outcomes = Generator[tuple[Task, Record | Failure], None, None]
Workers = Callable[[Iterable[Task]], Outcomes]

MEMORY_SHARE = 0.8  # of what is free when the study starts
CONNECT_SECONDS = 10
_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "NUMBA")


def on_this_machine(
    tasks: Iterable[Task],
    *,
    jobs: int | None = None,
    threads: int = 1,
    memory_bytes: float | None = None,
    work: Callable[[Task, int], Record | Failure] = execute,
) -> Outcomes:
    """Do up to ``jobs`` runs at a time, and fewer when their memory would not fit.

    Each worker is a pool of its own: in a shared pool, one that the system kills would take
    every other run in flight with it.
    """
    jobs = jobs or max(1, cpu_count() // threads)
    budget = memory_bytes or MEMORY_SHARE * psutil.virtual_memory().available
    running: dict[Future, tuple[Task, Any]] = {}
    idle: list[Any] = []

    def collect() -> Outcomes:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            task, worker = running.pop(future)
            if future.exception() is None:
                idle.append(worker)
                yield task, future.result()
            else:
                worker.shutdown(kill_workers=True)
                yield task, Failure("its process died, perhaps for lack of memory")

    def fits(task: Task) -> bool:
        return task.memory_bytes + sum(t.memory_bytes for t, _ in running.values()) <= budget

    try:
        for task in tasks:
            while running and not fits(task):
                yield from collect()
            worker = idle.pop() if idle else _new_worker(threads)
            running[worker.submit(work, task, threads)] = task, worker
            if len(running) == jobs:
                yield from collect()
        while running:
            yield from collect()
    finally:
        for worker in idle:
            worker.shutdown()
        for _, worker in running.values():
            worker.shutdown(kill_workers=True)


def _new_worker(threads: int) -> Any:
    limits = {f"{library}_NUM_THREADS": str(threads) for library in _THREAD_VARIABLES}
    return ProcessPoolExecutor(1, initializer=_follow, initargs=(os.getpid(),), env=limits)


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed outright."""

    def watch() -> None:
        while os.getppid() == first_parent and psutil.pid_exists(parent):
            time.sleep(0.5)
        os._exit(1)

    first_parent = os.getppid()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def on_cluster(
    tasks: Iterable[Task], *, address: str, threads: int = 1, tell: Callable[[str], object]
) -> Outcomes:
    """Do the runs on a Dask cluster. Its scheduler hands a lost worker's run to another."""
    with _connect(address) as client:
        from distributed import as_completed

        slots = client.nthreads()
        if not slots:
            tell(f"the scheduler at {address} has no worker yet: waiting for one")
        elif max(slots.values()) > 1:
            tell("start workers with --nthreads 1: runs that share a process share a CPU clock")
        submitted = {
            client.submit(_execute_as, qaptheory.__version__, task, task.run, threads,
                          pure=False, priority=-rank): task
            for rank, task in enumerate(tasks)
        }  # fmt: skip
        for future in as_completed(submitted, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                outcome = Failure(f"the cluster lost it ({type(error).__name__})")
            yield submitted[future], outcome


def _execute_as(version: str, task: Task, run: object, threads: int) -> Record | Failure:
    if version != qaptheory.__version__ or task.run != run:
        return Failure(f"a worker has another qaptheory ({qaptheory.__version__}) than the client")
    return execute(task, threads)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'qaptheory[dask]'") from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
