"""Whole jobs, beside the peers that do the same."""

import shlex
import shutil
import statistics
import sys
from pathlib import Path

from harness import Bench, shell, size_on_disk

HERE = Path(__file__).resolve().parent


def iterations(bench: Bench) -> None:
    parts = "rmat grid clusters threads streaming bandwidth"
    print(shell(f"{bench.program('tvgraph-bench')} {parts} --stores .").output, end="")


def streaming_24(bench: Bench) -> None:
    print(shell(f"{bench.program('tvgraph-bench')} streaming --scale 24 --turns 3 --stores .").output, end="")


def certificate(bench: Bench) -> None:
    """The accelerated method's schedule depends on its limit, so it is run afresh with ever more iterations."""
    bench.run(f"ingest tv.db {bench.rmat(18)}")
    learn = f"learn tv.db --labels {bench.rmat_seeds(18, 0)} --json --method"
    tv = bench.run(f"{learn} tv").json()
    print(
        f"tv, R-MAT scale 18: {tv['stopped']} at {tv['objective']:.6g} in {tv['iterations']} iterations, "
        f"{tv['seconds']:.2f} s"
    )
    limit = 1000
    while True:
        other = bench.run(f"{learn} nesterov-accelerated --iterations {limit}").json()
        reached = other["total_variation"] <= tv["objective"]
        if reached or other["seconds"] > 20 * tv["seconds"]:
            break
        limit *= 2
    print(
        f"  nesterov-accelerated: {other['total_variation']:.6g} in {limit} iterations, {other['seconds']:.1f} s; "
        f"ratio {'' if reached else 'under '}{tv['seconds'] / other['seconds']:.3f}"
    )
    shutil.rmtree("tv.db")


def kuzu(bench: Bench) -> None:
    edges = bench.rmat(22)
    peer = shell(f"node {shlex.quote(str(HERE / 'kuzu_copy.mjs'))} {edges}").json()
    ours = bench.run(f"ingest copy.db {edges}")
    size = size_on_disk(Path("copy.db"))
    print(
        f"ingest of 67 million lines: {ours}, {size / 2**20:.0f} MiB on disk\n"
        f"  Kuzu COPY of the edges alone: {peer['seconds']:.1f} s, {peer['bytes'] / 2**20:.0f} MiB; "
        f"ratios {ours.seconds / peer['seconds']:.2f} and {size / peer['bytes']:.2f}"
    )
    shutil.rmtree("copy.db")


def kuzu_call(bench: Bench) -> None:
    call = shell(f"node {shlex.quote(str(HERE / 'kuzu_call.mjs'))} {shlex.quote(str(bench.build))}").json()
    print(
        f"Kuzu, 5,000,000 edges, the default method: COPY TO {call['copy_to']:.1f} s; run {call['run']:.1f} s; "
        f"tvgraph_learn {call['call']:.1f} s; ratio {call['ratio']:.2f}"
    )


def networkx(bench: Bench) -> None:
    bench.run("generate clusters --clusters 10 --size 28572 --task classify --labels known.tsv > planted.tsv")
    peer = f"{shlex.quote(sys.executable)} {shlex.quote(str(HERE / 'networkx_harmonic.py'))}"
    for title, edges, seeds in (
        ("planted clusters", "planted.tsv", "known.tsv"),
        ("R-MAT", bench.rmat(16), bench.rmat_seeds(16, 10)),
    ):
        turns = [
            (
                bench.run(f"run {edges} --labels {seeds} > out.tsv").seconds,
                shell(f"{peer} {edges} {seeds} > out.tsv").seconds,
            )
            for _ in range(3)
        ]
        ours, theirs = (statistics.median(side) for side in zip(*turns))
        print(
            f"tvgraph run, 1 million edges, 10 classes, {title}: {ours:.2f} s; NetworkX {theirs:.2f} s; "
            f"ratio {ours / theirs:.2f}"
        )
