"""The core's options, as keyword arguments."""

import ctypes
import functools
import itertools
import keyword
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _library
from ._errors import UsageError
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


def names_for(operations: Iterable[str]) -> set[str]:
    wanted = set(operations)
    return {name for name, option in _declared().items() if wanted & set(option.operations.decode().split())}


def checked(given: Mapping[str, Any], *operations: str) -> Options:
    """By the core's names. An option that the operations would pass over is an error."""
    offered = names_for(operations)
    options = {name.removesuffix("_"): value for name, value in given.items() if value is not None}
    for name in options.keys() - offered:
        raise UsageError(f"this call has no option {name!r}; it has {', '.join(map(_as_keyword, sorted(offered)))}")
    return options


def apply(store: ctypes.c_void_p, options: Options) -> None:
    library = _library.load()
    for name, value in options.items():
        if name == "class_shares" and hasattr(value, "items"):
            for label, share in value.items():
                library.tvgraph_set_class_share(store, _library.encode(text_of(label)), share)
        else:
            library.tvgraph_set_option(store, name.encode(), _library.encode(_spelled(name, value)))


def clear(store: ctypes.c_void_p, options: Options) -> None:
    library = _library.load()
    library.tvgraph_set_class_share(store, None, 0)
    for name in options:
        library.tvgraph_set_option(store, name.encode(), None)


def _spelled(name: str, value: Any) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool | np.bool_) and _declared()[name].placeholder == b"yes|no":
        return "yes" if value else "no"
    if _declared()[name].repeats and isinstance(value, Mapping):
        return "\n".join(f"{text_of(key)}={text_of(each)}" for key, each in value.items())
    if _declared()[name].repeats and isinstance(value, Iterable) and not isinstance(value, str):
        return "\n".join(map(text_of, value))
    if _declared()[name].placeholder == b"A,B" and not isinstance(value, str | int):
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
