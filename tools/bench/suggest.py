#!/usr/bin/env python3
"""Compare the labels that `tvgraph suggest` asks for with as many random ones.

Each folder of DATA_DIR holds edges.tsv and truth.tsv. From three seeds a class, each round asks for COUNT nodes and
learns again. The score is the accuracy in % on all the nodes that are not seeds, averaged over the trials.
"""

import argparse
import collections
import json
import random
import statistics
import subprocess
import tempfile
from pathlib import Path

ROUNDS = 5
SEEDS_A_CLASS = 3
MOST_CLASSES = 100  # a folder with more labels than this holds real values


class Graph:
    def __init__(self, tvgraph: str, folder: Path, scratch: Path) -> None:
        self.tvgraph, self.folder, self.store, self.labels = tvgraph, folder, scratch / "db", scratch / "seeds.tsv"
        nodes = {node for line in (folder / "edges.tsv").read_text().splitlines() for node in line.split("\t")[:2]}
        rows = (line.split("\t") for line in (folder / "truth.tsv").read_text().splitlines())
        self.truth = {node: label for node, label in rows if node in nodes}

    def run(self, command: str, *words: object) -> str:
        line = [self.tvgraph, command, str(self.store), *map(str, words), "--threads", "1"]
        return subprocess.run(line, capture_output=True, text=True, check=True).stdout

    def learn(self, seeds: list[str]) -> None:
        self.labels.write_text("node\tlabel\n" + "".join(f"{node}\t{self.truth[node]}\n" for node in seeds))
        self.run("learn", "--labels", self.labels)

    def score(self, seeds: list[str]) -> float:
        self.learn(seeds)
        return 100 * float(json.loads(self.run("evaluate", "--truth", self.folder / "truth.tsv", "--json"))["accuracy"])

    def trial(self, chance: random.Random, count: int) -> tuple[float, float]:
        """The scores with random labels, and with suggested ones."""
        taken: collections.Counter[str] = collections.Counter()
        seeds = []
        for node in chance.sample(sorted(self.truth), len(self.truth)):
            taken[self.truth[node]] += 1
            if taken[self.truth[node]] <= SEEDS_A_CLASS:
                seeds.append(node)
        at_random = self.score(seeds + chance.sample(sorted(self.truth.keys() - set(seeds)), ROUNDS * count))
        for _ in range(ROUNDS):
            self.learn(seeds)
            asked = json.loads(self.run("suggest", "--count", count, "--json"))["rows"]
            seeds += [row["node"] for row in asked if row["node"] in self.truth]
        return at_random, self.score(seeds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tvgraph")
    parser.add_argument("data", type=Path, metavar="DATA_DIR")
    parser.add_argument("--count", type=int, default=10)
    parser.add_argument("--trials", type=int, default=8)
    args = parser.parse_args()
    gains = []
    print("graph\trandom\tsuggest\tgain")
    for folder in sorted(path.parent for path in args.data.glob("*/truth.tsv")):
        with tempfile.TemporaryDirectory() as scratch:
            graph = Graph(args.tvgraph, folder, Path(scratch))
            if len(set(graph.truth.values())) > MOST_CLASSES:
                continue
            graph.run("ingest", folder / "edges.tsv")
            trials = [graph.trial(random.Random(f"{folder.name} {i}"), args.count) for i in range(args.trials)]
        at_random, suggested = (statistics.fmean(scores) for scores in zip(*trials))
        gains.append(suggested - at_random)
        print(f"{folder.name}\t{at_random:.1f}\t{suggested:.1f}\t{gains[-1]:+.1f}", flush=True)
    print(f"mean gain {statistics.fmean(gains):+.2f}")


if __name__ == "__main__":
    main()
