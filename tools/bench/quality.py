#!/usr/bin/env python3
"""Measure the quality of tvgraph's labels, for docs/guide/accuracy.md.

DATA holds a folder for each labelled graph, with edges.tsv (source, target, perhaps a weight) and truth.tsv (node,
label). Seeds are a random 5% of the labelled nodes, and scores are over the other nodes that a seed reaches.
"""

import argparse
import json
import random
import statistics
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

Labels = dict[str, str]

SEED_SHARE = 0.05
WRONG_SHARE = 0.2
MOST_CLASSES = 100  # more distinct labels than this are real values
BINS = 15


def read_labels(path: Path) -> Labels:
    return {node: label for node, label in (line.split("\t") for line in path.read_text().splitlines())}


def print_row(*cells: object) -> None:
    print(*(f"{cell:.3g}" if isinstance(cell, float) else cell for cell in cells), sep="\t", flush=True)


class Bench:
    def __init__(self, program: Path, data: Path, trials: int, scratch: Path) -> None:
        self.program, self.data, self.trials, self.scratch = program, data, trials, scratch
        self.store = scratch / "store"

    def run(self, *words: object) -> str:
        done = subprocess.run([self.program, *map(str, words)], capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr.strip())
        return done.stdout

    def ingest(self, edges: Path) -> None:
        self.run("ingest", self.store, edges, "--replace")

    def learn(self, seeds: Labels | Path, *flags: object) -> Any:
        if isinstance(seeds, dict):
            text = "".join(f"{node}\t{label}\n" for node, label in seeds.items())
            seeds = self.scratch / "seeds.tsv"
            seeds.write_text("node\tlabel\n" + text)
        return json.loads(self.run("learn", self.store, "--labels", seeds, "--fresh", "--json", *flags))

    def query(self, which: str) -> list[list[str]]:
        return [line.split("\t") for line in self.run("query", self.store, which).splitlines()[1:]]

    def outcomes(self, truth: Labels) -> list[tuple[float, bool]]:
        """The confidence of each learned label, and whether it is right."""
        return [
            (float(confidence), label == truth[node])
            for node, label, confidence, status in self.query("--all")
            if status == "learned" and node in truth
        ]

    def accuracy(self, truth: Labels) -> float:
        return 100 * statistics.fmean(right for _, right in self.outcomes(truth))

    def graphs(self, values: bool = False) -> Iterator[tuple[str, Labels]]:
        """Ingests each graph of classes in turn, and with `values` the others too."""
        for path in sorted(self.data.glob("*/truth.tsv")):
            truth = read_labels(path)
            if values or len(set(truth.values())) <= MOST_CLASSES:
                self.ingest(path.with_name("edges.tsv"))
                yield path.parent.name, truth

    def draws(self, truth: Labels) -> Iterator[Labels]:
        for trial in range(self.trials):
            yield {node: truth[node] for node in random.Random(trial).sample(list(truth), int(SEED_SHARE * len(truth)))}


def calibration_error(outcomes: list[tuple[float, bool]]) -> float:
    excess = [0.0] * BINS
    for confidence, right in outcomes:
        excess[min(int(confidence * BINS), BINS - 1)] += confidence - right
    return sum(abs(gap) for gap in excess) / len(outcomes)


def print_means(name: str, rows: list[list[float]]) -> list[float]:
    means = [statistics.fmean(column) for column in zip(*rows)]
    print_row(name, *means)
    return means


def calibration(bench: Bench) -> None:
    print_row("graph", "calibration error", "accuracy", "estimate", "estimate's error")
    graphs = []
    for name, truth in bench.graphs():
        rows = []
        for seeds in bench.draws(truth):
            estimate = 100 * bench.learn(seeds).get("estimated_accuracy", float("nan"))
            accuracy = bench.accuracy(truth)
            rows.append([calibration_error(bench.outcomes(truth)), accuracy, estimate, abs(estimate - accuracy)])
        graphs.append(print_means(name, rows))
    print_means("mean", graphs)


def noise(bench: Bench) -> None:
    print_row("graph", "auto, clean", "auto", "loss", "--epsilon 0.45", "lp", "% of wrong listed", "% of right listed")
    graphs = []
    for name, truth in bench.graphs():
        rows = []
        classes = sorted(set(truth.values()))
        for trial, clean in enumerate(bench.draws(truth)):
            draw = random.Random(trial)
            wrong = draw.sample(list(clean), int(WRONG_SHARE * len(clean)))
            noisy = clean | {node: draw.choice([c for c in classes if c != clean[node]]) for node in wrong}
            scores = []
            for seeds, flags in (clean, ""), (noisy, "--epsilon 0.45"), (noisy, "--method lp"), (noisy, ""):
                bench.learn(seeds, *flags.split())
                scores.append(bench.accuracy(truth))
            before, released, lp, after = scores
            listed = {row[0] for row in bench.query("--contradicted")}
            found = len(listed.intersection(wrong))
            listing = [100 * found / len(wrong), 100 * (len(listed) - found) / (len(clean) - len(wrong))]
            rows.append([before, after, before - after, released, lp, *listing])
        graphs.append(print_means(name, rows))
    print_means("mean", graphs)


def cost(bench: Bench) -> None:
    print_row("graph", "poisson-tv ms", "auto ms", "ratio", "poisson-tv iterations", "auto iterations", "ratio")
    for name, truth in bench.graphs(values=True):
        rows = []
        for seeds in bench.draws(truth):
            one, auto = (bench.learn(seeds, "--method", method) for method in ("poisson-tv", "auto"))
            times = [1000 * one["seconds"], 1000 * auto["seconds"], auto["seconds"] / one["seconds"]]
            rows.append([*times, one["iterations"], auto["iterations"], auto["iterations"] / one["iterations"]])
        print_means(name, rows)


def fewest(suffices: Callable[[int], bool], start: int) -> int:
    """The least number of iterations that suffices, to within 5%."""
    low, high = 0, start
    while not suffices(high):
        low, high = high, 2 * high
    while high - low > max(1, high // 20):
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high


def iterations(bench: Bench) -> None:
    print_row("graph", "tv", "nesterov-accelerated", "ratio")
    for name in "cora", "lastfm_asia":
        bench.ingest(bench.data / name / "edges.tsv")
        seeds = next(bench.draws(read_labels(bench.data / name / "truth.tsv")))
        goal = 1.001 * bench.learn(seeds, "--method", "tv", "--tolerance", 5e-5)["lower_bound"]

        def reaches(method: str, limit: int, seeds: Labels = seeds, goal: float = goal) -> bool:
            return bool(bench.learn(seeds, "--method", method, "--iterations", limit)["total_variation"] <= goal)

        ours = fewest(lambda limit: reaches("tv", limit), 200)
        published = fewest(lambda limit: reaches("nesterov-accelerated", limit), 2000)
        print_row(name, ours, published, ours / published)


def main() -> None:
    measures = {measure.__name__: measure for measure in (calibration, noise, cost, iterations)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tvgraph", type=Path)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--trials", type=int, default=5, help="draws of the seeds (default: 5)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measures[args.measure](Bench(args.tvgraph.resolve(), args.data, args.trials, Path(scratch)))


if __name__ == "__main__":
    main()
