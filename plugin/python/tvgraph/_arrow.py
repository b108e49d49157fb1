"""Arrow's C streams, from and to NumPy's arrays, with no Arrow library."""

import ctypes
import json
import os
import struct
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from ctypes import CFUNCTYPE, POINTER, Structure, addressof, c_char_p, c_int, c_int64, c_void_p
from typing import Any

import numpy as np

from ._errors import InputError, StoreError
from ._values import Array, objects

_Release = CFUNCTYPE(None, c_void_p)
_Fill = CFUNCTYPE(c_int, c_void_p, c_void_p)
_CAPSULE_NAME = b"arrow_array_stream"
_BATCH_ROWS = 65536


class _Schema(Structure):
    _fields_ = [
        ("format", c_char_p),
        ("name", c_char_p),
        ("metadata", c_char_p),
        ("flags", c_int64),
        ("n_children", c_int64),
        ("children", POINTER(c_void_p)),
        ("dictionary", c_void_p),
        ("release", _Release),
        ("private_data", c_void_p),
    ]


class _Batch(Structure):
    _fields_ = [
        ("length", c_int64),
        ("null_count", c_int64),
        ("offset", c_int64),
        ("n_buffers", c_int64),
        ("n_children", c_int64),
        ("buffers", POINTER(c_void_p)),
        ("children", POINTER(c_void_p)),
        ("dictionary", c_void_p),
        ("release", _Release),
        ("private_data", c_void_p),
    ]


class Stream(Structure):
    _fields_ = [
        ("get_schema", _Fill),
        ("get_next", _Fill),
        ("get_last_error", CFUNCTYPE(c_char_p, c_void_p)),
        ("release", _Release),
        ("private_data", c_void_p),
    ]


def _release(held: _Schema | _Batch | Stream) -> None:
    if held.release:
        held.release(addressof(held))


# ---- Capsules

_new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, c_void_p, c_char_p, c_void_p)(("PyCapsule_New", ctypes.pythonapi))
_open_capsule = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(("PyCapsule_GetPointer", ctypes.pythonapi))
_handed_out: list[tuple[object, Stream]] = []
_handing_out = threading.RLock()
_inherited: list[tuple[object, Stream]] = []  # by a forked child, which must not release them


def _disown() -> None:
    global _handing_out
    _handing_out = threading.RLock()
    _inherited.extend(_handed_out)
    _handed_out.clear()


os.register_at_fork(after_in_child=_disown)


def address_in(capsule: object) -> int:
    return int(_open_capsule(capsule, _CAPSULE_NAME))


def as_capsule(stream: Stream) -> object:
    """A destructor written in Python could run while an exception is in flight, so `sweep` does its work."""
    sweep()
    capsule = _new_capsule(addressof(stream), _CAPSULE_NAME, None)
    with _handing_out:
        _handed_out.append((capsule, stream))
    return capsule


def sweep() -> None:
    """Releases the streams whose capsules no one holds any more."""
    with _handing_out:
        entries, unheld = _handed_out[:], (object(), None)
        _handed_out.clear()
        for entry in entries:
            if sys.getrefcount(entry[0]) > sys.getrefcount(unheld[0]):
                _handed_out.append(entry)
            else:
                _release(entry[1])


# ---- Out of NumPy


def _format_of(column: Array) -> bytes:
    if column.ndim == 2:
        return b"+w:%d" % column.shape[1]
    if column.dtype.kind in "Mm":  # in microseconds
        return b"tsu:" if column.dtype.kind == "M" else b"tDu"
    if column.dtype.kind in "iuf":
        return {"i": b" cs i   l", "u": b" CS I   L", "f": b"  e f   g"}[column.dtype.kind][column.itemsize :][:1]
    return b"b" if column.dtype.kind == "b" else b"U"


def _buffers_of(column: Array) -> list[Array]:
    values = np.ma.getdata(column)
    if column.ndim == 2:
        return []
    if column.dtype.kind in "iufMm":
        return [np.ascontiguousarray(values, values.dtype.newbyteorder("="))]
    if column.dtype.kind == "b":
        return [np.packbits(values, bitorder="little")]
    joined = np.frombuffer(("\0".join(values) + "\0").encode(errors="surrogateescape"), np.uint8)
    ends = np.flatnonzero(joined == 0)
    if len(ends) != len(values):
        raise InputError("an id, a label or a feature has a null character in it")
    return [np.append(0, ends - np.arange(len(ends))), joined[joined != 0]]


def _marking_released(kind: type[_Schema | _Batch | Stream]) -> Any:
    return _Release(lambda address: setattr(kind.from_address(address), "release", _Release()))


_RELEASES = {kind: _marking_released(kind) for kind in (_Schema, _Batch, Stream)}


