"""Getting an objective to each worker once, and results and exceptions back."""

import gc
import mmap
import os
import pickle
import socket
import tempfile
import time
import traceback
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import cloudpickle

from ..errors import InputError

MOST_OPEN = 8  # in case a caller vanishes without releasing its own

# In a worker, by path: each object with its memory, and the contents of files that it cannot see.
_opened: dict[str, tuple[Any, weakref.ref[mmap.mmap]]] = {}
_delivered: dict[str, mmap.mmap] = {}


class Parcel:
    """An object pickled into a temporary file. A task carries only the path.

    Workers on this machine map the file, so they share one copy of its arrays. A worker that cannot
    see the file says so, and is sent the contents.
    """

    def __init__(self, thing: Any) -> None:
        buffers: list[pickle.PickleBuffer] = []
        try:
            body = cloudpickle.dumps(thing, protocol=5, buffer_callback=buffers.append)
        except Exception as error:
            raise InputError(
                f"the function cannot be pickled, so it cannot be sent to workers: {error}. "
                "Open files, locks and connections inside the function and not outside it, "
                "or pass executor=ThreadPoolExecutor(), or leave out workers= and executor=."
            ) from error
        handle, self.path = tempfile.mkstemp(prefix=f"smcc-{os.urandom(8).hex()}-")
        with open(handle, "wb") as file:
            header = pickle.dumps((body, [buffer.raw().nbytes for buffer in buffers]))
            file.write(len(header).to_bytes(8) + header)
            for buffer in buffers:
                file.write(bytes(-file.tell() % 64))
                file.write(buffer.raw())

    def contents(self) -> bytes:
        with open(self.path, "rb") as file:
            return file.read()

    def discard(self) -> None:
        with suppress(OSError):  # Windows will not delete a file while a worker has it mapped
            os.unlink(self.path)


class Reply(NamedTuple):
    result: Any = None
    seconds: float = 0.0
    missing: bool = False  # the worker does not have the parcel
    failure: tuple[bytes, str] | None = None  # a pickled exception, and its traceback
    worker: str = ""


class RemoteTraceback(Exception):
    """The traceback of an exception in a worker, shown as that exception's cause."""


def deliver(path: str, contents: bytes) -> None:
    _delivered[path] = _in_memory(contents)


def release(paths: list[str], pause: float = 0) -> str:
    """In a worker: let go of these parcels. Returns the worker's name."""
    memories = [_opened.pop(path, (None, None))[1] for path in paths]
    for path in paths:
        _delivered.pop(path, None)
    if any(memory and memory() is not None for memory in memories):
        gc.collect()  # a function and its globals often refer to each other
    time.sleep(pause)
    return _worker_name()


def work(path: str, contents: bytes | None, job: Callable[[Any, Any], Any], task: Any) -> Reply:
    """In a worker: `job(the parcel's object, task)`."""
    try:
        if (entry := _opened.get(path)) is None:
            memory = _in_memory(contents) if contents else _delivered.get(path) or _mapped(path)
            if memory is None:
                return Reply(missing=True)
            entry = _opened[path] = _unpack(memory), weakref.ref(memory)
            for old in list(_opened)[:-MOST_OPEN]:
                _opened.pop(old, None)
        return timed(entry[0], job, task)._replace(worker=_worker_name())
    except Exception as error:
        text = "".join(traceback.format_exception(error))
        try:
            pickled = cloudpickle.dumps(error)
            pickle.loads(pickled)
        except Exception:  # not every exception survives pickling
            stand_in = RuntimeError(f"{type(error).__name__}: {error}")
            vars(stand_in).update(
                (key, vars(error)[key]) for key in vars(error).keys() & {"__notes__", "failed_set"}
            )
            pickled = cloudpickle.dumps(stand_in)
        return Reply(failure=(pickled, text), worker=_worker_name())


def timed(thing: Any, job: Callable[[Any, Any], Any], task: Any) -> Reply:
    start = time.perf_counter()
    result = job(thing, task)
    return Reply(result, time.perf_counter() - start)


def _worker_name() -> str:
    return f"{socket.gethostname()} {os.getpid()}"


def _in_memory(contents: bytes) -> mmap.mmap:
    memory = mmap.mmap(-1, len(contents))
    memory[:] = contents
    return memory


def _mapped(path: str) -> mmap.mmap | None:
    with suppress(OSError), open(path, "rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    return None


def _unpack(memory: mmap.mmap) -> Any:
    buffers, start = [], 8 + int.from_bytes(memory[:8])
    body, sizes = pickle.loads(memory[8:start])
    for size in sizes:
        start += -start % 64
        buffers.append(memoryview(memory)[start : start + size])
        start += size
    try:
        return pickle.loads(body, buffers=buffers)
    except Exception as error:
        raise InputError(
            f"a worker could not unpickle the function: {error}. Install the modules that it uses "
            "on the workers, or define it in the notebook or script that calls smcc."
        ) from error
