"""Workers on this machine or on a Dask cluster, behind one small interface.

A new local worker imports this module before NumPy, which must not see more than one thread: keep it light.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol

from codecay.errors import CodecayError, InputError

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class Pool(Protocol):
    lost: type[Exception]  # what a future raises if its worker died
    attempts: int  # how often to send such a point

    def workers(self) -> list[str]:
        """The names of the workers that are there now."""

    def submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Future[Any]: ...

    def close(self) -> None:
        """Stop at once, also in the middle of a point."""


def _start_worker(lifeline: Connection) -> None:
    """Take one thread, and end when the scan closes its end of the lifeline, as it does however it ends."""
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))

    def watch() -> None:
        wait([lifeline])
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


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
        # The process starts here and inherits the mask. Ctrl-C then reaches the scan alone.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return self._executors[worker].submit(function, *arguments)
        except BrokenExecutor:
            self._executors[worker] = self._new_executor()
            return self._executors[worker].submit(function, *arguments)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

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

    def workers(self) -> list[str]:
        with suppress(OSError):
            if self._client.status == "running":
                return list(self._client.nthreads())
        raise CodecayError("The Dask scheduler is gone. With a new one, the same command goes on.")

    def submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        # If the worker leaves, the scheduler hands its point to another.
        executor = self._client.get_executor(workers=[worker], allow_other_workers=True, pure=False)
        return executor.submit(function, *arguments)

    def close(self) -> None:
        self._client.close()
