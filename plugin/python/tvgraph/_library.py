"""The C library, as tvgraph/c_api.h declares it."""

import ctypes
import functools
import os
import sys
import weakref
from collections.abc import Callable
from ctypes import CFUNCTYPE, POINTER, Structure, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any

from ._errors import Error, InputError, NodeNotFoundError, StoreError, UsageError


class Text(Structure):
    _fields_ = [("data", c_char_p), ("size", c_size_t)]


class Option(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("placeholder", c_char_p),
        ("help", c_char_p),
        ("operations", c_char_p),
        ("for_files", c_int),
        ("for_lasting_stores", c_int),
        ("repeats", c_int),
    ]


class Truth(Structure):
    _fields_ = [("path", c_char_p), ("source", c_void_p), ("user", c_void_p)]


class Shown(Structure):
    _fields_ = [("paths", c_void_p), ("path_count", c_size_t), ("source", c_void_p), ("user", c_void_p)]


ProgressCallback = CFUNCTYPE(None, c_void_p, c_char_p, c_char_p, c_uint64, c_uint64)
MessageCallback = CFUNCTYPE(None, c_void_p, c_int, c_char_p)
SpellingCallback = CFUNCTYPE(None, c_void_p, c_char_p, c_char_p, c_void_p, c_size_t)

# In the order of tvgraph_status, from 1.
_FAILURES: list[type[BaseException]] = [
    UsageError,
    InputError,
    StoreError,
    KeyboardInterrupt,
    NodeNotFoundError,
    MemoryError,
]

_P = c_void_p
_WITH_STATUS: dict[str, list[Any]] = {
    "store_open": [c_char_p, _P],
    "set_option": [_P, c_char_p, c_char_p],
    "set_class_share": [_P, c_char_p, c_double],
    "set_callbacks": [_P, _P, _P, _P, _P],
    "set_spelling": [_P, _P, _P],
    "arrow_open": [_P, c_char_p, _P],
    "ingest_files": [_P, _P, c_size_t],
    "learn_file": [_P, c_char_p],
    "run": [_P, _P, c_size_t, _P, c_size_t],
    "query": [_P, _P, c_size_t, _P],
    "predict": [_P, _P, c_size_t, _P, _P],
    "contributions": [_P, _P, _P, _P],
    "explain": [_P, Text, _P],
    "suggest": [_P, _P],
    "rows_write": [_P, c_char_p, c_char_p],
    "rows_to_arrow": [_P, _P],
    "schema": [_P, _P],
    "evaluate": [_P, _P],
    "export": [_P, c_char_p, c_char_p],
    "report": [_P, c_char_p, _P],
    "info": [_P],
    "check": [_P],
    "remove": [_P, c_char_p],
}
_OTHERS: dict[str, tuple[Any, list[Any]]] = {
    "version": (c_char_p, []),
    "error": (c_char_p, []),
    "store_path": (c_char_p, [_P]),
    "store_close": (None, [_P]),
    "set_cancelled": (None, [_P, c_int]),
    "option_name": (c_char_p, [c_size_t]),
    "option_describe": (POINTER(Option), [c_char_p]),
    "summary": (c_char_p, [_P]),
    "arrow_path": (c_char_p, [_P]),
    "arrow_close": (None, [_P]),
    "rows_close": (None, [_P]),
    "rows_unknown_nodes": (c_uint64, [_P]),
}


def native_file(name: str) -> Path:
    """One of the built files. In a checkout, TVGRAPH_BUILD names their directory."""
    packaged = Path(__file__).with_name("_native")
    return (packaged if packaged.exists() else Path(os.environ.get("TVGRAPH_BUILD", packaged))) / name


def _raise_unless_ok(status: int, *_: object) -> Any:
    if status != 0:
        kind = _FAILURES[status - 1] if status <= len(_FAILURES) else Error
        raise kind(load().tvgraph_error().decode(errors="replace"))


@functools.cache
def load() -> ctypes.CDLL:
    """Each call through it releases the GIL, and raises what its status says."""
    # A process has one copy of each. Conda's packages need their own, which are newer than the system's.
    for runtime in ("libstdc++.so.6", "libgomp.so.1"):
        path = Path(sys.base_prefix, "lib", runtime)
        if Path(sys.base_prefix, "conda-meta").exists() and path.exists():
            ctypes.CDLL(str(path))
    library = ctypes.CDLL(str(native_file("libtvgraph_c.so")))
    for name, arguments in _WITH_STATUS.items():
        function = getattr(library, f"tvgraph_{name}")
        function.argtypes, function.errcheck = arguments, _raise_unless_ok
    for name, (result, arguments) in _OTHERS.items():
        function = getattr(library, f"tvgraph_{name}")
        function.restype, function.argtypes = result, arguments
    return library


def on_drop(owner: object, free: Callable[..., object], *arguments: object) -> "weakref.finalize[[], object]":
    """As `weakref.finalize`, but a forked child frees nothing, since that would remove its parent's files."""
    process = os.getpid()
    return weakref.finalize(owner, lambda: free(*arguments) if os.getpid() == process else None)


def encode(text: str | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(text) if isinstance(text, os.PathLike) else text.encode(errors="surrogateescape")
    if b"\0" in encoded:
        raise UsageError(f"{text!r} has a null character")
    return encoded
