"""From the arguments `workers` and `executor` to a backend."""

import os
from concurrent.futures import Executor
from typing import Any

from ..errors import InputError, check_count
from .executor import Backend
from .pool import ProcessPool


def choose_backend(workers: int | None, executor: Any) -> Backend | None:
    """None means this process."""
    width = None if workers is None else check_count("workers", workers, least=1)
    if executor is None:
        return ProcessPool(width) if width and width > 1 else None
    if isinstance(executor, Executor):
        return Backend(executor, width or getattr(executor, "_max_workers", os.cpu_count()) or 1)
    if hasattr(executor, "get_executor"):
        from .dask_cluster import DaskCluster

        return DaskCluster(executor, width)
    raise InputError(
        "executor must be a dask.distributed.Client or a concurrent.futures.Executor; "
        f"got a {type(executor).__name__}"
    )
