"""Python's ids and labels as typed columns, and back."""

import itertools
import numbers
import operator
import re
import sys
import uuid
from collections.abc import Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[Any]

_UUID = re.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def is_a(value: object, module: str, name: str) -> bool:
    """Imports nothing: if no one has imported the module, the value is none of its."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_sparse(value: object) -> bool:
    return is_a(value, "scipy.sparse", "spmatrix") or is_a(value, "scipy.sparse", "sparray")


def as_array(value: Any) -> Array:
    if is_a(value, "torch", "Tensor"):
        value = value.detach().cpu().to_dense()
        value = value.float() if "bfloat" in str(value.dtype) else value
    return np.asanyarray(value)


def text_of(value: object) -> str:
    """The text that the core keeps for a value."""
    if is_a(value, "torch", "Tensor"):
        value = as_array(value).item()
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating) and float(value).is_integer() and abs(float(value)) < 2**63:
        return str(int(value))
    return str(value)


def objects(values: Any) -> Array:
    """One dimension, even where the values are tuples."""
    return np.fromiter(values, object, len(values) if isinstance(values, Sized) else -1)


def texts_of(column: Array) -> Array:
    """`text_of` for a column from `Originals.column`."""
    values = np.ma.getdata(column)
    if values.dtype.kind == "O":
        return values
    return objects(map(str if values.dtype.kind in "iu" else text_of, values.tolist()))


def _plain(array: Array) -> tuple[Array, Array]:
    """Some objects, with those that only wrap one value unwrapped, and which of them mark a missing one."""
    kinds, missing = np.fromiter(map(id, map(type, array)), np.uintp, len(array)), np.zeros(len(array), bool)
    for kind in set(map(type, array)) - {str, int}:
        these = kinds == id(kind)
        if kind.__name__ in ("NoneType", "NAType", "NaTType", "MaskedConstant"):
            missing |= these
        elif issubclass(kind, numbers.Number | np.datetime64):
            missing[these] = array[these] != array[these]
        elif kind.__name__ == "Tensor" or hasattr(kind, "as_py"):
            array = array.copy()
            unwrap = kind.as_py if hasattr(kind, "as_py") else operator.methodcaller("item")
            array[these], missing[these] = _plain(objects(map(unwrap, array[these])))
    return array, missing


class Originals:
    """Gives back the values that Arrow has no type for, such as tuples, which the core knows only as text."""

    def __init__(self) -> None:
        self._by_text: dict[str, Any] = {}

    def column(self, values: Any) -> Array:
        """Numbers, booleans, or objects that are all str or all lists of str; masked where they are missing."""
        if is_a(values, "pandas", "MultiIndex"):
            values = values.to_flat_index()
        if is_a(values, "polars", "Series") and values.has_nulls():
            values = values.to_list()  # as an array, whole numbers would be floats
        if hasattr(values, "to_pylist") and values.null_count:
            values = values.to_pylist()
        if hasattr(values, "isna"):
            missing = np.asarray(values.isna())
            array = np.asarray(values.astype(object) if missing.any() else values)
        else:
            array = as_array(values) if hasattr(values, "__array__") else objects(values)
            missing = np.ma.getmaskarray(array)
            array = np.ma.getdata(array)
            if array.dtype.kind == "O" and array.ndim == 1:
                array, marked = _plain(array)
                missing = missing | marked
            elif array.dtype.kind in "fMm":
                missing = missing | np.isnan(array)
        if array.ndim != 1:
            raise InputError(f"a column has the shape {array.shape}, where it needs one value for each row")
        if array.dtype.kind in "biuf":
            return np.ma.array(array, mask=missing)
        present = self._typed(array[~missing].astype(str if array.dtype.kind in "SMm" else object).astype(object))
        column = np.full(len(array), "" if present.dtype.kind == "O" else 0, present.dtype)
        column[~missing] = present
        return np.ma.array(column, mask=missing)

    def has(self, value: object) -> bool:
        """Whether it is one of the values that were given, though it may look like several."""
        return isinstance(value, tuple | frozenset) and str(value) in self._by_text

    def lists(self, values: Any) -> tuple[Array, Array]:
        """The items of some lists, end to end, and how many each has."""
        return self.column(list(itertools.chain.from_iterable(values))), np.fromiter(map(len, values), np.int64)

    def _typed(self, values: Array) -> Array:
        kinds = set(map(type, values))

        def all_are(*bases: type) -> bool:
            return all(issubclass(kind, bases) for kind in kinds)

        if kinds <= {str, np.str_}:
            return values
        if all_are(bool, np.bool_):
            return values.astype(bool)
        if kinds <= {int} or all(kind is int or issubclass(kind, np.integer) for kind in kinds):
            if min(values) >= -(2**63) and max(values) < 2**63:
                return values.astype(np.int64)
            if min(values) >= 0 and max(values) < 2**64:
                return np.fromiter(map(int, values), np.uint64, len(values))
        elif all_are(numbers.Real) and any(issubclass(kind, float | np.floating) for kind in kinds):
            return values.astype(np.float64)
        texts = objects(map(str, values))
        added = dict(zip(texts, values, strict=True))
        if len(added) < len(set(values)):
            clash = next(text for text, value in zip(texts, values, strict=True) if added[text] != value)
            raise InputError(f"two different values are both written {clash!r}, so they cannot be told apart")
        self._by_text |= added
        return texts

    def restore(self, texts: Array) -> Array:
        if not self._by_text or texts.dtype.kind != "O":
            return texts
        if all(isinstance(value, uuid.UUID) for value in self._by_text.values()):
            # Arrow has a type for these, so those in a table were never seen here.
            return objects(uuid.UUID(text) if _UUID.fullmatch(text) else text for text in texts)
        return objects(map(self._by_text.get, texts, texts))


def is_vector(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def as_vectors(values: Array, name: str) -> Array:
    """A matrix, masked for the nodes that have no vector."""
    has = np.fromiter(map(is_vector, values), bool, len(values))
    rows = list(map(np.ravel, map(as_array, values[has])))
    if len(set(map(len, rows))) > 1 or not np.ma.getmaskarray(Originals().column(values[~has])).all():
        raise InputError(f"the vectors of {name} are not equally long")
    matrix: Array = np.ma.masked_all((len(values), len(rows[0])), np.float32)
    matrix[has] = rows
    return matrix
