"""Graphs larger than the memory budget."""

import shutil
import statistics
from pathlib import Path

from harness import Bench, shell


def within_least_budget(bench: Bench, title: str, edges: str, seeds: str, methods: list[str]) -> None:
    print(f"{title}, under --memory 128M and then without a limit")
    budgets = {"tight.db": "--memory 128M", "free.db": ""}
    print("  ingest:", "; ".join(str(bench.run(f"ingest {db} {edges} {flag}")) for db, flag in budgets.items()))
    for method in methods:
        runs = [bench.run(f"learn {db} --labels {seeds} --method {method} {flag}") for db, flag in budgets.items()]
        (query, tight), (_, free) = (bench.all_labels(db, flag) for db, flag in budgets.items())
        print(f"  {method}: {runs[0]}; {runs[1]}; query --all {query};", "same table" if tight == free else "DIFFERENT")
    print("  check:", bench.run("check tight.db --memory 128M"))
    for db in budgets:
        shutil.rmtree(db)


def budget_rmat(bench: Bench) -> None:
    methods = ["auto --iterations 5", "tv --iterations 10", "nesterov --iterations 10", "lp --iterations 10"]
    within_least_budget(bench, "R-MAT scale 22", bench.rmat(22), bench.rmat_seeds(22, 2), methods)


def budget_classes(bench: Bench) -> None:
    bench.run("generate clusters --clusters 100 --size 10000 --task classify --labels classes.tsv > clusters.tsv")
    methods = ["auto --iterations 2", "tv --iterations 2", "lp --iterations 3"]
    within_least_budget(bench, "1 million nodes, 100 classes", "clusters.tsv", "classes.tsv", methods)


def budget_star(bench: Bench) -> None:
    shell("seq -f 'hub,leaf%.0f' 40000000 > star.csv")
    Path("star-seeds.csv").write_text("node,label\nleaf1,0.5\nleaf2,1.5\nleaf40000000,4\n")
    methods = ["tv --iterations 2", "lp --iterations 3"]
    within_least_budget(bench, "A star with 40 million leaves", "star.csv", "star-seeds.csv", methods)
    Path("star.csv").unlink()


def scaling(bench: Bench) -> None:
    print("R-MAT, nanoseconds an arc")
    for scale in (20, 22, 24):
        ingest = bench.run(f"ingest scale.db {bench.rmat(scale)} --json").json()
        learn = f"learn scale.db --labels {bench.rmat_seeds(scale, 0)} --json --method"
        per_arc = 1e9 / (2 * ingest["edges"])
        figures = [f"ingest {ingest['seconds'] * per_arc:.1f}"]
        steps = 10 << (24 - scale)
        for method in ("lp", "nesterov"):
            short, long = (bench.run(f"{learn} {method} --iterations {n}").seconds for n in (2, 2 + steps))
            figures.append(f"an iteration of {method} {(long - short) / steps * per_arc:.2f}")
        print(f"  scale {scale}:", ", ".join(figures), f"(one-node query: {query_times(bench, 'scale.db')})")
        shutil.rmtree("scale.db")
    Path(bench.rmat(24)).unlink()


def query_times(bench: Bench, store: str) -> str:
    node = shell(f"{bench.tvgraph} query {store} --all | head -n 100000 | tail -n 1").output.split()[0]
    shell(f"sync; for file in {store}/*; do dd if=$file iflag=nocache count=0; done")
    cold, *warm = (bench.run(f"query {store} {node}").seconds for _ in range(10))
    return f"{1000 * cold:.0f} ms cold, {1000 * statistics.median(warm):.0f} ms warm"


def query(bench: Bench) -> None:
    bench.run(f"ingest query.db {bench.rmat(22)}")
    bench.run(f"learn query.db --labels {bench.rmat_seeds(22, 0)} --method lp --iterations 2")
    start = statistics.median(bench.run("--version").seconds for _ in range(9))
    print(f"a one-node query, R-MAT scale 22: {query_times(bench, 'query.db')}; --version alone {1000 * start:.0f} ms")
    shutil.rmtree("query.db")
