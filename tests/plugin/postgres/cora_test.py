"""A real graph, which lies beside the checkout, gets the labels that the command line gives it."""

import gzip
import unittest

from support import ROOT, Case, cli, table

SHARED = ROOT.parent / "shared"
EDGES, SEEDS, TEST = (SHARED / "data/cora" / name for name in ("edges.tsv", "train.tsv", "test.tsv"))
WORDS = SHARED / "tasks/features/cora/features.svm.gz"


@unittest.skipUnless(EDGES.exists() and WORDS.exists(), "the reference material is absent")
class Cora(Case):
    def load(self, name, columns, path):
        self.db.rows(f"CREATE TABLE {name} ({columns})")
        with open(path) as file:
            self.db.connection.cursor().copy_expert(f"COPY {name} FROM STDIN", file)

    def compare(self, flags, features, least_accuracy):
        self.load("cites", "a int, b int", EDGES)
        self.load("topic", "id int, topic text", SEEDS)
        expected = {row["node"]: row["label"] or None for row in table(cli("run", EDGES, "--labels", SEEDS, *flags))}
        labels = self.db.labels("TABLE cites", "TABLE topic", features=features)
        self.assertEqual(len(labels), 2708)
        self.assertEqual([node for node in labels if labels[node] != expected[node]], [])
        right = [labels[node] == label for node, label in map(str.split, TEST.read_text().splitlines())]
        print(f"Cora {'with' if features else 'without'} features: {sum(right) / len(right):.1%} right")
        self.assertGreater(sum(right) / len(right), least_accuracy)

    def test_without_features(self):
        self.compare([], None, 0.7)

    def test_with_features(self):
        with gzip.open(WORDS, "rt") as file:
            papers = [(node, dict(word.split(":") for word in words)) for node, *words in map(str.split, file)]
        vocabulary = sorted({word for _, words in papers for word in words}, key=int)
        rows = [(node, [words.get(word, "0") for word in vocabulary]) for node, words in papers]
        files = self.scratch()
        (files / "words.csv").write_text(
            "id;words\n" + "".join(f"{node};[{','.join(values)}]\n" for node, values in rows)
        )
        (files / "arrays.tsv").write_text("".join(f"{node}\t{{{','.join(values)}}}\n" for node, values in rows))
        self.load("paper", "id int, words real[]", files / "arrays.tsv")
        self.compare(["--features", files / "words.csv"], "TABLE paper", 0.78)
