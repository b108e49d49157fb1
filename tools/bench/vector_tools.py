"""The inputs, the exact search and the peers of vectors.py. Each job works in this directory, and prints JSON."""

import gzip
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

FASHION = Path("/usr/share/datasets/fashion-mnist")
SEEDS_PER_CLASS = 10
NEIGHBOURS = 10
PROBES = 300


def save(rows: Any, truth: Any) -> None:
    np.save("rows.npy", rows.astype(np.float32))
    draw = np.random.default_rng(1)
    seeds = np.concatenate([draw.choice(np.flatnonzero(truth == k), SEEDS_PER_CLASS, False) for k in np.unique(truth)])
    for name, nodes in (("seeds.tsv", seeds), ("truth.tsv", np.arange(len(truth)))):
        pd.DataFrame({"node": nodes, "label": truth[nodes]}).to_csv(name, sep="\t", index=False)


def fashion() -> None:
    def read(kind: str, header: int) -> Any:
        files = (FASHION / f"{part}-{kind}-ubyte.gz" for part in ("train", "t10k"))
        return np.frombuffer(b"".join(gzip.decompress(file.read_bytes())[header:] for file in files), np.uint8)

    save(read("images-idx3", 16).reshape(-1, 784), read("labels-idx1", 8))


def blobs(count: str) -> None:
    """Ten overlapping classes in 16 dimensions, turned into 128, with noise in all of those."""
    draw = np.random.default_rng(3)
    centres, turn = 1.2 * draw.standard_normal((10, 16)), np.linalg.qr(draw.standard_normal((128, 16)))[0].T
    truth = draw.integers(10, size=int(count))
    rows = (centres[truth] + draw.standard_normal((len(truth), 16))).astype(np.float32) @ turn.astype(np.float32)
    save(rows + 0.05 * draw.standard_normal(rows.shape, np.float32), truth)


def exact_neighbours(rows: Any) -> tuple[Any, list[Any]]:
    """Some rows, and the nearest of each, found by comparing with all."""
    probes = np.random.default_rng(2).choice(len(rows), PROBES, False)
    distances = (rows**2).sum(1) - 2 * rows[probes] @ rows.T
    distances[np.arange(PROBES), probes] = np.inf
    return probes, [np.argpartition(row, NEIGHBOURS)[:NEIGHBOURS].copy() for row in distances]


def recall() -> float:
    """The share of some rows' nearest that graph.csv joins them to."""
    probes, nearest = exact_neighbours(np.load("rows.npy"))
    ends = pd.read_csv("graph.csv", usecols=[0, 1]).to_numpy()
    edges = {frozenset(pair) for pair in ends[np.isin(ends, probes).any(1)].tolist()}
    return float(
        np.mean([[frozenset((probe, other)) in edges for other in row] for probe, row in zip(probes, nearest)])
    )


def spreading() -> tuple[float, float]:
    """The seconds and the accuracy, with as many neighbours as tvgraph takes, and labels that spread far."""
    from sklearn.semi_supervised import LabelSpreading

    seeds, truth = (pd.read_csv(name, sep="\t") for name in ("seeds.tsv", "truth.tsv"))
    known = np.full(len(truth), -1)
    known[seeds["node"]] = seeds["label"]
    start = time.perf_counter()
    model = LabelSpreading(kernel="knn", n_neighbors=NEIGHBOURS, alpha=0.9, max_iter=200, n_jobs=-1)
    labels = model.fit(np.load("rows.npy"), known).transduction_
    return time.perf_counter() - start, float(np.mean((labels == truth["label"])[known < 0]))


def hnsw() -> tuple[float, float]:
    """The seconds and the recall of hnswlib in memory, searching as widely as it must for a recall of 0.98."""
    import hnswlib

    start = time.perf_counter()
    rows = np.load("rows.npy")
    index = hnswlib.Index("l2", rows.shape[1])
    index.init_index(len(rows), M=12, ef_construction=48)  # under its defaults, which take longer
    index.add_items(rows)
    built = time.perf_counter() - start
    probes, nearest = exact_neighbours(rows)
    for width in (16, 24, 32, 48, 64, 96, 128):
        index.set_ef(width)
        found = index.knn_query(rows[probes], NEIGHBOURS + 1)[0]
        share = float(np.mean([np.isin(true, row) for true, row in zip(nearest, found)]))
        if share >= 0.98:
            break
    start = time.perf_counter()
    index.knn_query(rows, NEIGHBOURS + 1)
    return built + time.perf_counter() - start, share


if __name__ == "__main__":
    jobs: list[Callable[..., object]] = [fashion, blobs, recall, spreading, hnsw]
    print(json.dumps({job.__name__: job for job in jobs}[sys.argv[1]](*sys.argv[2:])))
