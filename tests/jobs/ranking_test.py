"""Seeds of one class."""

import unittest

import numpy as np
from support import Job, average_precision, roc_auc


class Ranking(Job):
    def scores(self, flags=""):
        self.learned = self.summary("learn db --labels known.txt " + flags)
        self.warned = self.warnings
        return self.by_node("query db --all --scores", "score:positive", float)

    def know(self, nodes):
        (self.here / "known.txt").write_text("".join(f"{node}\n" for node in nodes))

    def plant(self, loyalty):
        """A tenth of the nodes are positives. Returns which nodes are not seeds."""
        self.positive = np.arange(1000) % 10 == 0
        self.link(np.arange(1000) % 10, 3, self.loyal(loyalty))
        self.know(range(0, 300, 10))
        return ~self.positive | (np.arange(1000) >= 300)

    def test_the_score_falls_with_the_distance_from_a_seed(self):
        self.write("edges.csv", "source,target", [(i, i + 1) for i in range(15)] + [(16, 17)])
        self.know([0])
        rows = self.table("run edges.csv --labels known.txt --scores")
        self.assertIn("a ranking and not a verdict", self.said)
        rows.sort(key=lambda row: int(row["node"]))
        scores = np.array([float(row["score:positive"]) for row in rows[:16]])
        self.assertTrue(np.all(np.diff(scores) < 0), scores)
        np.testing.assert_allclose([float(row["confidence"]) for row in rows[:16]], scores, atol=1e-4)
        self.assertEqual([(row["status"], row["score:positive"]) for row in rows[16:]], [("unreached", "")] * 2)

    def test_the_estimate_is_near_the_truth_and_the_measures_are_exact(self):
        others = self.plant(0.5)
        self.out("ingest db edges.csv")
        scores, truth = self.scores()[others], self.positive[others]
        self.assertTrue(self.learned["ranking"])
        self.assertGreater(roc_auc(scores, truth), 0.9)
        self.assertAlmostEqual(self.learned["estimated_roc_auc"], roc_auc(scores, truth), delta=0.1)
        self.assertLess(self.learned["estimated_median_rank"], 0.15)
        self.write("both.csv", "node,label", enumerate(np.where(self.positive, "positive", "other")))
        self.write("listed.csv", "node", [[node] for node in np.flatnonzero(self.positive)])
        for name in ("both.csv", "listed.csv"):
            found = self.summary("evaluate db --truth " + name)
            self.assertNotIn("accuracy", found)
            self.assertAlmostEqual(found["average_precision"]["positive"], average_precision(scores, truth))
            self.assertAlmostEqual(found["roc_auc"]["positive"], roc_auc(scores, truth))
        self.write("named.csv", "node,label", [(400, "fraud"), (401, "fine")])
        self.refused("evaluate db --truth named.csv", 1, 'of the class "positive"')

    def test_features_count_when_there_are_any(self):
        others = self.plant(0)
        rows = self.random.normal(size=(1000, 4))
        rows[:, 0] += 3 * self.positive
        self.out("ingest db edges.csv " + self.save(rows))
        self.assertGreater(roc_auc(self.scores()[others], self.positive[others]), 0.93)
        self.assertLess(roc_auc(self.scores("--no-features")[others], self.positive[others]), 0.65)

    def test_the_other_commands_make_sense_or_say_why_not(self):
        self.plant(0.5)
        self.out("ingest db edges.csv")
        self.scores()
        best = self.table("query db --class positive --first 1")[0]
        self.out("report db --output page.html")
        self.assertRegex(
            (self.here / "page.html").read_text(), f"(?s)not a verdict.*Most like the seeds.*>{best['node']}<"
        )
        self.assertIn(f">{best['confidence']}<", self.out("export db"))
        self.assertTrue(0 < float(self.table("query db --explain " + best["node"])[0]["vote:diffusion"]) < 1)
        self.refused("suggest db", 2, "--first")
        self.out("learn db --labels known.txt --method lp --iterations 2")
        self.assertIn("--method auto ranks the nodes", self.warnings[0])


if __name__ == "__main__":
    unittest.main()
