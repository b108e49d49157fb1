"""Whole jobs on files that could be misread: each gives the right labels, or says what settles it."""

import unittest

from support import Job

RING = [(node, node % 8 + 1) for node in range(1, 9)]
TWO_GROUPS = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 1), (5, 6), (6, 7), (7, 5), (7, 8), (8, 5), (4, 5)]
RIGHT = {str(node): "red" if node < 5 else "blue" for node in range(1, 9)}


class Files(Job):
    def setUp(self):
        super().setUp()
        self.write("edges.csv", "source,target", TWO_GROUPS)
        self.write("seeds.csv", "node,label", [(1, "red"), (7, "blue")])

    def labels(self, words):
        return {row["node"]: row["label"] for row in self.table("run " + words)}

    def warned(self, *words):
        self.assertTrue(any(all(word in line for word in words) for line in self.warnings), self.said)

    def test_clean_files_get_no_warning(self):
        self.assertEqual(self.labels("edges.csv --labels seeds.csv"), RIGHT)
        self.assertEqual(self.warnings, [])
        self.write("padded.csv", "source,target", [(f"{a:03}", f"{b:03}") for a, b in TWO_GROUPS])
        self.write("codes.csv", "node,label", [("001", -1), ("007", 1)])
        self.assertEqual(self.labels("padded.csv --labels codes.csv")["002"], "-1")
        self.assertEqual(self.warnings, [])

    def test_one_number_in_two_spellings_is_two_nodes_until_the_flag_joins_them(self):
        for spell in (lambda n: f"{n}.0", lambda n: f"{n:03}", lambda n: chr(0xFF10 + n), lambda n: f"{n}e+00"):
            with self.subTest(spell(2)):
                self.write("split.csv", "source,target", [(a, spell(b)) for a, b in TWO_GROUPS])
                self.assertIn(spell(2), self.labels("split.csv --labels seeds.csv"))
                self.warned("spell one number", "--plain-numbers")
                self.assertEqual(self.labels("split.csv --labels seeds.csv --plain-numbers"), RIGHT)
                self.assertEqual(self.warnings, [])

    def test_spellings_are_compared_across_files_appends_and_features(self):
        self.write("floats.csv", "source,target", [("8.0", "9.0")])
        self.write("padded.csv", "source,target", [("09", "10")])
        self.out("ingest both edges.csv floats.csv")
        self.warned('"8" and "8.0"')
        self.out("ingest db floats.csv")
        self.assertEqual(self.warnings, [])
        self.out("ingest db padded.csv --append")
        self.warned('"09" and "9.0"')
        self.write("rows.csv", "id,age", [(f"{node}.0", node) for node in range(1, 9)])
        self.out("ingest rows edges.csv --features rows.csv")
        self.warned("spell one number", "7 other pairs")

    def test_labels_that_miss_the_graph_by_spelling_are_told_the_flag(self):
        self.write("wide.csv", "node,label", [("\uff11", "red"), ("7.0", "blue")])
        self.refused("run edges.csv --labels wide.csv", 1, "--plain-numbers")
        self.assertEqual(self.labels("edges.csv --labels wide.csv --plain-numbers"), RIGHT)

    def test_classes_are_compared_between_seeds_shares_and_truth(self):
        self.write("seeds.csv", "node,label", [(1, "1.0"), (7, "2.0")])
        self.write("shares.csv", "label,share", [(1, 0.5), (2, 0.5)])
        self.write("truth.csv", "node,label", [(node, 1 if node < 5 else 2) for node in range(1, 9)])
        self.out("ingest db edges.csv")
        self.refused("learn db --labels seeds.csv --class-shares shares.csv", 1, "spell the class one way")
        self.out("learn db --labels seeds.csv")
        self.assertEqual(self.summary("evaluate db --truth truth.csv")["accuracy"], 0)
        self.warned('spells "1.0" as "1"')
        self.out("learn db --labels seeds.csv --class-shares shares.csv --plain-numbers")
        self.assertEqual(self.summary("evaluate db --truth truth.csv")["accuracy"], 1)

    def test_whole_prices_stay_classes_with_a_warning_and_codes_get_none(self):
        self.write("prices.csv", "node,label", [(1, 250000), (3, 265000), (7, 900000)])
        self.assertEqual(self.labels("edges.csv --labels prices.csv")["8"], "900000")
        self.warned("--task regress")
        self.out("run edges.csv --labels prices.csv --task classify")
        self.assertFalse(any("--task regress" in line for line in self.warnings))
        self.write("years.csv", "node,label", [(1, 2005), (3, 2006), (7, 2009)])
        self.out("run edges.csv --labels years.csv")
        self.assertFalse(any("--task" in line for line in self.warnings))

    def weights(self, store):
        self.out(f"learn {store} --labels seeds.csv --method lp")
        rows = self.table(f"export {store}")
        return {frozenset((row["source"], row["target"])): float(row["weight"]) for row in rows}

    def test_distances_become_similarities_at_the_scale_of_their_median(self):
        lengths = [0, 1, 2, 4, 4, 8, 16, 4000]
        self.write("roads.csv", "source,target,distance", [(*ends, d) for ends, d in zip(RING, lengths)])
        self.out("ingest wrong roads.csv --weight distance")
        self.warned("--distances")
        self.out("ingest db roads.csv --distances")
        self.assertEqual(self.warnings, [])
        self.write("more.csv", "source,target,distance", [(1, 5, 12)])
        self.refused("ingest db more.csv --append --weight distance", 2, "--distances")
        self.refused("ingest wrong more.csv --append --distances", 2, "--distances")
        self.out("ingest db more.csv --append --distances")
        found = self.weights("db")
        for ends, d in zip([*RING, (1, 5)], [*lengths, 12]):
            self.assertAlmostEqual(found[frozenset(map(str, ends))] * (1 + (d / 4) ** 2), 1, places=5)
        self.refused("ingest plain edges.csv --distances", 1, "every edge weighs 1")

    def test_two_kinds_of_node_are_kept_apart_by_the_flag(self):
        ratings = [(user, film) for user in range(1, 5) for film in range(1, 5) if (user < 3) == (film < 3)]
        self.write("ratings.csv", "userId,movieId", ratings)
        self.write("films.csv", "movieId,genre", [(1, "comedy"), (3, "horror")])
        self.out("run ratings.csv --labels films.csv")
        self.warned("--bipartite")
        found = self.labels("ratings.csv --labels films.csv --bipartite")
        self.assertEqual((len(found), found["movieId:4"], found["userId:1"]), (8, "horror", "comedy"))
        self.write("unsided.csv", "node,label", [(1, "comedy"), (3, "horror")])
        self.refused("run ratings.csv --labels unsided.csv --bipartite", 1, "side")

    def test_the_column_of_nodes_is_the_one_that_the_graph_has(self):
        (self.here / "keyed.csv").write_text("901,1,red\n902,2,red\n903,7,blue\n904,8,blue\n")
        self.assertEqual(self.labels("edges.csv --labels keyed.csv"), RIGHT)

    def test_several_files_of_labels(self):
        (self.here / "parts").mkdir()
        self.write("parts/part-0.csv", "node,label", [(1, "red")])
        self.write("parts/part-1.csv", "node,label", [(7, "blue")])
        (self.here / "parts/_SUCCESS").touch()
        self.assertEqual(self.labels("edges.csv --labels parts"), RIGHT)
        self.assertEqual(self.labels("edges.csv --labels parts/part-0.csv --labels parts/part-1.csv"), RIGHT)
        self.refused("run edges.csv --labels parts/part-0.csv parts/part-1.csv", 1, "its own --labels")

    def test_swapped_files_get_a_hint(self):
        self.refused("run seeds.csv --labels edges.csv", 1, "the other way round")

    def test_a_label_may_have_4_kib(self):
        self.write("long.csv", "node,label", [(1, "r" * 4096), (7, "blue")])
        self.assertEqual(self.labels("edges.csv --labels long.csv")["2"], "r" * 4096)
        self.write("long.csv", "node,label", [(1, "r" * 4097), (7, "blue")])
        self.refused("run edges.csv --labels long.csv", 1, "4,096 bytes")


if __name__ == "__main__":
    unittest.main()
