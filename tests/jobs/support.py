"""Runs the program in a directory of its own, on made-up data."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np


class Job(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.here = Path(directory.name)
        self.random = np.random.default_rng(1)

    def write(self, name, header, rows):
        with open(self.here / name, "w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])

    def call(self, words):
        return subprocess.run([os.environ["TVGRAPH"], *words.split()], cwd=self.here, capture_output=True, text=True)

    def out(self, words):
        done = self.call(words)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.said = done.stderr
        self.warnings = [line for line in done.stderr.splitlines() if "warning:" in line]
        return done.stdout

    def summary(self, words):
        return json.loads(self.out(words + " --json"))

    def table(self, words):
        return list(csv.DictReader(self.out(words + " --format csv").splitlines()))

    def by_node(self, words, column, kind=str):
        """That column, where the nodes are 0, 1, 2, ..."""
        return np.array([kind(row[column]) for row in sorted(self.table(words), key=lambda row: int(row["node"]))])

    def refused(self, words, status, saying):
        done = self.call(words)
        self.assertEqual((done.returncode, done.stdout), (status, ""), done.stderr)
        self.assertIn(saying, done.stderr.splitlines()[-1])

    def link(self, classes, picks, wanted):
        """Each node picks others of the class wanted(its class), or of any where that is None."""
        members = {None: np.arange(len(classes)), **{k: np.flatnonzero(classes == k) for k in set(classes)}}
        edges = [(node, self.random.choice(members[wanted(k)])) for node, k in enumerate(classes) for _ in range(picks)]
        self.write("edges.csv", "source,target", edges)

    def loyal(self, share):
        return lambda own: own if self.random.random() < share else None

    def seed(self, labels, count):
        self.write("seeds.csv", "node,label", enumerate(labels[:count]))
        self.write("truth.csv", "node,label", enumerate(labels))

    def save(self, rows):
        np.save(self.here / "rows.npy", rows)
        return "--features rows.npy --first-id 0"


def average_precision(scores, truth):
    return np.mean([truth[scores >= score].mean() for score in scores[truth]])


def roc_auc(scores, truth):
    gaps = scores[truth, None] - scores[None, ~truth]
    return np.mean(gaps > 0) + np.mean(gaps == 0) / 2


def calibration_error(chances, outcomes):
    bins = np.minimum(chances * 5, 4).astype(int)
    return np.abs(np.bincount(bins, chances - outcomes)).sum() / len(chances)
