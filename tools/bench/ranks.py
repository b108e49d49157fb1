"""tvgraph-mpi, with all its ranks on this machine."""

import os
import shutil
from collections.abc import Iterator
from typing import Any

from harness import Bench, shell


def stores(bench: Bench) -> Iterator[tuple[str, str]]:
    """Makes ranks.db from each graph in turn, and yields its title and its seeds."""
    bench.run(
        f"generate clusters --clusters 10 --size 400000 --labels planted-seeds.tsv | {bench.tvgraph} ingest ranks.db -"
    )
    yield "planted clusters", "planted-seeds.tsv"
    bench.run(f"ingest ranks.db {bench.rmat(22)} --replace")
    yield "R-MAT scale 22", bench.rmat_seeds(22, 0)
    shutil.rmtree("ranks.db")


def nesterov(bench: Bench, ranks: int, seeds: str, flags: str) -> Any:
    as_root = "--allow-run-as-root" if os.geteuid() == 0 else ""
    return shell(
        f"mpirun {as_root} --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo -n {ranks} "
        f"{bench.program('tvgraph-mpi')} learn ranks.db --labels {seeds} --method nesterov --threads 1 "
        f"--checkpoint-seconds inf --json {flags}"
    ).json()


def rank_speed(bench: Bench) -> None:
    for title, seeds in stores(bench):
        runs = {ranks: [nesterov(bench, ranks, seeds, f"--iterations {n}") for n in (1, 151)] for ranks in (1, 2)}
        whole = [long["seconds"] for _, long in runs.values()]
        each = [(long["seconds"] - short["seconds"]) / 150 for short, long in runs.values()]
        print(
            f"nesterov, {title}, 1 rank and 2: {1000 * each[0]:.0f} and {1000 * each[1]:.0f} ms an iteration, "
            f"ratio {each[0] / each[1]:.2f}; {whole[0]:.1f} and {whole[1]:.1f} s for 151 with the set-up, "
            f"ratio {whole[0] / whole[1]:.2f}"
        )


def rank_traffic(bench: Bench) -> None:
    """A run of one iteration exchanges three fields of equal size: x and s, and then the result."""
    for title, seeds in stores(bench):
        print(f"nesterov, {title}: MB an iteration from all ranks, from the busiest one; the largest rank's MiB")
        for split, counts in (("arcs", (2, 4, 8, 16, 64)), ("modulo", (2, 4, 8, 16))):
            for ranks in counts:
                run = nesterov(bench, ranks, seeds, f"--iterations 1 --memory 1G --split {split}")
                total, most = (2 / 3 * run[key] / 1e6 for key in ("bytes_exchanged", "most_bytes_sent"))
                print(f"  {split}, {ranks} ranks: {total:.3g}, {most:.3g}; {run['peak_memory'] / 2**20:.0f}")
