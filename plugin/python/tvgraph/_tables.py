"""Linked tables: a dict of them by name, and the schema that gives their keys, links and times."""

import copy
import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import InputError, UsageError, reading
from ._frames import column_of, flattened, has_named_index, is_frame, is_pandas, is_path, is_table, names_in
from ._options import listed
from ._streams import Streams
from ._values import Array, Originals, texts_of

Schema = dict[str, dict[str, Any]]  # what a schema file has under "tables"


class Columns(dict[str, Array]):
    """A table of NumPy's arrays."""


def is_dict_of_tables(value: object) -> bool:
    return isinstance(value, Mapping) and len(value) > 0 and all(is_table(v) or is_path(v) for v in value.values())


def read_schema(schema: Any) -> Schema:
    """From a dict, its JSON or a file, with "tables" around it or without."""
    folder = Path()
    with reading("schema"):
        if isinstance(schema, str) and schema.lstrip().startswith("{"):
            schema = json.loads(schema)
        elif is_path(schema):
            try:
                folder, schema = Path(schema).parent, json.loads(Path(schema).read_bytes())
            except OSError as failure:
                raise InputError(f"{os.fsdecode(schema)}: cannot read the schema: {failure.strerror}") from None
        entries = schema["tables"] if list(schema) == ["tables"] else schema
        found = {str(name): copy.deepcopy(dict(entry)) for name, entry in entries.items()}
        for entry in found.values():
            if entry.get("file"):
                entry["file"] = str(folder / entry["file"])
        return found


def as_json(schema: Schema) -> str:
    with reading("schema"):
        return json.dumps({"tables": schema})


def linked_to(schema: Schema) -> set[str]:
    """The tables that some link leads to."""
    found: set[str] = set()
    for links in (entry.get("links") or {} for entry in schema.values()):
        found.update(links.values() if isinstance(links, Mapping) else (link["table"] for link in links))
    return found


def nodes_of(table: str, keys: Array) -> Array:
    return np.asarray(f"{table}:" + texts_of(keys), object)


@dataclass
class Tables:
    schema: Schema
    rows: dict[str, Any]  # by the table's name; the others are read from the schema's files
    attribute: Callable[[str, str], Any] | None = None  # of a table's nodes, where it is no column

    @classmethod
    def of(cls, given: Mapping[Any, Any], schema: Schema, extends: bool) -> "Tables":
        """Rows that extend a store need not come for every table."""
        tables = cls(copy.deepcopy(schema), {str(name): table for name, table in given.items()})
        for name in tables.rows.keys() - schema.keys():
            raise UsageError(f"the schema has no table {name!r}; it has {', '.join(map(repr, schema))}")
        for name, entry in schema.items():
            if name in tables.rows:
                tables.rows[name] = tables._with_key(name, tables.rows[name])
            elif extends:
                del tables.schema[name]
            elif not entry.get("file"):
                raise UsageError(f"the schema has the table {name!r}, and the dict does not")
        return tables

    def _with_key(self, name: str, table: Any) -> Any:
        """A frame's index is its key where the schema names no column of it, and the table needs one."""
        entry = self.schema[name]
        if is_pandas(table) and not entry.get("key") and (not entry.get("links") or name in linked_to(self.schema)):
            entry["key"] = list(table.index.names) if all(table.index.names) else "index"
        key = listed(entry.get("key") or [])
        if is_pandas(table) and len(key) == 1 and key[0] not in map(str, table.columns) and not has_named_index(table):
            table = table.rename_axis(key[0]) if key[0] == "index" or table.index.nlevels == 1 else table
        return flattened(table)

    def column(self, table: str, name: str) -> Any:
        """None if it has none such, or is not in memory."""
        rows = self.rows.get(table)
        if isinstance(rows, Columns):
            return rows.get(name)
        return column_of(rows, name) if is_frame(rows) and name in names_in(rows) else None

    def keys(self) -> dict[str, Array | None]:
        """For each table with a key, those of its rows, if they are in memory."""
        found: dict[str, Array | None] = {}
        for table, entry in self.schema.items():
            if columns := [self.column(table, name) for name in listed(entry.get("key") or [])]:
                is_known = all(column is not None for column in columns)
                found[table] = joined([Originals().column(column) for column in columns]) if is_known else None
        return found

    def take_labels(self, choice: str) -> tuple[str, Any] | None:
        """The table and the values of "column" or "table.column", which is then no feature."""
        found = []
        for table, entry in self.schema.items():
            name = choice.removeprefix(f"{table}.")
            if entry.get("key") and (values := (self.attribute or self.column)(table, name)) is not None:
                found.append((table, name, values))
        if len(found) > 1:
            raise UsageError(f"several tables have {choice!r}; name one, as in '{found[0][0]}.{choice}'")
        for table, name, values in found:
            if self.attribute is None:
                self.schema[table]["types"] = {**(self.schema[table].get("types") or {}), name: "ignore"}
            return table, values
        return None

    def json(self, streams: Streams) -> str:
        """The schema, with a path for each table."""
        paths = {}
        for name, rows in self.rows.items():
            with reading(name):
                paths[name] = streams.columns(rows, name) if isinstance(rows, Columns) else streams.table(rows, name)
        return as_json({name: e | {"file": paths.get(name, e.get("file"))} for name, e in self.schema.items()})


def joined(columns: list[Array]) -> Array:
    """As the core spells a key of several columns."""
    if len(columns) == 1:
        return columns[0]
    parts = [np.char.replace(np.char.replace(texts_of(c).astype(str), "\\", "\\\\"), ",", "\\,") for c in columns]
    return np.array(list(map(",".join, zip(*parts, strict=True))), object)
