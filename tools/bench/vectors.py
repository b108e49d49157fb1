"""From vectors with no graph to their labels.

vector_tools.py does what takes NumPy, in a process of its own: a child's peak memory starts from its parent's.
"""

import json
import shlex
import sys
from pathlib import Path
from typing import Any

from harness import Bench, shell

TOOLS = f"{sys.executable} {shlex.quote(str(Path(__file__).resolve().with_name('vector_tools.py')))}"


def tool(words: str) -> Any:
    return json.loads(shell(f"{TOOLS} {words}").output)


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
