"""What a crew needs of a place to run tasks, and how any `concurrent.futures.Executor` gives it."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from typing import Any

from ..errors import WorkerError
from .parcel import Parcel, Reply, release

DIED_AGAIN = (
    "worker processes keep dying on the same piece of work. The function may be crashing the "
    "interpreter or running out of memory; try it without workers= or executor= on a small case."
)
RELEASE_WAIT = 2.0  # the most seconds that the end of a call waits for workers to let go


class Backend:
    """A user's executor, which we never stop or replace."""

    latency = 1e-3  # a first guess at the seconds that sending a round costs
    deaths: tuple[type[BaseException], ...] = (BrokenExecutor,)  # how a dead worker shows

    def __init__(self, executor: Any, width: int) -> None:
        self.executor, self._width = executor, width

    def width(self) -> int:
        """How many tasks can run at once."""
        return self._width

    def depth(self) -> int:
        """How many tasks to have in flight."""
        return 2 * self.width()

    def submit(self, call: Callable[[], Reply]) -> Future[Reply]:
        return self.executor.submit(call)

    def recover(self, error: BaseException) -> None:
        """Raise if a task cannot run again after its worker died."""
        raise WorkerError(
            "a worker of the executor died, and that kind of executor cannot restart it. "
            "Make a new one, or use workers=, which replaces dead workers by itself."
        ) from error

    def supply(self, parcel: Parcel) -> bytes | None:
        """What to send along with a task whose worker could not see the parcel's file."""
        return parcel.contents()

    def check_alive(self) -> None:
        """Called now and then during a long wait."""

    def abandon(self, unfinished: list[Future[Reply]]) -> None:
        """Stop these tasks. One that has begun on a user's executor has to run to its end."""
        for future in unfinished:
            future.cancel()

    def finish(self, paths: list[str], holders: set[str]) -> None:
        """End the call: have the workers named in `holders` let go of the parcels at `paths`.

        An executor cannot address one worker. So every round of requests keeps those that take
        them a little longer, which leaves the rest to the others.
        """
        with suppress(RuntimeError):  # a broken or closed executor holds nothing
            for pause in (0, 0.002, 0.01, 0.05, 0.2):
                if not holders:
                    break
                count = max(self.width(), len(holders))
                asked = [self.executor.submit(release, paths, pause) for _ in range(count)]
                done, waiting = wait(asked, RELEASE_WAIT)
                if waiting:  # they are busy, and will come to it
                    break
                holders = holders - {future.result() for future in done if not future.cancelled()}