class ArrayStream:
    """Columns from `Originals.column`, or matrices, for one reader that is done before this object is dropped."""

    def __init__(self, columns: Mapping[str, Array], categories: Sequence[str] = ()) -> None:
        lengths = set(map(len, columns.values()))
        if len(lengths) > 1:
            raise InputError(f"the columns {', '.join(columns)} are not equally long")
        self.failure: BaseException | None = None
        self._columns = columns
        self._categories = categories
        self._starts = iter(range(0, lengths.pop(), _BATCH_ROWS))
        self._behind: dict[type, list[object]] = {}  # what the latest struct of each kind points to
        self.stream = Stream(
            self._filling(_Schema, self._schema),
            self._filling(_Batch, self._next),
            Stream._fields_[2][1](lambda _: None),
            _RELEASES[Stream],
        )

    def _filling(self, kind: type[_Schema | _Batch], make: Callable[[], Structure]) -> Any:
        def fill(_stream: int, out: int) -> int:
            self._behind[kind] = []
            try:
                ctypes.memmove(out, self._keep(kind, make()), ctypes.sizeof(kind))
            except BaseException as failure:
                self.failure = failure
                return 1
            return 0

        return _Fill(fill)

    def _keep(self, kind: type, owned: Any) -> int:
        self._behind[kind].append(owned)
        return int(owned.ctypes.data) if isinstance(owned, np.ndarray) else addressof(owned)

    def _pointers(self, kind: type, owned: list[Any]) -> Any:
        return (c_void_p * len(owned))(*(None if each is None else self._keep(kind, each) for each in owned))

    def _field(self, name: str, form: bytes, children: list[_Schema]) -> _Schema:
        pointers = self._pointers(_Schema, children)
        return _Schema(form, name.encode(), None, 0, len(children), pointers, None, _RELEASES[_Schema])

    def _describe(self, name: str, column: Array) -> _Schema:
        items = [self._describe("item", column[:0].ravel())] if column.ndim == 2 else []
        return self._field(name, _format_of(column), items)

    def _schema(self) -> _Schema:
        table = self._field("", b"+s", [self._describe(*each) for each in self._columns.items()])
        # Categories are marked as pandas marks them.
        notes = json.dumps(
            {"columns": [{"field_name": name, "pandas_type": "categorical"} for name in self._categories]}
        )
        table.metadata = struct.pack("=ii6si", 1, 6, b"pandas", len(notes)) + notes.encode()
        return table

    def _node(self, length: int, buffers: list[Any], children: list[_Batch]) -> _Batch:
        pointers = self._pointers(_Batch, buffers), self._pointers(_Batch, children)
        return _Batch(length, -1, 0, len(buffers), len(children), *pointers, None, _RELEASES[_Batch])

    def _array(self, column: Array) -> _Batch:
        valid = None
        if np.ma.is_masked(column):
            valid = np.packbits(~np.ma.getmaskarray(column).reshape(len(column), -1).all(1), bitorder="little")
        items = [self._array(column.ravel())] if column.ndim == 2 else []
        return self._node(len(column), [valid, *_buffers_of(column)], items)

    def _next(self) -> _Batch:
        start = next(self._starts, None)
        if start is None:
            return _Batch()
        parts = [column[start : start + _BATCH_ROWS] for column in self._columns.values()]
        return self._node(len(parts[0]), [None], list(map(self._array, parts)))


# ---- Into NumPy, for the library's own streams: int64, uint64, float64, bool and large strings, with no offsets

_TYPES: dict[bytes, type] = {b"l": np.int64, b"L": np.uint64, b"g": np.float64, b"b": bool, b"U": object}


def _read(form: bytes, array: _Batch) -> Array:
    def buffer(index: int, kind: type, count: int) -> Array:
        return np.frombuffer(ctypes.string_at(array.buffers[index], count * np.dtype(kind).itemsize), kind)

    def bits(index: int) -> Array:
        return np.unpackbits(buffer(index, np.uint8, (array.length + 7) // 8), count=array.length, bitorder="little")

    if form == b"U":
        offsets = buffer(1, np.int64, array.length + 1)
        # No UTF-8 has the byte 0xFF, so it can part the texts.
        parted = np.insert(buffer(2, np.uint8, offsets[-1]), offsets[1:-1], 0xFF).tobytes()
        values = objects(parted.decode(errors="surrogateescape").split("\udcff"))
    else:
        values = bits(1).astype(bool) if form == b"b" else buffer(1, _TYPES[form], array.length)
    return np.ma.array(values, mask=bits(0) == 0 if array.null_count else np.ma.nomask)


def _fill(stream: Stream, function: Any, held: _Schema | _Batch) -> bool:
    if function(addressof(stream), addressof(held)) != 0:
        raise StoreError(stream.get_last_error(addressof(stream)).decode(errors="replace"))
    return bool(held.release)


def _children(parent: _Schema | _Batch) -> Iterator[Any]:
    return (type(parent).from_address(parent.children[i]) for i in range(parent.n_children))


def read_columns(stream: Stream, only: str | None = None) -> dict[str, Array]:
    """Masked arrays. It releases the stream."""
    schema, batch = _Schema(), _Batch()
    try:
        _fill(stream, stream.get_schema, schema)
        forms = {field.name.decode(errors="surrogateescape"): field.format for field in _children(schema)}
        wanted = [name for name in forms if only in (None, name)]
        parts: dict[str, list[Array]] = {name: [np.empty(0, _TYPES[forms[name]])] for name in wanted}
        while _fill(stream, stream.get_next, batch):
            for (name, form), array in zip(forms.items(), _children(batch), strict=True):
                if name in parts:
                    parts[name].append(_read(form, array))
            _release(batch)
        return {name: np.ma.concatenate(parts.pop(name)) for name in wanted}
    finally:
        for held in (batch, schema, stream):
            _release(held)
