"""Several labels a node."""

import json
import unittest

import numpy as np
from support import Job, calibration_error

NAMES = np.array(["jazz", "opera", "rock"])
SEEDS = 240
LEARN = "learn db --labels seeds.csv --task multilabel"


class Multilabel(Job):
    def setUp(self):
        super().setUp()
        groups = self.random.integers(4, size=800)
        usual = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 1], [0, 0, 1]], bool)
        self.tags = usual[groups] | (self.random.random((800, 3)) < 0.1)
        self.link(groups, 4, self.loyal(0.85))
        for name, count in (("seeds.csv", SEEDS), ("truth.csv", 800)):
            self.write(name, "node,label", [(node, NAMES[k]) for node, k in np.argwhere(self.tags[:count])])
        self.out("ingest db edges.csv")

    def test_each_label_has_its_own_calibrated_score(self):
        learned = self.summary(LEARN)
        self.assertEqual((learned["task"], learned["seeds"], learned["classes"]), ("multilabel", SEEDS, 3))
        scores = np.stack([self.by_node("query db --all --scores", "score:" + name, float) for name in NAMES], 1)
        np.testing.assert_array_equal(scores[:SEEDS], self.tags[:SEEDS])
        self.assertLess(calibration_error(scores[SEEDS:].ravel(), self.tags[SEEDS:].ravel()), 0.05)

        given = (scores > 0.5) | (np.arange(3) == scores.argmax(1)[:, None])
        self.assertEqual(list(self.by_node("query db --all", "label")), ["|".join(NAMES[row]) for row in given])
        f1 = 2 * np.sum((given & self.tags)[SEEDS:]) / (given[SEEDS:].sum() + self.tags[SEEDS:].sum())
        self.assertGreater(f1, 0.9)
        self.assertAlmostEqual(self.summary("evaluate db --truth truth.csv")["micro_f1"], f1)
        self.assertAlmostEqual(learned["estimated_micro_f1"], f1, delta=0.05)

    def test_a_list_in_one_field_is_the_same_as_rows(self):
        self.out(LEARN)
        expected = self.out("query db --all --scores")
        for spell in ("|".join, "; ".join, ",".join, json.dumps, str, lambda tags: str(np.array(tags))):
            self.write(
                "seeds.csv", "node,label", [(i, spell(NAMES[row].tolist())) for i, row in enumerate(self.tags[:SEEDS])]
            )
            self.out(LEARN)
            self.assertEqual(self.out("query db --all --scores"), expected)

    def test_a_comma_stays_in_a_label_where_nodes_have_several_rows(self):
        self.write("seeds.csv", "node,label", [(0, "binding, calcium"), (0, "transport"), (1, "transport")])
        self.out(LEARN)
        self.assertEqual(self.table("query db 0")[0]["label"], "binding, calcium|transport")

    def test_without_the_flag_it_is_named(self):
        self.refused("learn db --labels seeds.csv", 1, "--task multilabel")
        self.write("seeds.csv", "node,label", [(0, "jazz"), (1, "jazz|rock"), (2, "rock")])
        self.out("learn db --labels seeds.csv")
        self.assertIn("--task multilabel", self.warnings[0])

    def test_what_cannot_apply_is_refused(self):
        self.refused(LEARN + " --method lp", 2, "does not go with --task multilabel")
        self.out(LEARN)
        self.refused("suggest db", 2, "several labels")
        self.assertIn("jazz|opera", self.out("export db --format dot"))
        self.assertIn("micro F1", self.out("report db --truth truth.csv --output -"))
        self.write("seeds.csv", "node,label", [(i, f"tag{i}") for i in range(201)])
        self.refused(LEARN, 1, "limit of 200")


if __name__ == "__main__":
    unittest.main()
