"""auto on data that is more than edges between like nodes."""

import unittest

import numpy as np
from support import Job


class Features(Job):
    def setUp(self):
        super().setUp()
        self.classes = self.random.integers(2, size=500)
        self.seed(self.classes, 45)

    def accuracy(self):
        return self.summary("evaluate db --truth truth.csv")["accuracy"]

    def weights(self, flags=""):
        summary = self.summary("learn db --labels seeds.csv " + flags)
        return {each["name"]: each["weight"] for each in summary.get("evidence", [])}

    def ingest_informative_rows(self):
        """Returns what the best rule on those rows gets right."""
        rows = self.random.normal(size=(500, 3))
        rows[:, 0] += 2.5 * self.classes
        self.out("ingest db edges.csv " + self.save(rows))
        return np.mean((rows[:, 0] > 1.25) == self.classes)

    def test_features_decide_where_the_edges_are_random(self):
        self.link(self.classes, 3, self.loyal(0))
        best = self.ingest_informative_rows()
        weights = self.weights()
        self.assertGreater(self.accuracy(), best - 0.06)
        self.assertAlmostEqual(sum(weights.values()), 1)
        self.assertGreater(weights["features"], 2 * weights.get("diffusion", 0))
        self.assertNotIn("features", self.weights("--no-features"))
        self.assertLess(self.accuracy(), 0.62)
        self.out("learn db --labels seeds.csv --method lp --iterations 3")
        self.assertIn("uses the edges alone", self.said)

    def test_features_and_edges_together_beat_either(self):
        self.link(self.classes, 3, self.loyal(0.6))
        features_alone = self.ingest_informative_rows()
        self.weights("--no-features")
        edges_alone = self.accuracy()
        self.weights()
        self.assertGreater(self.accuracy(), max(features_alone, edges_alone) + 0.02)

    def test_features_of_pure_noise_cost_little(self):
        self.link(self.classes, 4, self.loyal(0.85))
        self.out("ingest db edges.csv " + self.save(self.random.normal(size=(500, 8))))
        self.weights()
        self.assertGreater(self.accuracy(), 0.96)

    def test_a_bipartite_graph_needs_no_features(self):
        self.link(self.classes, 4, lambda own: 1 - own)
        self.seed(self.classes, 100)
        self.out("ingest db edges.csv")
        self.assertIn("linked nodes tend to differ", self.out("learn db --labels seeds.csv") + self.said)
        self.assertGreater(self.accuracy(), 0.97)
        self.assertEqual(self.table("query db --contradicted"), [])

    def test_values_follow_the_features_of_the_neighbours(self):
        self.link(self.classes, 2, self.loyal(0))
        ends = np.loadtxt(self.here / "edges.csv", int, delimiter=",", skiprows=1)
        linked = np.zeros((500, 500))
        linked[ends[:, 0], ends[:, 1]] = linked[ends[:, 1], ends[:, 0]] = 1
        np.fill_diagonal(linked, 0)
        rows = self.random.normal(size=(500, 2))
        self.seed(100 + rows[:, 0] - 3 * linked @ rows[:, 1] / linked.sum(1), 45)
        self.out("ingest db edges.csv " + self.save(rows))
        self.weights()
        self.assertGreater(self.summary("evaluate db --truth truth.csv")["r2"], 0.95)
        self.weights("--epsilon 0.1")
        self.assertIn("--epsilon has no effect", self.warnings[0])

    def test_every_kind_of_column_counts_and_a_lone_node_gets_a_label(self):
        self.link(self.classes[:-20], 2, self.loyal(0))
        words = [f"the {'lost' if k else 'kept'} parcel number {i} of the day" for i, k in enumerate(self.classes)]
        columns = {
            "amount": 10.0 ** (self.classes * 3 + self.random.random(500)),
            "notes": words,
            "land": np.array([["fr", "de"], ["it", "es"]])[self.classes, self.random.integers(2, size=500)],
            "vetted": np.array(["false", "true"])[self.classes],
        }
        for name, cells in columns.items():
            with self.subTest(name):
                self.write("table.csv", "id," + name, enumerate(cells))
                self.out("ingest db edges.csv --features table.csv --replace")
                self.assertEqual(self.summary("learn db --labels seeds.csv")["unreached"], 0)
                labels = self.by_node("query db --all", "label", int)
                self.assertGreater(np.mean(labels == self.classes), 0.97)
                self.assertGreater(np.mean((labels == self.classes)[-20:]), 0.85)

    def test_a_label_among_the_features_does_not_count(self):
        self.link(self.classes, 4, self.loyal(0.85))
        self.write("table.csv", "id,size,label", [(i, i % 7, k if i < 45 else "") for i, k in enumerate(self.classes)])
        one_table = self.summary("run edges.csv --features table.csv --labels table.csv --output labels.csv")
        self.assertEqual((one_table["ingest"]["features"], self.warnings), (1, []))
        self.out("ingest db edges.csv --features table.csv")
        self.weights()
        self.assertIn('"label" is filled in only for the seeds', self.warnings[0])
        self.assertGreater(self.accuracy(), 0.96)

    def test_explain_shows_a_vote_for_each_source_that_counted(self):
        self.link(self.classes, 3, self.loyal(0.6))
        self.ingest_informative_rows()
        weights = self.weights()
        row = self.table("query db --explain 400")[0]
        votes = {column[len("vote:") :]: vote for column, vote in row.items() if column.startswith("vote:")}
        self.assertEqual(votes.keys(), weights.keys())
        self.assertIn(row["label"], votes.values())

    def test_bad_features_leave_the_store_as_it_was(self):
        self.link(self.classes, 2, self.loyal(0.9))
        self.ingest_informative_rows()
        self.weights()
        before = self.out("query db --all --scores")
        (self.here / "more.svm").write_text("7 0:1\n8 1:x\n")
        self.refused("ingest db --features more.svm --append", 1, "more.svm:2")
        self.assertEqual((self.out("query db --all --scores"), self.warnings), (before, []))
        self.out("check db")


if __name__ == "__main__":
    unittest.main()
