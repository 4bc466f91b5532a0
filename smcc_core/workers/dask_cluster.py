"""A `dask.distributed.Client` as a backend."""

import threading
import time
from contextlib import suppress
from typing import Any

from distributed import KilledWorker, WorkerPlugin

from ..errors import InputError, WorkerError
from .executor import DIED_AGAIN, RELEASE_WAIT, Backend
from .parcel import Parcel, deliver, release


class DaskCluster(Backend):
    """All work goes as ordinary tasks, which the scheduler balances, retries and scales to."""

    latency = 1e-2
    patience = 30.0  # seconds to wait while the cluster has no workers
    deaths = (KilledWorker,)

    def __init__(self, client: Any, width: int | None) -> None:
        if client.status != "running" or client.asynchronous:
            raise InputError("the Dask client is closed or asynchronous; connect a plain one")
        super().__init__(client.get_executor(pure=False), width or 0)
        self.client, self.plugins = client, set[str]()
        self.present, self.had_workers = 0, False
        self.last_seen = time.monotonic()
        self._count_workers()

    def _count_workers(self) -> None:
        if self.client.status != "running":
            raise WorkerError("the Dask client lost its scheduler")
        self.present, self.counted = len(self.client.nthreads()), time.monotonic()
        if self.present:
            self.had_workers, self.last_seen = True, self.counted

    def width(self) -> int:
        """One share for each process: its threads would only take turns at the interpreter lock."""
        if time.monotonic() - self.counted > 0.5:
            self._count_workers()
        return self._width or max(self.present, 1)

    def depth(self) -> int:
        """An adaptive cluster grows only if the scheduler sees a backlog."""
        return 64 + 8 * self.width()

    def recover(self, error: BaseException) -> None:
        raise WorkerError(DIED_AGAIN) from error  # the scheduler has tried several times already

    def supply(self, parcel: Parcel) -> None:
        if parcel.path not in self.plugins:
            self.plugins.add(parcel.path)
            self.client.register_plugin(Delivery(parcel.path, parcel.contents()), parcel.path)

    def check_alive(self) -> None:
        self._count_workers()
        if self.counted - self.last_seen > self.patience:
            cause = (
                "They died or left during the run, and Dask did not replace them. The function "
                "may be crashing them or running out of memory; see their logs."
                if self.had_workers
                else "If they are still starting, call client.wait_for_workers(1) first."
            )
            raise WorkerError(
                f"the Dask cluster has had no workers for {self.patience:g} s. {cause}"
            )

    def finish(self, paths: list[str], holders: set[str]) -> None:
        def tell_everyone() -> None:
            for name in self.plugins:
                with suppress(Exception):  # a cluster that is gone holds nothing
                    self.client.unregister_worker_plugin(name)
            with suppress(Exception):
                self.client.run(release, paths, on_error="ignore")

        if paths:  # on a thread, since a worker that has just died would keep us waiting
            thread = threading.Thread(target=tell_everyone, daemon=True)
            thread.start()
            thread.join(RELEASE_WAIT)


class Delivery(WorkerPlugin):
    """Hands a parcel to every worker, also to those that join later."""

    def __init__(self, path: str, contents: bytes) -> None:
        self.path, self.contents = path, contents

    def setup(self, worker: Any) -> None:
        deliver(self.path, self.contents)
        self.contents = b""
