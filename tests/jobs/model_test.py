"""The kept model: nodes that come later, nodes that are only shown, and other graphs."""

import csv
import unittest

import numpy as np
from support import Job, roc_auc

OLD, ALL, SEEDS = 1300, 1500, 300


class Growing(Job):
    """Three classes, of which the last 200 nodes come after the learning."""

    def setUp(self):
        super().setUp()
        self.classes = self.random.integers(3, size=ALL)
        self.link(self.classes, 4, self.loyal(0.7))
        with open(self.here / "edges.csv") as file:
            edges = [tuple(map(int, row)) for row in list(csv.reader(file))[1:]]
        self.write("old.csv", "source,target", [edge for edge in edges if max(edge) < OLD])
        self.write("new.csv", "source,target", [edge for edge in edges if max(edge) >= OLD])
        signal = 1.2 * np.eye(3)[self.classes] + self.random.normal(size=(ALL, 3))
        rows = [(node, *signal[node].round(3), f"land{node % 5}") for node in range(ALL)]
        for name, part in (("old", rows[:OLD]), ("new", rows[OLD:]), ("all", rows)):
            self.write(f"{name}_rows.csv", "id,a,b,c,land", part)
        self.write("asked.csv", "node", [[node] for node in range(OLD, ALL)])
        self.seed(self.classes, SEEDS)

    def accuracy(self, words):
        return np.mean(self.by_node(words + " --nodes asked.csv", "label", int) == self.classes[OLD:])

    def test_new_nodes_are_labelled_as_well_as_by_learning_again_whether_stored_or_shown(self):
        for old, new in (("", ""), (" --features old_rows.csv", " --features new_rows.csv")):
            self.out("ingest db old.csv --replace" + old)
            self.out("learn db --labels seeds.csv")
            self.assertEqual(self.out("predict db --all --scores"), self.out("query db --all --scores"))
            before = self.summary("info db")["nodes"]
            shown = self.by_node("predict db --nodes asked.csv --scores --edges new.csv" + new, "score:1", float)
            self.assertEqual(self.summary("info db")["nodes"], before)

            self.out("ingest db new.csv --append" + new)
            stored = self.by_node("predict db --nodes asked.csv --scores", "score:1", float)
            np.testing.assert_allclose(shown, stored, atol=1e-5)
            kept = self.accuracy("predict db")
            self.out("learn db --labels seeds.csv")
            self.assertGreater(kept, max(0.9, self.accuracy("query db") - 0.03))

    def test_every_task_and_method_keeps_a_model(self):
        self.write("values.csv", "node,label", enumerate(self.classes[:SEEDS] + 0.5))
        self.write("tags.csv", "node,label", [(n, f"t{k}|t{(k + 1) % 3}") for n, k in enumerate(self.classes[:SEEDS])])
        self.write("ones.csv", "node", [[node] for node in np.flatnonzero(self.classes[:SEEDS] == 2)])
        self.out("ingest db old.csv")
        for how, column, wanted in (
            ("values.csv --task regress", "label", 2),
            ("values.csv --task regress --method lp", "label", 2),
            ("seeds.csv --method poisson-tv", "score:2", 2),
            ("tags.csv --task multilabel", "score:t0", 1),
            ("ones.csv", "score:positive", 2),
        ):
            self.out("learn db --labels " + how)
            scores = "" if column == "label" else " --scores"
            found = self.by_node("predict db --nodes asked.csv --edges new.csv" + scores, column, float)
            area = roc_auc(found, self.classes[OLD:] == wanted)
            self.assertGreater(1 - area if "tags" in how else area, 0.9, how)

    def export(self):
        self.out("ingest db old.csv --features old_rows.csv")
        self.out("learn db --labels seeds.csv")
        self.out("export db --format model --output kept.model")

    def test_an_exported_model_labels_another_graph_by_the_names_of_its_columns(self):
        self.export()
        with open(self.here / "all_rows.csv") as rows, open(self.here / "edges.csv") as edges:
            self.write("r.csv", "id,land,c,b,a", [(f"x{r[0]}", *r[:0:-1]) for r in list(csv.reader(rows))[:0:-1]])
            self.write("e.csv", "source,target", [(f"x{a}", f"x{b}") for a, b in list(csv.reader(edges))[1:]])
        self.out("ingest other e.csv --features r.csv")
        rows = self.table("predict other --model kept.model --all")
        self.assertEqual(len(rows), ALL)
        self.assertGreater(np.mean([int(row["label"]) == self.classes[int(row["node"][1:])] for row in rows]), 0.85)
        self.refused("predict other --all", 1, "no result")
        self.out("ingest bare e.csv")
        self.refused("predict bare --model kept.model --all", 1, "no such features")

    def test_shown_rows_that_do_not_fit_the_model_are_named_and_the_advice_is_safe(self):
        self.export()
        self.write("some.csv", "id,a,b,land", [("new", 1.5, 0.5, "land1")])
        self.out("predict db --features some.csv")
        self.assertIn('no column "c"', self.warnings[0])
        self.write("upper.csv", "id,A,B", [("new", 1.5, 0.5)])
        self.refused("predict db --features upper.csv", 1, "none of the columns")
        self.refused("predict db " + self.save(np.ones((2, 4))), 1, "model reads a table (give a table")

    def test_the_shares_of_the_classes_hold_for_rows_with_no_neighbour(self):
        self.write("shares.csv", "label,share", [(0, 18), (1, 1), (2, 1)])
        self.out("ingest db old.csv --features old_rows.csv")
        chances = []
        for flags in ("", " --class-shares shares.csv"):
            self.out("learn db --labels seeds.csv" + flags)
            chances.append(self.by_node("predict db --features new_rows.csv --scores", "score:0", float))
        plain, shifted = chances
        np.testing.assert_allclose(shifted, 18 * plain / (17 * plain + 1), atol=0.1)

    def test_a_bad_file_is_refused(self):
        self.export()
        whole = (self.here / "kept.model").read_bytes()
        for content, saying in (
            (whole[:-20], "damaged"),
            (whole[:200] + bytes([whole[200] ^ 1]) + whole[201:], "damaged"),
            (whole.replace(b"format 1\n", b"format 2\n", 1), "newer"),
            (b"node,label\n", "not a tvgraph model"),
            (b"", "not a tvgraph model"),
        ):
            (self.here / "bad.model").write_bytes(content)
            self.refused("predict db --model bad.model --all", 1, saying)

    def test_learning_again_owes_nothing_to_the_earlier_result(self):
        self.out("ingest db old.csv")
        self.out("learn db --labels seeds.csv")
        self.out("ingest db new.csv --append")
        self.seed(np.where(np.arange(ALL) < 10, 0, self.classes), SEEDS)
        self.out("learn db --labels seeds.csv")
        self.out("learn db --labels seeds.csv --name first --fresh")
        self.assertEqual(self.out("query db --all --scores"), self.out("query db --all --scores --name first"))


