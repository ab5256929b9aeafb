"""Workers on this machine or on a Dask cluster, behind one small interface.

A new local worker imports this module before NumPy, which must not see more than one thread: keep it light.
"""

import multiprocessing
import os
import signal
import threading
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol

from codecay.errors import CodecayError, InputError

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_MOST_STAND_INS = 10_000  # at 0.1 s a point, Dask asks for 200 workers


class Pool(Protocol):
    lost: type[Exception]  # what a future raises if its worker died
    attempts: int  # how often to send such a point

    def workers(self) -> list[str]:
        """The names of the workers that are there now."""

    def submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Future[Any]: ...

    def announce(self, waiting: int, function: Callable[..., Any]) -> None:
        """So many more calls of this function are to come, for a pool that grows with its load."""

    def close(self) -> None:
        """Stop at once, also in the middle of a point."""


class ThisProcess:
    """No worker at all, so that a script needs no guard against being imported by one."""

    lost: type[Exception] = BrokenExecutor
    attempts = 1

    def workers(self) -> list[str]:
        return ["here"]

    def submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future = Future[Any]()
        future.set_result(function(*arguments))
        return future

    def announce(self, waiting: int, function: Callable[..., Any]) -> None:
        pass

    def close(self) -> None:
        pass


def _start_worker(lifeline: Connection) -> None:
    """Take one thread, and end when the scan closes its end of the lifeline, as it does however it ends."""
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        wait([lifeline])
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _holding_back_ctrl_c() -> Iterator[None]:
    """On Unix a new process inherits this, so that even while it starts Ctrl-C reaches the scan alone."""
    with ExitStack() as stack:
        if hasattr(signal, "pthread_sigmask"):
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


class LocalPool:
    """One executor a process, so that a point can be sent to a given worker and a crash costs one point."""

    lost: type[Exception] = BrokenExecutor
    attempts = 3

    def __init__(self, jobs: int) -> None:
        self._context = multiprocessing.get_context("spawn")  # libgomp hangs in a forked child
        self._lifeline, self._held_end = self._context.Pipe(duplex=False)
        self._executors = {str(job): self._new_executor() for job in range(jobs)}

    def _new_executor(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, self._context, _start_worker, (self._lifeline,))

    def workers(self) -> list[str]:
        return list(self._executors)

    def submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        with _holding_back_ctrl_c():  # the process starts here
            try:
                return self._executors[worker].submit(function, *arguments)
            except BrokenExecutor:
                self._executors[worker] = self._new_executor()
                return self._executors[worker].submit(function, *arguments)

    def announce(self, waiting: int, function: Callable[..., Any]) -> None:
        """Its size is fixed."""

    def close(self) -> None:
        self._held_end.close()
        for executor in self._executors.values():
            executor.shutdown()


class DaskPool:
    attempts = 1  # the scheduler has already tried other workers

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask. Install it from codecay's folder: pip install '.[dask]'"
            ) from None
        try:
            self._client = distributed.Client(address, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers there ({error}). "
                "Give the address that `dask scheduler` prints."
            ) from None
        self.lost: type[Exception] = distributed.KilledWorker
        self._stand_ins: list[distributed.Future] = []

    def workers(self) -> list[str]:
        with suppress(OSError):
            if self._client.status == "running":
                return list(self._client.nthreads())
        raise CodecayError("The Dask scheduler is gone. With a new one, the same command goes on.")

    def submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        # If the worker leaves, the scheduler hands its point to another.
        executor = self._client.get_executor(workers=[worker], allow_other_workers=True, pure=False)
        return executor.submit(function, *arguments)

    def announce(self, waiting: int, function: Callable[..., Any]) -> None:
        """An adaptive cluster starts workers only for tasks that its scheduler holds.

        Real points would lose their place beside their tables there, and share the blame for a dead worker.
        So each has a stand-in that no worker may run, named alike so that it counts for a point's duration.
        """
        waiting = min(waiting, _MOST_STAND_INS)
        if missing := range(len(self._stand_ins), waiting):
            name = f"{function.__name__}-{uuid.uuid4().hex}"
            keys = [(name, index) for index in missing]
            self._stand_ins += self._client.map(int, missing, key=keys, workers=["no-such-worker"])
        del self._stand_ins[waiting:]  # which withdraws them

    def close(self) -> None:
        self._client.close()
