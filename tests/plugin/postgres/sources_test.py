"""One random table gives the same stored features from every kind of source, also when one is appended to another."""

import datetime
import decimal
import itertools
import math
import os
import random
import unittest
import uuid
import warnings
from pathlib import Path

from support import PROGRAM, Case, server

try:
    import numpy as np
    import pandas as pd
    import polars as pl
    import pyarrow as pa
    import pyarrow.parquet as pq
    import tvgraph
    from stored_features import stored_features
except ImportError:
    tvgraph = None

ROWS, EPOCH = 120, datetime.datetime(1970, 1, 1)


def kinds_of_column(draw):
    """For each: its types in PostgreSQL and in Arrow, a random value, and what is stored of a value."""

    def cycle(name, turns):
        angle = 2 * math.pi * (turns % 1)
        return {f" ({name}, sine)": math.sin(angle), f" ({name}, cosine)": math.cos(angle)}

    def of_time(time):
        days = (time.replace(tzinfo=None) - EPOCH) / datetime.timedelta(days=1)
        in_day = (time.hour + time.minute / 60 + time.second / 3600) / 24
        return {"": days, **cycle("time of day", in_day), **cycle("day of week", (time.weekday() + in_day) / 7)}

    def of_clock(clock):
        seconds = 3600 * clock.hour + 60 * clock.minute + clock.second
        return {"": seconds, **cycle("time of day", seconds / 86400)}

    def time():
        return EPOCH + datetime.timedelta(seconds=draw.randrange(-(10**9), 2 * 10**9))

    def number(value):
        return {"": float(value)}

    def category(value):
        return {f"={value}": 1}

    return {
        "count": ("int8", pa.int64(), lambda: draw.randrange(-500, 500), number),
        "share": ("float8", pa.float64(), lambda: draw.gauss(0, 10 ** draw.randrange(-3, 9)), number),
        "price": ("numeric", pa.decimal128(12, 2), lambda: decimal.Decimal(draw.randrange(10**7)) / 100, number),
        "member": ("bool", pa.bool_(), lambda: draw.random() < 0.5, number),
        "land": ("text", pa.string(), lambda: draw.choice(["Chad", "Côte d'Ivoire", 'a "b"', "#1"]), category),
        "zip": ("text", pa.string(), lambda: draw.choice(["01067", "10115", "00501", "99950"]), category),
        "paid": ("timestamp", pa.timestamp("us"), time, of_time),
        "seen": ("timestamptz", pa.timestamp("us", "UTC"), lambda: time().replace(tzinfo=datetime.UTC), of_time),
        "born": (
            "date",
            pa.date32(),
            lambda: time().date(),
            lambda day: {"": (day - EPOCH.date()).days, **cycle("day of week", day.weekday() / 7)},
        ),
        "opens": ("time", pa.time64("us"), lambda: time().time(), of_clock),
        "lasted": (
            "interval",
            pa.duration("us"),
            lambda: datetime.timedelta(seconds=draw.randrange(-(10**5), 10**7)),
            lambda span: {"": span.total_seconds()},
        ),
        "point": (
            "float8[]",
            pa.list_(pa.float64()),
            lambda: [draw.gauss(0, 1) for _ in range(3)],
            lambda point: {f"[{i + 1}]": value for i, value in enumerate(point)},
        ),
        "tags": ("text[]", pa.list_(pa.string()), lambda: draw.sample(["a", "b c", "d,e"], draw.randrange(4)), None),
        "note": ("text", pa.string(), lambda: " ".join(draw.choices(["so", "it", "goes,", "and", "on!"], k=9)), None),
    }


@unittest.skipUnless(
    tvgraph and Path(PROGRAM).with_name("libduckdb.so").exists(), "the libraries for Python are absent"
)
class Sources(Case):
    def make_table(self, seed):
        draw = random.Random(seed)
        kinds = kinds_of_column(draw)
        names = draw.sample(sorted(kinds), len(kinds) if seed == 0 else draw.randrange(2, len(kinds)))
        self.kinds = {name: kinds[name] for name in names}
        self.id_type, make_id = [
            ("int8", lambda: draw.getrandbits(63)),
            ("uuid", lambda: str(uuid.UUID(int=draw.getrandbits(128)))),
        ][seed % 2]
        rows = [{"id": make_id()} for _ in range(ROWS)]
        for row, (place, name) in itertools.product(rows, enumerate(names)):
            row[name] = self.kinds[name][2]() if place == 0 or draw.random() < 0.9 else None
        return rows

    def ingest(self, source, rows, store, append):
        """Into a named store of the server's, which every source can reach."""
        types = {"id": pa.int64() if self.id_type == "int8" else pa.string()}
        table = pa.Table.from_pylist(rows, pa.schema(types | {name: kind[1] for name, kind in self.kinds.items()}))
        options = {"append": True} if append else {"neighbours": 0}
        if source == "postgres":
            columns = ", ".join(f"{name} {kind[0]}" for name, kind in self.kinds.items())
            self.db.rows(f"DROP TABLE IF EXISTS given; CREATE TABLE given (id {self.id_type}, {columns})")
            for row in rows:
                self.db.rows(f"INSERT INTO given VALUES ({', '.join(['%s'] * len(row))})", *row.values())
            self.db.call("store_ingest", store, features="TABLE given", options=options)
            self.assertEqual(self.db.warnings(), "")
            return
        given = self.scratch() / f"given.{source}"
        if source == "csv":
            pd.DataFrame(rows).to_csv(given, index=False)
        elif source == "parquet":
            pq.write_table(table, given)
        else:
            given = table.to_pandas() if source == "pandas" else pl.from_arrow(table)
        with warnings.catch_warnings(), tvgraph.Store(self.folder / store) as opened:
            warnings.simplefilter("error", tvgraph.TvgraphWarning)
            opened.ingest(features=given, **options)
        owner = self.folder.stat()
        for path in [self.folder / store, *(self.folder / store).rglob("*")]:
            os.chown(path, owner.st_uid, owner.st_gid)

    def check_values(self, rows, found):
        for row, (name, kind) in itertools.product(rows, self.kinds.items()):
            stored = found.get(str(row["id"]), {})
            own = {column[len(name) :]: value for column, value in stored.items() if column.startswith(name)}
            if row[name] is None:
                self.assertEqual(set(own.values()) - {None}, set(), name)
            elif name == "tags":
                self.assertEqual(sum(own.values()), len(row[name]))
            elif kind[3] is not None:
                for part, value in kind[3](row[name]).items():
                    np.testing.assert_allclose(own.get(part, 0), value, 1e-6, 1e-6, err_msg=name + part)

    def test_every_source_stores_the_same(self):
        self.db.call("store_ingest", "first", "VALUES (1, 2)")
        [self.folder] = {marker.parents[1] for marker in server().home.rglob("first/TVGRAPH")}
        sources = ["csv", "parquet", "pandas", "polars", "postgres"]
        for seed in range(5):
            rows = self.make_table(seed)
            self.ingest("parquet", rows, f"whole{seed}", append=False)
            expected = stored_features(PROGRAM, self.folder / f"whole{seed}")
            self.check_values(rows, expected)
            # Over the five seeds, each source is appended to each.
            for place, first in enumerate(sources):
                second = sources[(place + seed) % len(sources)]
                with self.subTest(seed=seed, first=first, second=second):
                    self.ingest(first, rows[:-7], f"{first}{seed}", append=False)
                    self.ingest(second, rows[-7:], f"{first}{seed}", append=True)
                    self.assertEqual(stored_features(PROGRAM, self.folder / f"{first}{seed}"), expected)