class Columns(Job):
    def accuracy(self, labels, seeds):
        self.seed(labels, seeds)
        self.out("ingest db edges.csv --features rows.csv --replace")
        self.out("learn db --labels seeds.csv")
        return np.mean(self.by_node("query db --all", "label")[seeds:] == labels[seeds:])

    def setUp(self):
        super().setUp()
        self.link(np.zeros(1500, int), 2, self.loyal(0))

    def test_trees_see_one_column_among_many(self):
        x = self.random.normal(size=(1500, 70)).round(3)
        self.write("rows.csv", "id," + ",".join(f"f{j}" for j in range(70)), [(n, *row) for n, row in enumerate(x)])
        self.assertGreater(self.accuracy(np.where(abs(x[:, 66]) > 1, "odd", "usual"), 600), 0.95)

    def test_punctuation_and_emoji_are_words(self):
        signs = self.random.choice(["?", "!", "\U0001f600"], 1500)
        words = [" ".join(f"w{k}" for k in self.random.integers(300, size=6)) for _ in signs]
        self.write("rows.csv", "id,text", [(n, words[n] + signs[n]) for n in range(1500)])
        self.assertGreater(self.accuracy(np.array([f"c{ord(sign)}" for sign in signs]), 300), 0.98)

    def test_a_column_that_is_left_out_as_a_leak_can_be_kept(self):
        labels = self.random.choice(["a", "b"], 1500)
        rows = [(n, round(self.random.normal(), 3), labels[n] if n < 300 else "") for n in range(1500)]
        self.write("rows.csv", "id,noise,verdict", rows)
        self.accuracy(labels, 300)
        self.out("learn db --labels seeds.csv")
        self.assertIn("--keep-columns verdict", self.said)
        self.assertLess(self.summary("learn db --labels seeds.csv")["estimated_accuracy"], 0.6)
        self.assertEqual(self.summary("learn db --labels seeds.csv --keep-columns verdict")["estimated_accuracy"], 1)
        self.refused("learn db --labels seeds.csv --keep-columns verdikt", 1, 'no column "verdikt"')


if __name__ == "__main__":
    unittest.main()
