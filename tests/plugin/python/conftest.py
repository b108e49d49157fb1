import csv
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[3]
PROGRAM = Path(os.environ["TVGRAPH_BUILD"], "tvgraph")

# Two triangles with a bridge from 2 to 3.
PAIRS = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (2, 3)]
KNOWN = {0: "red", 5: "blue"}
SPLIT = dict(enumerate(["red"] * 3 + ["blue"] * 3))


@pytest.fixture(autouse=True)
def in_a_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def call(*words, **environment):
    return subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, env=os.environ | environment)


def cli(*words):
    done = call(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def cli_rows(*words):
    return list(csv.DictReader(cli(*words, "--format", "csv").splitlines()))


def cli_labels(*words):
    return {row["node"]: row["label"] or None for row in cli_rows(*words)}


def as_text(labels):
    return {str(node): None if label is None else str(label) for node, label in labels.items()}


def write(path, header, rows):
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return path


def start_python(code):
    environment = os.environ | {"PYTHONPATH": str(ROOT / "plugin/python")}
    pipe = subprocess.PIPE
    return subprocess.Popen([sys.executable, "-c", code], env=environment, stdout=pipe, stderr=pipe, text=True)


def in_new_python(code):
    process = start_python(code)
    printed, errors = process.communicate()
    assert process.returncode == 0, errors
    return printed


def planted(nodes=600):
    """Edges, the class of each node among three, and features that hint at it."""
    random = np.random.default_rng(1)
    classes = np.arange(nodes) % 3
    source, target = np.repeat(np.arange(nodes), 4), random.integers(nodes, size=4 * nodes)
    target = np.where(random.random(4 * nodes) < 0.7, target - target % 3 + source % 3, target)
    edges = np.unique(np.sort(np.column_stack([source, target])[source != target]), axis=0)
    return edges, classes, (random.normal(size=(nodes, 5)) + 2 * np.eye(5)[classes]).astype(np.float32)
