"""From vectors with no graph to their labels.

vector_tools.py does what takes NumPy, in a process of its own: a child's peak memory starts from its parent's.
"""

import json
import shlex
import sys
from typing import Any

from harness import HERE, PYTHON, Bench, Run, shell

TOOLS = shlex.quote(str(HERE / "vector_tools.py"))


def tool(words: str) -> Any:
    return json.loads(shell(f"{sys.executable} {TOOLS} {words}").output)


def beside_hnswlib(ingest: Run) -> None:
    if not PYTHON.exists():
        print("  hnswlib needs micromamba")
        return
    run = shell(f"{shlex.quote(str(PYTHON))} {TOOLS} hnsw")
    seconds, recall = run.json()
    print(f"  hnswlib's graph: {seconds:.1f} s, recall {recall:.3f}; ratio of ingest {ingest.seconds / seconds:.2f}")


def label(bench: Bench, title: str, flags: str = "") -> float:
    """Labels rows.npy from seeds.tsv, and returns the seconds that it took."""
    runs = {
        "ingest": bench.run(f"ingest vectors.db --replace --features rows.npy --first-id 0 {flags}"),
        "learn": bench.run(f"learn vectors.db --labels seeds.tsv {flags}"),
        "query": bench.all_labels("vectors.db", flags)[0],
    }
    seconds = sum(run.seconds for run in runs.values())
    accuracy = bench.run("evaluate vectors.db --truth truth.tsv --json").json()["accuracy"]
    bench.run("export vectors.db --output graph.csv")
    print(f"{title}: {seconds:.1f} s, {accuracy:.1%} right, recall {tool('recall'):.3f}")
    for name, run in runs.items():
        print(f"  {name} {run}")
    beside_hnswlib(runs["ingest"])
    return seconds


def vectors(bench: Bench) -> None:
    tool("fashion")
    ours = label(bench, "Fashion-MNIST")
    theirs, accuracy = tool("spreading")
    print(f"LabelSpreading: {theirs:.1f} s, {accuracy:.1%} right; ratio of the times {ours / theirs:.2f}")


def million_vectors(bench: Bench) -> None:
    seconds = []
    for rows in (100_000, 1_000_000):
        tool(f"blobs {rows}")
        seconds.append(label(bench, f"{rows:,} vectors of 128 numbers", "--memory 256M"))
    print(f"ratio of the times {seconds[1] / seconds[0]:.1f}")
