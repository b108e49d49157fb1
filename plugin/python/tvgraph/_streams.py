"""Tables, columns and matrices as paths for the core: that of a file, or of an Arrow stream."""

import contextlib
import ctypes
import importlib.util
import os
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import _arrow, _library
from ._frames import has_own_index, is_pandas, is_path
from ._values import Array, Originals, is_a, is_sparse


def _with_bins_named(frame: Any) -> Any:
    """Arrow would make structs of the intervals that `pandas.cut` gives."""
    for place, dtype in enumerate(frame.dtypes):
        if is_a(getattr(dtype, "categories", None), "pandas", "IntervalIndex"):
            frame = frame.copy(deep=False)
            frame.isetitem(place, frame.iloc[:, place].cat.rename_categories(str))
    return frame


class Streams:
    """The paths that it gives hold until it is closed."""

    def __init__(self, ids: Originals, classes: Originals) -> None:
        self._ids = ids
        self._classes = classes
        self._own: list[_arrow.ArrayStream] = []
        self._cleanup = contextlib.ExitStack()

    def close(self) -> None:
        """Raises what went wrong while the core was reading."""
        self._cleanup.close()
        for stream in self._own:
            if stream.failure is not None:
                raise stream.failure from None

    def table(self, table: Any, name: str) -> str:
        if is_path(table):
            return os.fsdecode(table)
        if is_pandas(table):
            return self._frame(_with_bins_named(table).rename(columns=str), name)
        capsule = table.__arrow_c_stream__()
        self._cleanup.callback(lambda *_: None, table)  # a DuckDB relation must outlast its stream
        return self._open(_arrow.address_in(capsule), name)

    def _frame(self, frame: Any, name: str) -> str:
        """pyarrow refuses a column of objects that mixes types, or has ones that it does not know."""
        if importlib.util.find_spec("pyarrow") is not None:
            with contextlib.suppress(TypeError, ValueError, NotImplementedError, OverflowError):
                capsule = frame.__arrow_c_stream__()
                return self._open(_arrow.address_in(capsule), name)
        columns, categories = {}, []
        if has_own_index(frame):
            columns["__index_level_0__"] = self._ids.column(frame.index)
        for place, (title, values) in enumerate(frame.items()):
            holds_ids = name in ("graph", "nodes") or place == 0
            if values.dtype.kind in "Mm" and not holds_ids:
                times = values.to_numpy(f"{values.dtype.kind}8[us]")
                columns[title] = np.ma.array(times, mask=np.isnat(times))
                continue
            if str(values.dtype) == "category":
                categories.append(title)
            columns[title] = (self._ids if holds_ids else self._classes).column(values)
        return self.columns(columns, name, categories)

    def columns(self, columns: Mapping[str, Array], name: str, categories: Sequence[str] = ()) -> str:
        self._own.append(_arrow.ArrayStream(columns, categories))
        return self._open(ctypes.addressof(self._own[-1].stream), name)

    def matrix(self, matrix: Any, name: str, temp_dir: Any) -> str:
        """The core reads NumPy's files at the speed of the disk."""
        directory = self._cleanup.enter_context(tempfile.TemporaryDirectory(prefix="tvgraph-", dir=temp_dir))
        path = Path(directory, f"{name}.npz" if is_sparse(matrix) else f"{name}.npy")
        if is_sparse(matrix):
            sys.modules["scipy.sparse"].save_npz(path, matrix.tocsr(), compressed=False)
        else:
            np.save(path, np.ma.filled(matrix.astype(float), np.nan) if np.ma.is_masked(matrix) else np.asarray(matrix))
        return str(path)

    def _open(self, stream: int, name: str) -> str:
        library, opened = _library.load(), ctypes.c_void_p()
        library.tvgraph_arrow_open(stream, name.encode(), ctypes.byref(opened))
        self._cleanup.callback(library.tvgraph_arrow_close, opened)
        return str(library.tvgraph_arrow_path(opened).decode())
