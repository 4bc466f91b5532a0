"""What a user sees during a wait: a progress bar, and a word about compiling."""

import os
import sys
import time
from typing import Any, Self

from numba.core import event

DELAY = 2.0  # seconds


class Progress:
    """Counts steps. `SMCC_PROGRESS=0` in the environment turns every bar off."""

    def __init__(self, title: str, unit: str, total: int | None = None, show: bool = True) -> None:
        self.options = {"desc": title, "unit": f" {unit}", "total": total, "leave": False}
        self.show = show and _wanted()
        self.due = time.monotonic() + DELAY
        self.done = 0
        self.bar: Any = None

    def advance(self, steps: int = 1) -> None:
        self.done += steps
        if self.bar is not None:
            self.bar.update(steps)
        elif self.show and time.monotonic() >= self.due:
            from tqdm.auto import tqdm  # loads ipywidgets in a notebook

            self.bar = tqdm(initial=self.done, **self.options)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self.bar is not None:
            self.bar.close()


class Compiling(event.TimingListener):
    """Times Numba's compiling in a block, and says once in a process why there is a wait."""

    said = False

    def __init__(self, show: bool = True) -> None:
        super().__init__()
        self.show = show and _wanted()

    @property
    def seconds(self) -> float:
        return self.duration if self.done else 0.0

    def on_start(self, event: Any) -> None:
        super().on_start(event)
        ours = event.data["dispatcher"].py_func.__module__.startswith("smcc_core")
        if ours and self.show and not Compiling.said:
            Compiling.said = True
            print(
                "smcc is compiling its kernels. Each is compiled once, and kept.", file=sys.stderr
            )

    def __enter__(self) -> Self:
        event.register("numba:compile", self)
        return self

    def __exit__(self, *error: object) -> None:
        event.unregister("numba:compile", self)


def _wanted() -> bool:
    return os.environ.get("SMCC_PROGRESS") != "0"
