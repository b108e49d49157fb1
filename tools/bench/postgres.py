"""A call inside PostgreSQL, beside the export and `tvgraph run` that it replaces."""

import contextlib
import os
import re
import shlex
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import Bench
from postgres_server import Server

NODES, EDGES, CLASSES = 1_000_000, 10_000_000, 4
MEMORY = 256  # MiB
# One node in 1,000 is a seed, and 4 edges in 5 are drawn within a class.
TABLES = f"""
    SELECT setseed(0.5);
    CREATE UNLOGGED TABLE edge AS SELECT i % {NODES} AS source, CASE WHEN random() < 0.8
        THEN floor(random() * {NODES // CLASSES})::int * {CLASSES} + i % {CLASSES}
        ELSE floor(random() * {NODES})::int END AS target FROM (SELECT generate_series(0, {EDGES - 1}) AS i) AS numbers;
    CREATE TABLE seed AS SELECT i AS node, i % {CLASSES} AS label FROM generate_series(0, {NODES - 1}) AS i
        WHERE i % {1000 * CLASSES} < {CLASSES};
    CREATE EXTENSION tvgraph"""


def mebibytes(pid: int, key: str) -> float:
    return int(re.findall(rf"^{key}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text(), re.MULTILINE)[0]) / 1024


def labels_in(path: Path) -> dict[str, str]:
    with open(path) as rows:
        return {node: label for node, label, *_ in (row.split("\t") for row in rows)}


class Backend:
    def __init__(self, server: Server) -> None:
        import psycopg2  # so that the other benchmarks run without it

        self.connection: Any = psycopg2.connect(host=server.home, port=5432, dbname="postgres", user="admin")
        self.connection.autocommit = True
        self.pid: int = self.connection.get_backend_pid()

    def seconds(self, sql: str) -> float:
        start = time.perf_counter()
        self.connection.cursor().execute(sql)
        return time.perf_counter() - start


def compare(bench: Bench, server: Server) -> None:
    files = server.own(server.home / "files")
    first = Backend(server)
    first.seconds(TABLES)
    first.seconds("VACUUM ANALYZE")
    first.seconds("CHECKPOINT")
    copy = sum(first.seconds(f"COPY {table} TO '{files}/{table}.tsv' (HEADER)") for table in ("edge", "seed"))
    there = shlex.quote(str(files))
    run = bench.run(f"run {there}/edge.tsv --labels {there}/seed.tsv --memory {MEMORY}M > labels.tsv")

    fresh = Backend(server)
    idle = mebibytes(fresh.pid, "VmRSS")
    call = fresh.seconds(f"""COPY (SELECT node, label, confidence, status FROM tvgraph_learn(
        'TABLE edge', 'TABLE seed', options => '{{"memory": "{MEMORY}M"}}')) TO '{files}/labels.tsv' (HEADER)""")
    peak = mebibytes(fresh.pid, "VmHWM")
    ours, theirs = labels_in(files / "labels.tsv"), labels_in(Path("labels.tsv"))
    differing = sum(ours.get(node) != label for node, label in theirs.items())
    print(
        f"PostgreSQL, {EDGES:,} edges, the default method, memory {MEMORY}M: COPY TO {copy:.1f} s; run {run}\n"
        f"  tvgraph_learn: {call:.1f} s; ratio {call / (copy + run.seconds):.2f}; the backend's peak {peak:.0f} MiB, "
        f"of which {idle:.0f} before the call; {differing} labels differ"
    )


@contextlib.contextmanager
def running_server(bench: Bench) -> Iterator[Server]:
    stage = bench.scratch / "stage"
    subprocess.run(
        ["cmake", "--install", bench.build, "--component", "postgres"],
        check=True,
        stdout=subprocess.DEVNULL,
        env={**os.environ, "DESTDIR": str(stage)},
    )
    [pg_config] = re.findall(r"^PG_CONFIG:\w+=(.*)", (bench.build / "CMakeCache.txt").read_text(), re.MULTILINE)
    server = Server(pg_config, stage, {})
    try:
        yield server
    finally:
        server.stop()


def postgres_call(bench: Bench) -> None:
    with running_server(bench) as server:
        compare(bench, server)
