"""From a data frame to a data frame of labels, beside the command line on the same edges in a file."""

import statistics
import sys
import time

from harness import Bench, shell

NODES, EDGES, CLASSES, TURNS = 1_000_000, 10_000_000, 4, 3


def frames(bench: Bench) -> None:
    bench.with_package(__file__, bench.tvgraph)


def compare(program: str) -> None:
    """One node in 1,000 is a seed, and 4 edges in 5 are drawn within a class."""
    import numpy as np
    import pandas as pd
    import tvgraph

    random = np.random.default_rng(1)
    source, target = random.integers(NODES, size=(2, EDGES))
    target = np.where(random.random(EDGES) < 0.8, target - target % CLASSES + source % CLASSES, target)
    edges = pd.DataFrame({"source": source, "target": target})
    seeds = random.choice(NODES, NODES // 1000, replace=False)
    known = pd.DataFrame({"node": seeds, "label": seeds % CLASSES})
    edges.to_csv("edges.tsv", sep="\t", index=False)
    known.to_csv("known.tsv", sep="\t", index=False)

    ours, theirs = [], []
    for _ in range(TURNS):
        theirs.append(shell(f"{program} run edges.tsv --labels known.tsv > labels.tsv").seconds)
        start = time.perf_counter()
        labels = tvgraph.learn(edges, known).to_pandas()
        ours.append(time.perf_counter() - start)
    both = labels.merge(pd.read_csv("labels.tsv", sep="\t"), on="node", how="outer")
    frame, file = statistics.median(ours), statistics.median(theirs)
    print(
        f"{EDGES:,} edges, the default method: tvgraph.learn {frame:.1f} s; run {file:.1f} s; "
        f"ratio {frame / file:.2f}; {(both.label_x != both.label_y).sum()} labels differ"
    )

    ours, theirs = [], []
    for _ in range(3 * TURNS):
        theirs.append(shell(f"{program} ingest file.db edges.tsv --replace").seconds)
        start = time.perf_counter()
        tvgraph.Store("frame.db").ingest(edges, replace=True)
        ours.append(time.perf_counter() - start)
    frame, file = statistics.median(ours), statistics.median(theirs)
    print(f"ingest alone: from the frame {frame:.1f} s; from the file {file:.1f} s; ratio {frame / file:.2f}")


if __name__ == "__main__":
    compare(sys.argv[1])
