"""The core's options, as keyword arguments."""

import ctypes
import datetime
import functools
import itertools
import keyword
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _library
from ._errors import UsageError, reading
from ._values import text_of

Options = dict[str, Any]

# Inputs that are arguments here, by the names that messages have for them.
_ARGUMENTS = {"labels": "known", "node_list": "nodes", "export_format": "format"}


@functools.cache
def _declared() -> dict[str, _library.Option]:
    library = _library.load()
    names = itertools.takewhile(bool, map(library.tvgraph_option_name, itertools.count()))
    return {name.decode(): library.tvgraph_option_describe(name).contents for name in names}


def _as_keyword(name: str) -> str:
    return name + "_" if keyword.iskeyword(name) else name


@functools.cache
def _heeded_by(operation: str) -> set[str]:
    return {name for name, option in _declared().items() if operation in option.operations.decode().split()}


def names_for(operations: Iterable[str]) -> set[str]:
    return set().union(*map(_heeded_by, operations))


def checked(given: Mapping[str, Any], *operations: str) -> Options:
    """By the core's names. An option that the operations would pass over is an error.

    None leaves an option unset, but `weight=None` is kept, since it has a meaning to NetworkX.
    """
    offered = names_for(operations)
    kept = offered & {"weight"}
    options = {name.removesuffix("_"): value for name, value in given.items() if value is not None or name in kept}
    for name in options.keys() - offered:
        raise UsageError(f"this call has no option {name!r}; it has {', '.join(map(_as_keyword, sorted(offered)))}")
    return options


def listed(value: Any, split: bool = False) -> list[str]:
    """The names that an option gives: one, or several. With `split`, a text may have commas between them."""
    if isinstance(value, str) and split:
        return value.split(",")
    return list(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else [str(value)]


def apply(store: ctypes.c_void_p, options: Options) -> None:
    library = _library.load()
    for name, value in options.items():
        if name == "class_shares" and hasattr(value, "items"):
            for label, share in value.items():
                with reading(name):
                    library.tvgraph_set_class_share(store, _library.encode(text_of(label)), float(share))
        elif value is not None:
            library.tvgraph_set_option(store, name.encode(), _library.encode(_spelled(name, value)))


def clear(store: ctypes.c_void_p, options: Options) -> None:
    library = _library.load()
    library.tvgraph_set_class_share(store, None, 0)
    for name in options:
        library.tvgraph_set_option(store, name.encode(), None)


def _spelled(name: str, value: Any) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, np.timedelta64):
        return f"{text_of(value / np.timedelta64(1, 's'))}s"
    if isinstance(value, datetime.timedelta):
        return f"{text_of(value.total_seconds())}s"
    if isinstance(value, bool | np.bool_) and _declared()[name].placeholder == b"yes|no":
        return "yes" if value else "no"
    if _declared()[name].repeats and isinstance(value, Mapping):
        return "\n".join(f"{text_of(key)}={text_of(each)}" for key, each in value.items())
    if _declared()[name].repeats and isinstance(value, Iterable) and not isinstance(value, str):
        return "\n".join(map(text_of, value))
    if _declared()[name].placeholder == b"A,B" and isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(text_of, value))
    return text_of(value)


@_library.SpellingCallback  # type: ignore[untyped-decorator]
def spell(_user: int, name: bytes, value: bytes | None, text: int, size: int) -> None:
    """Writes an option or an operation into a message, as Python has it."""
    word = name.decode()
    if value is None:
        spelled = "tvgraph.schema()" if word == "schema" else f"Store.{word}()"
    elif word == "column_type" and b"=" in value:
        column, _, kind = value.decode(errors="replace").rpartition("=")
        spelled = f"{word}={ {column: kind} }"
    elif word in _declared() and not _declared()[word].placeholder:
        spelled = f"{word}=True"
    else:
        spelled = _ARGUMENTS.get(word, _as_keyword(word))
        shown = value.decode(errors="replace")
        spelled += "=" + (repr(shown) if shown not in ("", "N", "FILE", "NAME", "CLASS") else "...")
    encoded = spelled.encode()[: size - 1] + b"\0"
    ctypes.memmove(text, encoded, len(encoded))
