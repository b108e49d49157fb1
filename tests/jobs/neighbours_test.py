"""The graph that is made from features alone, against SciPy's exact search."""

import unittest

import numpy as np
from scipy.io import mmwrite
from scipy.sparse import csr_matrix
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist
from support import Job


class Neighbours(Job):
    def graph(self, flags):
        self.ingested = self.summary("ingest db --replace " + flags)
        self.noted = self.said
        return self.stored()

    def stored(self):
        rows = self.table("export db")
        return {frozenset((int(row["source"]), int(row["target"]))): float(row.get("weight", 1)) for row in rows}

    def expect_exact(self, graph, rows, count):
        distances, nearest = cKDTree(rows).query(rows, count + 1)
        expected = {}
        for node, (far, others) in enumerate(zip(distances[:, 1:], nearest[:, 1:])):
            for weight, other in zip(np.exp(-7 * (far / far[-1]) ** 2) / 2, others):
                expected[frozenset((node, other))] = expected.get(frozenset((node, other)), 0) + weight
        self.assertEqual(graph.keys(), expected.keys())
        np.testing.assert_allclose([graph[edge] for edge in expected], list(expected.values()), rtol=2e-3)

    def test_a_small_input_is_exact_by_either_metric(self):
        rows = self.random.normal(size=(300, 5)) * [1, 2, 3, 4, 50]
        self.expect_exact(self.graph(self.save(rows)), rows, 10)
        self.assertEqual((self.ingested["neighbours"], self.ingested["neighbour_recall"]), (10, 1))
        directions = rows / np.linalg.norm(rows, axis=1, keepdims=True)
        self.expect_exact(self.graph(self.save(rows) + " --metric cosine --neighbours 4"), directions, 4)

    def test_a_table_of_mixed_units_is_standardised(self):
        numbers = (self.random.normal(size=(200, 2)) * [10, 20000] + [40, 90000]).astype(np.float32).astype(float)
        numbers[7, 0] = np.nan
        lands = self.random.integers(3, size=200)
        self.write(
            "table.csv",
            "id,age,income,land,constant",
            [(i, "" if np.isnan(a) else a, b, "xyz"[k], 5) for i, ((a, b), k) in enumerate(zip(numbers, lands))],
        )
        standard = np.nan_to_num((numbers - np.nanmean(numbers, 0)) / np.nanstd(numbers, 0))
        self.expect_exact(self.graph("--features table.csv"), np.c_[standard, np.eye(3)[lands]], 10)
        self.assertIn("standardised", self.noted)

    def test_several_shards_find_the_neighbours_and_one_graph_on_any_threads(self):
        latent = self.random.normal(size=(4400, 4))
        rows = (latent @ np.linalg.qr(self.random.normal(size=(1100, 4)))[0].T).astype(np.float32)
        graph = self.graph(self.save(rows) + " --threads 1 --memory 128M")
        nearest = cKDTree(latent).query(latent, 11)[1][:, 1:]
        recall = np.mean([frozenset((node, other)) in graph for node, others in enumerate(nearest) for other in others])
        self.assertGreater(recall, 0.97)
        self.assertAlmostEqual(self.ingested["neighbour_recall"], recall, delta=0.02)
        self.assertEqual(self.graph(self.save(rows) + " --threads 3"), graph)

    def test_far_rows_and_rows_in_several_shards_of_one_cell(self):
        turn = np.linalg.qr(self.random.normal(size=(1100, 4)))[0].T
        latent = self.random.normal(size=(4400, 4))
        latent[:300] *= 10 ** self.random.uniform(1, 4, size=(300, 1))  # which draw the centres to themselves
        graph = self.graph(self.save((latent @ turn).astype(np.float32)) + " --neighbours 30")
        nearest = cKDTree(latent).query(latent, 31)[1][:, 1:]
        found = np.array([[frozenset((node, other)) in graph for other in row] for node, row in enumerate(nearest)])
        self.assertGreater(found.mean(), 0.97)
        self.assertGreater(found[:300].mean(), 0.8)
        self.assertGreaterEqual(np.bincount([node for edge in graph for node in edge], minlength=4400).min(), 30)

    def test_wide_rows_are_exact_in_several_shards(self):
        rows = self.random.normal(size=(1500, 3000)).astype(np.float32)
        nearest = np.argsort(cdist(rows[:100], rows))[:, 1:4]
        graph = self.graph(self.save(rows) + " --neighbours 3")
        self.assertLessEqual({frozenset((i, other)) for i, row in enumerate(nearest) for other in row}, graph.keys())

    def sparse_rows(self, count, entries, columns):
        """Their columns are as unevenly common as words are."""
        chances = 1 / np.arange(10, 10 + columns)
        places = self.random.choice(columns, count * entries, p=chances / chances.sum())
        rows = csr_matrix((self.random.random(len(places)), (np.arange(len(places)) // entries, places)))
        mmwrite(self.here / "rows.mtx", rows)
        return csr_matrix(rows.multiply(1 / np.sqrt(rows.multiply(rows).sum(1))))

    def test_sparse_rows_are_exact_while_they_are_few(self):
        rows = self.sparse_rows(400, 12, 300)
        self.expect_exact(self.graph("--features rows.mtx --first-id 0"), rows.toarray(), 10)

    def test_many_sparse_rows_find_the_neighbours_and_one_graph_on_any_threads(self):
        rows = self.sparse_rows(12000, 50, 2000)
        graph = self.graph("--features rows.mtx --first-id 0 --neighbours 3 --threads 1 --memory 128M")
        nearest = np.argsort(-(rows[:400] @ rows.T).toarray())[:, 1:4]
        recall = np.mean([frozenset((node, other)) in graph for node, others in enumerate(nearest) for other in others])
        self.assertGreater(recall, 0.85)
        self.assertAlmostEqual(self.ingested["neighbour_recall"], recall, delta=0.05)
        self.assertEqual(self.graph("--features rows.mtx --first-id 0 --neighbours 3 --threads 3"), graph)

    def test_copies_zeros_and_few_rows(self):
        rows = np.r_[np.ones((40, 2)), self.random.normal(size=(30, 2)), np.zeros((3, 2))]
        for metric in ("euclidean", "cosine"):
            graph = self.graph(self.save(rows) + " --metric " + metric)
            self.assertEqual((self.ingested["nodes"], self.ingested["components"]), (73, 1))
            self.assertEqual([graph[frozenset((0, copy))] for copy in range(1, 40)], [1] * 39)
            self.assertTrue(all(0 < weight <= 1 for weight in graph.values()))
        self.assertEqual(len(self.graph(self.save(np.eye(3) * [1, 2, 3]))), 3)
        self.assertEqual(len(self.graph(self.save(np.zeros((4, 2))))), 3)
        self.refused("ingest db --replace " + self.save(np.ones((1, 2))), 1, "one row")

    def test_appended_rows_are_joined_as_the_first_were(self):
        rows = self.random.normal(size=(120, 3))
        self.graph(self.save(rows[:80]) + " --neighbours 5")
        np.save(self.here / "more.npy", rows[80:])
        self.out("ingest db --append --features more.npy --first-id 80")
        self.expect_exact(self.stored(), rows, 5)
        self.out("check db")

    def test_two_rings_are_told_apart_from_a_seed_each(self):
        angles, outer = self.random.random(600) * 2 * np.pi, np.arange(600) % 2
        rows = np.c_[np.cos(angles), np.sin(angles)] * (1 + outer + self.random.normal(0, 0.05, 600))[:, None]
        self.seed(outer, 2)
        self.assertEqual(list(self.by_node("run --labels seeds.csv " + self.save(rows), "label", int)), list(outer))

    def test_its_flags_are_refused_beside_edges(self):
        self.write("edges.csv", "source,target", [(0, 1), (1, 2)])
        self.refused("ingest db edges.csv --neighbours 3 " + self.save(np.eye(3)), 2, "edges are given")
        self.refused("ingest db --duplicates sum " + self.save(np.eye(3)), 2, "there are none")


if __name__ == "__main__":
    unittest.main()
