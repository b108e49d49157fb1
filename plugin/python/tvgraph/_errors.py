"""What can go wrong."""

import contextlib
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path


class Error(Exception):
    """Any failure of tvgraph's. It leaves a store as it was."""

    __module__ = "tvgraph"


class UsageError(Error, ValueError):
    """An option is wrong, or does not go with the others."""

    __module__ = "tvgraph"


class InputError(Error, ValueError):
    """The edges, labels or features cannot be used."""

    __module__ = "tvgraph"


class StoreError(Error, OSError):
    """The store is missing, busy or damaged, or the disk failed."""

    __module__ = "tvgraph"


class NodeNotFoundError(Error, LookupError):
    """The graph has no such node."""

    __module__ = "tvgraph"


class TvgraphWarning(UserWarning):
    """The result may be other than expected."""

    __module__ = "tvgraph"


def warn(message: str) -> None:
    """The warning points at the caller's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, TvgraphWarning, stacklevel=level)


@contextlib.contextmanager
def reading(name: str) -> Iterator[None]:
    """What another library raises about an argument becomes an InputError that names it."""
    try:
        yield
    except Error:
        raise
    except (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError) as failure:
        raise InputError(f"{name} cannot be read: {failure}") from failure
