"""Running tasks on a backend: sending the objective, trying again, and stopping."""

import pickle
import threading
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any

from ..errors import WorkerError
from .executor import DIED_AGAIN, Backend
from .parcel import Parcel, RemoteTraceback, Reply, timed, work

TRIES = 4


class Crew:
    """The workers of one run. Threads may share it. Call `close` when the run ends."""

    def __init__(self, backend: Backend) -> None:
        self.backend = backend
        self.stopped = False
        self._parcels: dict[int, Parcel] = {}
        self._running: set[Future[Reply]] = set()
        self._holders: set[str] = set()  # the workers that have opened a parcel
        self._lock = threading.RLock()

    def map(
        self, thing: Any, job: Callable[[Any, Any], Any], tasks: Sequence[Any]
    ) -> Iterator[tuple[int, Reply]]:
        """Yield (i, the reply to `job(thing, tasks[i])`), as each is ready."""
        todo: deque[tuple[int, bytes | None]] = deque((i, None) for i in range(len(tasks)))
        running: dict[Future[Reply], int] = {}
        deaths: Counter[int] = Counter()
        while todo or running:
            while todo and len(running) < self.backend.depth():
                i, contents = todo.popleft()
                running[self._submit(thing, contents, job, tasks[i])] = i
            done = wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done
            if self.stopped:
                raise CancelledError
            if not done:
                self.backend.check_alive()
            for future in done:
                i = running.pop(future)
                self._running.discard(future)
                try:
                    reply = future.result()
                except self.backend.deaths as error:
                    deaths[i] += 1
                    if deaths[i] == TRIES:
                        raise WorkerError(DIED_AGAIN) from error
                    self.backend.recover(error)
                    todo.appendleft((i, None))
                    continue
                except CancelledError as error:
                    raise WorkerError("the executor was shut down during the run") from error
                if reply.worker:
                    self._holders.add(reply.worker)
                if reply.failure:
                    raise pickle.loads(reply.failure[0]) from RemoteTraceback(reply.failure[1])
                if reply.missing:
                    todo.appendleft((i, self._supply(thing)))
                else:
                    yield i, reply

    def _submit(
        self, thing: Any, contents: bytes | None, job: Callable[[Any, Any], Any], task: Any
    ) -> Future[Reply]:
        with self._lock:
            if self.stopped:
                raise CancelledError
            if isinstance(self.backend.executor, ThreadPoolExecutor):
                call = partial(timed, thing, job, task)
            else:
                if id(thing) not in self._parcels:
                    self._parcels[id(thing)] = Parcel(thing)
                call = partial(work, self._parcels[id(thing)].path, contents, job, task)
            try:
                future = self.backend.submit(call)
            except self.backend.deaths as error:  # a worker died while it was idle
                future = Future()
                future.set_exception(error)
            self._running.add(future)
            return future

    def _supply(self, thing: Any) -> bytes | None:
        with self._lock:
            if self.stopped:
                raise CancelledError
            return self.backend.supply(self._parcels[id(thing)])

    def close(self) -> None:
        with self._lock:
            if self.stopped:
                return
            self.stopped = True
            unread, parcels = list(self._running), list(self._parcels.values())
            try:
                for parcel in parcels:  # first, so that a task that starts late cannot open it
                    parcel.discard()
                if unfinished := [future for future in unread if not future.done()]:
                    self.backend.abandon(unfinished)
                holders = self._holders | ({"unknown"} if unread else set())
                self.backend.finish([p.path for p in parcels], holders if parcels else set())
            finally:
                for parcel in parcels:  # and again, now that no worker has it mapped
                    parcel.discard()
