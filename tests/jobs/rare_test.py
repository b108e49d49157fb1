"""A class that few nodes have: its share, its scores, and their measures."""

import unittest

import numpy as np
from support import Job, average_precision, calibration_error, roc_auc

SEEDS = 600


class Rare(Job):
    def setUp(self):
        super().setUp()
        self.fraud = self.random.random(2000) < 0.04
        self.link(self.fraud.astype(int), 3, self.loyal(0.25))
        self.seed(np.where(self.fraud, "fraud", "fine"), SEEDS)
        self.out("ingest db edges.csv")
        self.out("learn db --labels seeds.csv")
        self.scores = self.by_node("query db --all --scores", "score:fraud", float)[SEEDS:]

    def test_labels_and_scores_respect_the_share_of_the_seeds(self):
        self.assertLess(np.mean(self.by_node("query db --all", "label")[SEEDS:] == "fraud"), 0.08)
        self.assertLess(calibration_error(self.scores, self.fraud[SEEDS:]), 0.03)
        self.assertGreater(roc_auc(self.scores, self.fraud[SEEDS:]), 0.6)

    def test_the_measures_are_those_of_their_definitions(self):
        found = self.summary("evaluate db --truth truth.csv")
        self.assertAlmostEqual(found["average_precision"]["fraud"], average_precision(self.scores, self.fraud[SEEDS:]))
        self.assertAlmostEqual(found["roc_auc"]["fraud"], roc_auc(self.scores, self.fraud[SEEDS:]))
        self.out("report db --truth truth.csv --output page.html")
        page = (self.here / "page.html").read_text()
        self.assertIn("Precision by recall", page)
        self.assertIn(f">{found['roc_auc']['fraud']:.3f}<", page)

    def test_the_first_are_the_best_scored_that_are_not_seeds(self):
        rows = self.table("query db --class fraud --first 25")
        self.assertEqual([float(row["score:fraud"]) for row in rows], sorted(self.scores, reverse=True)[:25])
        self.assertEqual({row["status"] for row in rows}, {"learned"})
        self.refused("query db --class Fraud", 1, 'no class "Fraud"')
        self.refused("query db --all --first 3", 2, "--class")


if __name__ == "__main__":
    unittest.main()
