"""The processes behind `workers=`. They are fresh interpreters, so nothing depends on fork."""

import atexit
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from typing import Any

from .executor import Backend
from .parcel import Reply

THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
    "NUMEXPR_NUM_THREADS",
)
_idle: dict[tuple[Any, ...], Any] = {}  # at most one pool, by its settings, kept for the next call
_idle_lock = threading.Lock()
atexit.register(_idle.clear)  # loky complains if a pool is collected after the modules are gone


class ProcessPool(Backend):
    """A loky pool that belongs to one call at a time, whichever of the call's threads uses it.

    loky's reusable executor will not do: there is one for each thread.
    """

    latency = 5e-4

    def __init__(self, width: int) -> None:
        super().__init__(None, width)

    def submit(self, call: Callable[[], Reply]) -> Future[Reply]:
        if self.executor is None:
            self._start()
        try:
            return super().submit(call)
        except BrokenExecutor:  # only the first task after a breakage sees this
            self.abandon([])
            self._start()
            return super().submit(call)

    def _start(self) -> None:
        import loky

        share = str(max(loky.cpu_count() // self.width(), 1))
        limits = {name: os.environ.get(name, share) for name in THREAD_VARIABLES}
        self._settings = (os.getpid(), self.width(), *limits.values())
        with _idle_lock:
            self.executor = _idle.pop(self._settings, None)
            _close_idle()
        self.executor = self.executor or loky.ProcessPoolExecutor(
            self.width(), timeout=300, initializer=_leave_interrupts_to_the_caller, env=limits
        )

    def recover(self, error: BaseException) -> None:
        """`submit` replaces the pool."""

    def abandon(self, unfinished: list[Future[Reply]]) -> None:
        pool, self.executor = self.executor, None
        if pool is not None:
            pool.shutdown(wait=True, kill_workers=True)

    def finish(self, paths: list[str], holders: set[str]) -> None:
        if self.executor is not None:
            super().finish(paths, holders)
            with _idle_lock:
                _close_idle()
                _idle[self._settings], self.executor = self.executor, None


def _close_idle() -> None:
    while _idle:
        (owner, *_), pool = _idle.popitem()
        if owner == os.getpid():  # else it came along through a fork
            pool.shutdown(wait=True, kill_workers=True)


def _leave_interrupts_to_the_caller() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
