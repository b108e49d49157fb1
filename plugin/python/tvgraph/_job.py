"""Runs a call into the library on a thread of its own, so that the caller's can show progress and hear Ctrl-C."""

import ctypes
import logging
import queue
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from . import _library
from ._errors import warn

T = TypeVar("T")

_SECONDS_BETWEEN_LOOKS = 0.1
_QUIET_SECONDS = 1.0


class _ProgressLine:
    """One line on stderr that is drawn over itself, which terminals and notebooks both allow."""

    def __init__(self) -> None:
        self.latest = ""
        self._start = time.monotonic()
        self._width = 0

    def hear(self, _user: int, stage: bytes, unit: bytes, done: int, total: int) -> None:
        self.latest = f"{stage.decode()}: {done:,}{f' of {total:,}' if total else ''} {unit.decode()}"

    def draw(self) -> None:
        seconds = time.monotonic() - self._start
        if self.latest and seconds > _QUIET_SECONDS:
            line = f"tvgraph: {self.latest} ({seconds:.0f} s)"
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = len(line)

    def erase(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
        self._width = 0


def someone_watches() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def run(store: ctypes.c_void_p, work: Callable[[], T], show_progress: bool) -> T:
    library = _library.load()
    line = _ProgressLine()
    messages: queue.SimpleQueue[tuple[int, bytes]] = queue.SimpleQueue()
    on_message = _library.MessageCallback(lambda _, is_warning, text: messages.put((is_warning, text)))
    on_progress = _library.ProgressCallback(line.hear) if show_progress else None
    outcome: Future[T] = Future()
    ended = threading.Event()

    def attempt() -> None:
        try:
            library.tvgraph_set_callbacks(store, on_progress, on_message, None, None)
            outcome.set_result(work())
        except BaseException as failure:
            outcome.set_exception(failure)
        finally:
            library.tvgraph_set_callbacks(store, None, None, None, None)
            ended.set()

    def pass_on_messages() -> None:
        while not messages.empty():
            line.erase()
            is_warning, text = messages.get()
            (warn if is_warning else logging.getLogger("tvgraph").info)(text.decode(errors="replace"))

    worker = threading.Thread(target=attempt, name="tvgraph")
    try:
        worker.start()
        while not ended.wait(_SECONDS_BETWEEN_LOOKS):
            pass_on_messages()
            line.draw()
        pass_on_messages()
    finally:
        # The job reads the caller's data and holds the store, so nothing may go on until it has ended.
        library.tvgraph_set_cancelled(store, 1)
        while worker.ident is not None and not ended.is_set():
            try:
                ended.wait()
            except KeyboardInterrupt:
                continue
        library.tvgraph_set_cancelled(store, 0)
        line.erase()
    return outcome.result()
