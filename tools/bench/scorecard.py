#!/usr/bin/env python3
"""Rerun the scorecards of docs/guide/accuracy.md, which describes the data. Needs pandas and scikit-learn."""

import argparse
import io
import json
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import pandas as pd
from sklearn import metrics

DRAWS = 3
SUITE_METRICS = {
    "values": "r2",
    "rare": "average_precision",
    "positives": "average_precision",
    "multilabel": "precision_at_k",
}
TASKS = {"r2": "regress", "precision_at_k": "multilabel", "micro_f1": "multilabel"}


@dataclass
class Split:
    cell: str
    seeds: pd.DataFrame
    test: pd.DataFrame


def read_table(source: Path | io.StringIO) -> pd.DataFrame:
    return pd.read_csv(source, sep="\t", dtype=str, keep_default_na=False)


def rarest(truth: pd.DataFrame) -> str:
    return str(truth.label.value_counts().sort_index().idxmin())


def given_splits(folder: Path) -> Iterator[Split]:
    truth = read_table(folder / "truth.tsv.gz")
    roles = truth.filter(regex="^split")
    rows = truth.drop(columns=roles.columns)
    for _, role in roles.items():
        yield Split("", rows[role == "seed"], rows[role == "test"])


def drawn_splits(folder: Path, rate: str) -> Iterator[Split]:
    """A rate is like "20%", "5/class" or "10 seeds". Hashes order the nodes, so that any tool can draw the same."""
    truth = pd.read_csv(folder / "truth.tsv", sep="\t", dtype=str, keep_default_na=False, names=["node", "label"])
    nodes = truth.drop_duplicates("node")
    count = int("".join(filter(str.isdigit, rate)))
    for draw in range(DRAWS):
        hashes = [sha256(f"{rate}:{draw}:{node}".encode()).hexdigest() for node in nodes.node]
        order = nodes.assign(hash=hashes).sort_values("hash")
        if rate.endswith("%"):
            chosen = order.head(len(order) * count // 100)
        else:
            eligible = order if rate.endswith("/class") else order[order.label == rarest(nodes)]
            chosen = eligible.groupby("label").head(count)
        is_seed = truth.node.isin(chosen.node)
        yield Split(rate, truth[is_seed], truth[~is_seed])


def score(metric: str, split: Split, found: pd.DataFrame) -> float:
    """`found` has a row for each row of the test. A node with no answer counts as wrong, or as the seeds' mean."""
    truth = split.test.reset_index(drop=True)
    scores = found.filter(like="score:").apply(pd.to_numeric).fillna(0).rename(columns=lambda name: name[6:])
    if metric == "accuracy":
        return float(metrics.accuracy_score(truth.label, found.label))
    if metric == "r2":
        values = pd.to_numeric(found.label).fillna(split.seeds.label.astype(float).mean())
        return float(metrics.r2_score(truth.label.astype(float), values))
    if metric == "precision_at_k":
        ranks = scores.sort_index(axis=1).rank(axis=1, ascending=False, method="first")
        sizes = truth.groupby("node").label.transform("size")
        return statistics.fmean(label in ranks and ranks.at[i, label] <= sizes[i] for i, label in truth.label.items())
    if metric == "micro_f1":
        given = found.label.str.split("|")
        hits = sum(label in labels for label, labels in zip(truth.label, given, strict=True))
        return float(2 * hits / (len(truth) + given[~truth.node.duplicated()].map(len).sum()))
    wanted = rarest(pd.concat([split.seeds, truth]))
    measure = metrics.average_precision_score if metric == "average_precision" else metrics.roc_auc_score
    return float(measure(truth.label == wanted, scores[wanted]))


class DataSet:
    def __init__(self, program: Path, folder: Path, scratch: Path) -> None:
        self.program, self.folder, self.scratch = program, folder, scratch
        self.peers = read_table(folder / "peers.tsv")
        if (folder / "task.json").exists():
            task = json.loads((folder / "task.json").read_text())
            self.metric, inputs = task["metric"], task["ingest"]
            self.splits = list(given_splits(folder))
            self.peers["rate"] = ""
        else:
            self.metric = SUITE_METRICS.get(folder.parent.name, "accuracy")
            inputs = [*folder.glob("edges.*"), *(f"--features={path}" for path in folder.glob("features.*"))]
            self.splits = [split for rate in self.peers.rate.unique() for split in drawn_splits(folder, rate)]
        self.run("ingest", "--replace", *inputs)

    def run(self, command: str, *words: object) -> str:
        line = [str(word) for word in (self.program, command, self.scratch / "store", *words)]
        done = subprocess.run(line, cwd=self.folder, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr.strip())
        return done.stdout

    def saved(self, rows: pd.DataFrame) -> Path:
        rows.to_csv(self.scratch / "rows.tsv", sep="\t", index=False)
        return self.scratch / "rows.tsv"

    def answers(self, split: Split) -> pd.DataFrame:
        times = ["--time-column", "time"] if "time" in split.seeds else []
        self.run("learn", "--labels", self.saved(split.seeds), "--task", TASKS.get(self.metric, "classify"), *times)
        scores = [] if self.metric == "r2" else ["--scores"]
        if times:
            asked = self.saved(split.test.drop(columns="label"))
            return read_table(io.StringIO(self.run("predict", "--nodes", asked, *scores, *times)))
        rows = read_table(io.StringIO(self.run("query", "--all", *scores)))
        return rows.set_index("node").reindex(split.test.node, fill_value="").reset_index()

    def cells(self) -> Iterator[tuple[str, float, str, float]]:
        """Each one's name and score, and its best peer with its score."""
        for cell, peers in self.peers.groupby("rate", sort=False):
            ours = [score(self.metric, split, self.answers(split)) for split in self.splits if split.cell == cell]
            best = peers.loc[peers.score.astype(float).idxmax()]
            yield str(cell), 100 * statistics.fmean(ours), best.peer, float(best.score)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("only", nargs="*", help="names of suites or of data sets; by default all")
    arguments = parser.parse_args()
    margins = []
    with tempfile.TemporaryDirectory() as scratch:
        for peers in sorted(arguments.data.resolve().glob("*/*/peers.tsv")):
            names = peers.parts[-3:-1]
            if arguments.only and set(names).isdisjoint(arguments.only):
                continue
            for cell, ours, peer, theirs in DataSet(arguments.program.resolve(), peers.parent, Path(scratch)).cells():
                margins.append(ours - theirs)
                print(*names, cell, f"{ours:.1f}", peer, f"{margins[-1]:+.1f}", sep="\t", flush=True)
    if not margins:
        raise SystemExit(f"{arguments.data} has no such data set")
    mean, median = statistics.fmean(margins), statistics.median(margins)
    print(f"{len(margins)} margins: mean {mean:+.2f}, median {median:+.2f}, worst {min(margins):+.2f}")


if __name__ == "__main__":
    main()
