"""What learn says of its own result, against the truth."""

import unittest

import numpy as np
from support import Job, average_precision

NODES = 2000


class Estimates(Job):
    def communities(self, loyalty=0.6):
        classes = self.random.integers(3, size=NODES)
        self.link(classes, 4, self.loyal(loyalty))
        return classes

    def warned(self, words):
        return any(words in warning for warning in self.warnings)

    def test_coin_tosses_are_not_flattered(self):
        self.communities()
        self.out("ingest db edges.csv " + self.save(self.random.normal(size=(NODES, 8))))
        estimates, warnings = [], 0
        for _ in range(20):
            nodes = self.random.choice(NODES, 100, replace=False)
            self.write("seeds.csv", "node,label", zip(nodes, self.random.choice(["heads", "tails"], 100), strict=True))
            summary = self.summary("learn db --labels seeds.csv")
            self.assertEqual(summary.get("no_better_than_guessing", False), self.warned("guessing"))
            estimates.append(summary["estimated_accuracy"])
            warnings += self.warned("guessing")
        self.assertAlmostEqual(np.mean(estimates), 0.5, delta=0.04)
        self.assertGreaterEqual(warnings, 16)

    def test_the_interval_holds_the_truth_and_lone_classes_count(self):
        classes = self.communities()
        labels = np.where(self.random.random(NODES) < 0.3, 10 + np.arange(NODES), classes)
        self.seed(labels, 200)
        self.out("ingest db edges.csv")
        found = self.summary("learn db --labels seeds.csv --task classify")["estimates"]["accuracy"]
        truth = np.mean(self.by_node("query db --all", "label", int)[200:] == labels[200:])
        self.assertTrue(found["low"] - 0.03 < truth < found["high"] + 0.03, (found, truth))
        self.assertAlmostEqual(found["baseline"], np.bincount(labels[:200]).max() / 200, delta=0.01)

    def test_a_rare_class_leads_with_average_precision_and_its_right_seeds_stand(self):
        self.communities()
        fraud = self.random.random(NODES) < 0.05
        self.seed(np.where(fraud, "fraud", "fine"), 1000)
        self.out("ingest db edges.csv " + self.save(self.random.normal(size=(NODES, 2)) + 1.2 * fraud[:, None]))
        summary = self.summary("learn db --labels seeds.csv")
        metric, found = next(iter(summary["estimates"].items()))
        self.assertEqual((metric, found["class"]), ("average_precision", "fraud"))
        scores = self.by_node("query db --all --scores", "score:fraud", float)
        self.assertAlmostEqual(found["value"], average_precision(scores[1000:], fraud[1000:]), delta=0.17)
        self.assertAlmostEqual(found["baseline"], fraud[:1000].mean())
        self.assertLess(
            sum(row["label"] == "fraud" for row in self.table("query db --contradicted")), 0.12 * fraud[:1000].sum()
        )

    def test_it_warns_of_seeds_that_are_unlike_the_other_nodes_and_only_of_those(self):
        classes = self.communities()
        self.out("ingest db edges.csv")
        self.seed(classes, 400)
        self.out("learn db --labels seeds.csv")
        self.assertEqual(self.warnings, [])

        lopsided = np.concatenate([np.flatnonzero(classes == k)[: 15 if k else 450] for k in range(3)])
        self.write("seeds.csv", "node,label", zip(lopsided, classes[lopsided], strict=True))
        self.out("learn db --labels seeds.csv")
        self.assertTrue(self.warned("--class-shares"), self.said)

        self.write("edges.csv", "source,target", [(n, n + 1) for n in range(NODES - 1)])
        self.seed(np.arange(NODES) // 50 % 2, 150)
        self.out("run edges.csv --labels seeds.csv")
        self.assertTrue(self.warned("close together"), self.said)

        row = np.arange(NODES) // 5
        self.seed(self.random.choice(["heads", "tails"], NODES)[row], 500)
        self.out("ingest copies " + self.save(self.random.normal(size=(NODES, 8))[row]))
        self.assertLess(self.summary("learn copies --labels seeds.csv")["estimated_accuracy"], 0.65)
        self.assertTrue(self.warned("very same features"), self.said)

    def test_a_large_graph_gets_further_folds_only_while_error_is_left(self):
        made = "generate communities --nodes 40000 --edge-factor 50 --communities 40 --skew 1 --mixing 0.2 --known 50"
        (self.here / "edges.tsv").write_text(self.out(made + " --labels clean.tsv"))
        self.out("ingest db edges.tsv")
        self.assertIn("on 400 held-out seeds", self.summary("learn db --labels clean.tsv")["choice"])
        seeds = [line.split() for line in (self.here / "clean.tsv").read_text().splitlines()[1:]]
        for first, second in zip(seeds[::21], seeds[::-21], strict=True):
            first[1], second[1] = second[1], first[1]
        self.write("noisy.csv", "node,label", seeds)
        self.assertIn("on 1,200 held-out seeds", self.summary("learn db --labels noisy.csv")["choice"])


if __name__ == "__main__":
    unittest.main()
