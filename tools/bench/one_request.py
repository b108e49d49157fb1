"""Scoring one node that is not stored, beside scikit-learn's boosted trees on one row."""

import collections
import time
from collections.abc import Callable
from pathlib import Path

from harness import Bench
from jobs import generate
from postgres import Backend, running_server

NODES, EDGES, CALLS = 1_000_000, 10, 500


def report(title: str, call: Callable[[int], object]) -> float:
    """Returns the median, in milliseconds."""
    times = []
    for turn in range(CALLS):
        start = time.perf_counter()
        call(turn)
        times.append(1000 * (time.perf_counter() - start))
    times.sort()
    print(f"  {title}: median {times[CALLS // 2]:.2f} ms, 99th percentile {times[CALLS * 99 // 100]:.2f} ms")
    return times[CALLS // 2]


def neighbours(turn: int) -> list[int]:
    return [(turn * EDGES + i) * 618_033 % NODES for i in range(EDGES)]


def in_python() -> None:
    import numpy as np
    import tvgraph
    from sklearn.ensemble import HistGradientBoostingClassifier

    with open("edges.tsv") as lines:
        [(hub, _)] = collections.Counter(line.split()[0] for line in lines.readlines(1 << 22)).most_common(1)
    store = tvgraph.Store("request.db")

    def predict(others: list[int]) -> object:
        return store.predict(graph=[(NODES, other) for other in others]).to_dict()

    ours = report("from Python", lambda turn: predict(neighbours(turn)))
    report("beside the largest hub", lambda turn: predict([int(hub), *neighbours(turn)[1:]]))
    rows = np.random.default_rng(1).normal(size=(10_000, 20))

    def beside(classes: int) -> None:
        model = HistGradientBoostingClassifier().fit(rows, rows[:, :classes].argmax(1))
        theirs = report(f"scikit-learn, {classes} classes", lambda turn: model.predict_proba(rows[turn : turn + 1]))
        print(f"    ratio {ours / theirs:.2f}")

    beside(10)
    beside(2)


def in_sql(backend: Backend) -> None:
    backend.seconds("CREATE EXTENSION tvgraph")
    for table, columns in (("edges", "source int, target int"), ("known", "node int, label text")):
        backend.seconds(f"CREATE UNLOGGED TABLE {table} ({columns})")
        with Path(f"{table}.tsv").open() as rows:
            backend.connection.cursor().copy_expert(f"COPY {table} FROM STDIN (HEADER {table == 'known'})", rows)
    backend.seconds("SELECT tvgraph_store_ingest('g', 'TABLE edges'), tvgraph_store_learn('g', 'TABLE known')")
    call = "SELECT * FROM tvgraph_store_predict('g', edges => 'SELECT {}, unnest(ARRAY{})')"
    report("in SQL", lambda turn: backend.seconds(call.format(NODES, neighbours(turn))))


def one_request(bench: Bench) -> None:
    print(f"One unstored node with {EDGES} edges to a graph of {NODES:,} nodes and 10 classes")
    generate(bench, NODES)
    bench.run("ingest request.db edges.tsv --replace")
    bench.run("learn request.db --labels known.tsv")
    bench.with_package(__file__)
    with running_server(bench) as server:
        in_sql(Backend(server))


if __name__ == "__main__":
    in_python()
