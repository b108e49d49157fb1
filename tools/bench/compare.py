"""Runs the benchmarks of docs/internals/benchmarks.md. `./dev bench` builds what they need and calls this."""

import argparse
import io
import sys
import tempfile
from pathlib import Path

import budgets
import frames
import jobs
import one_request
import peers
import postgres
import ranks
import tables
import vectors
from harness import Bench

USUAL = (
    jobs.jobs,
    jobs.jobs_with_features,
    peers.iterations,
    peers.certificate,
    peers.kuzu,
    peers.networkx,
    budgets.query,
    ranks.rank_speed,
    postgres.postgres_call,
    peers.kuzu_call,
    frames.frames,
    vectors.vectors,
    tables.database,
    one_request.one_request,
)
ON_REQUEST = (
    budgets.budget_rmat,
    budgets.budget_classes,
    budgets.budget_star,
    budgets.scaling,
    jobs.million_with_features,
    jobs.long_paths,
    jobs.billion,
    peers.streaming_24,
    ranks.rank_traffic,
    tables.large_database,
    vectors.million_vectors,
)


def main() -> None:
    parts = {part.__name__.replace("_", "-"): part for part in USUAL + ON_REQUEST}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build directory, which also takes the scratch files")
    parser.add_argument("part", nargs="*", help=f"any of {', '.join(parts)}; by default the first {len(USUAL)}")
    arguments = parser.parse_args()
    for name in arguments.part:
        if name not in parts:
            parser.error(f"there is no benchmark {name}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory(dir=arguments.build.resolve()) as scratch:
        bench = Bench(arguments.build, Path(scratch))
        for part in [parts[name] for name in arguments.part] or USUAL:
            part(bench)


if __name__ == "__main__":
    main()
