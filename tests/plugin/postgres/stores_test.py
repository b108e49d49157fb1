"""Named stores."""

import json
import os
from pathlib import Path

from support import EDGES, FOREVER, PATH, PATH_SEEDS, SEEDS, SPLIT, Case, cli, server, table, wait_until


class Stores(Case):
    def setUp(self):
        super().setUp()
        self.user = self.role()
        self.db = self.connect(self.user)
        self.assertEqual(self.db.summary("store_ingest", "g", EDGES)["edges"], 7)
        self.assertEqual(self.db.summary("store_learn", "g", SEEDS)["seeds"], 2)
        [self.path] = server().stores.glob(f"*/*/{self.db.value('SELECT current_user::regrole::oid')}/g")

    def stored(self, nodes=None, **options):
        return {row[0]: row[1] for row in self.db.call("store_labels", "g", nodes, options)}

    def test_another_session_looks_nodes_up(self):
        self.db = self.connect(self.user)
        self.assertEqual(self.stored(), SPLIT)
        self.assertEqual(list(self.stored(["e", "nobody", "b"]).items()), [("e", "blue"), ("b", "red")])
        self.assertIn('no node "nobody"', "".join(self.db.connection.notices))
        self.assertEqual(self.stored([]), {})
        self.refuses("22004", "holds a NULL", self.stored, ["a", None])

    def test_a_backend_that_keeps_a_store_open_sees_each_change_and_no_earlier_option(self):
        other = self.connect(self.user)
        self.assertEqual(len(self.stored(**{"class": "red", "first": 1})), 1)
        self.assertEqual(self.stored(), SPLIT)
        other.call("store_learn", "g", "VALUES ('a', 'x'), ('f', 'y')")
        self.assertEqual(self.db.call("store_predict", "g", ["b"])[0][1], "x")
        other.call("store_drop", "g")
        self.refuses("42704", "no store", self.stored)
        other.call("store_ingest", "g", "VALUES (1, 2), (3, 4)")
        other.call("store_learn", "g", "VALUES (1, 'p'), (3, 'q')")
        inner = "SELECT node FROM tvgraph_store_labels('g') WHERE label = 'q'"
        self.assertEqual([row[:2] for row in self.db.call("store_predict", "g", asked=inner)], [("3", "q"), ("4", "q")])
        self.db.call("store_drop", "g")
        open_files = [os.readlink(link) for link in Path(f"/proc/{self.db.pid}/fd").iterdir()]
        self.assertEqual([name for name in open_files if name.startswith(str(server().stores))], [])

    def test_edges_are_appended_and_learned_on(self):
        more = "VALUES ('f', 'z')"
        self.refuses(
            "22000",
            'the store "g": .*holds a graph already / Use "append": true or "replace": true',
            self.db.call,
            "store_ingest",
            "g",
            more,
        )
        self.assertEqual(self.db.summary("store_ingest", "g", more, options={"append": True})["edges"], 8)
        self.assertEqual(self.db.call("store_labels", "g", ["z"]), [("z", None, None, "new", None)])
        self.assertIn("stale", self.db.warnings())
        self.db.call("store_learn", "g", SEEDS)
        self.assertEqual(self.stored(), {**SPLIT, "z": "blue"})
        self.db.call("store_ingest", "g", more, options={"replace": True})
        self.refuses("22000", r"no result yet / tvgraph_store_learn\(\) makes one", self.stored)

    def test_the_model_labels_nodes_that_are_shown_or_appended(self):
        more = "VALUES ('f', 'z'), ('y', 'a')"
        shown = self.db.call("store_predict", "g", edges=more)
        self.assertEqual({row[0]: row[1] for row in shown}, {"z": "blue", "y": "red"})
        self.assertEqual(self.stored(), SPLIT)
        self.db.call("store_ingest", "g", more, options={"append": True})
        self.assertEqual(self.db.call("store_predict", "g", [row[0] for row in shown]), shown)
        self.assertEqual(self.db.call("store_predict", "g", []), [])
        self.refuses("22004", "row 1: .* is NULL", self.db.call, "store_predict", "g", edges="VALUES ('f', NULL)")

    def test_a_model_moves_to_another_store_for_a_role_that_may_name_files(self):
        directory = self.scratch()
        directory.chmod(0o777)  # the server may run as another user
        path = str(directory / "kept.model")
        self.refuses("42501", "export a model", self.db.call, "store_export_model", "g", path)
        self.refuses("42501", '"model"', self.db.call, "store_predict", "g", options={"model": path})
        admin = self.connect()
        rows = "SELECT i AS id, (i % 2) * 3 + sin(i) AS x FROM generate_series({}, {}) AS i".format
        admin.call("store_ingest", "rows", features=rows(1, 200))
        admin.call("store_learn", "rows", "SELECT i, 'c' || i % 2 FROM generate_series(1, 60) AS i")
        self.refuses("22023", "not absolute", admin.call, "store_export_model", "rows", "kept.model")
        self.assertEqual(admin.summary("store_export_model", "rows", path)["format"], "model")
        admin.call("store_ingest", "other", features=rows(301, 340))
        expected = {str(i): f"c{i % 2}" for i in range(301, 341)}
        for found in (
            admin.call("store_predict", "other", options={"model": path}),
            admin.call("store_predict", "rows", features=rows(301, 340)),
        ):
            self.assertEqual({row[0]: row[1] for row in found}, expected)

    def test_later_edges_are_read_with_the_columns_that_the_first_had(self):
        edges = "SELECT a, b, strength, CASE WHEN a < 'd' THEN 'old' ELSE 'new' END AS kind FROM knows"
        options = {"replace": True, "directed": True, "edge_type": "kind", "edge_columns": "strength"}
        self.db.call("store_ingest", "g", edges, options=options)
        more = "SELECT 'f', 'z', 'new' AS kind, 7 AS strength"
        summary = self.db.summary("store_ingest", "g", more, options={"append": True})
        self.assertEqual(
            {each["name"]: (each["rows"], each["columns"], each["directed"]) for each in summary["relations"]},
            {"old": (4, 1, True), "new": (4, 1, True)},
        )
        self.assertFalse(summary["weighted"])
        self.db.call("store_learn", "g", SEEDS)
        self.assertEqual(self.db.call("store_predict", "g", edges=more.replace("z", "y"))[0][:2], ("y", "blue"))
        self.refuses("42703", 'no column "kind"', self.db.call, "store_predict", "g", edges="VALUES ('f', 'y', 7)")

    def test_features_are_added_to_a_stored_graph(self):
        features = "SELECT name, ascii(name) / 2.0 AS x FROM person"
        summary = self.db.summary("store_ingest", "g", features=features, options={"append": True})
        self.assertEqual([summary[key] for key in ("edges", "features", "nodes_with_features")], [7, 1, 7])

    def test_explain_suggest_and_info_are_the_command_lines(self):
        for function, more, words, keys in (
            ("explain", ["c"], ["query", self.path, "--explain", "c"], ["node", "label"]),
            ("suggest", [], ["suggest", self.path], ["node", "guess"]),
        ):
            expected = [tuple(row[key] for key in keys) for row in table(cli(*words))]
            self.assertTrue(expected)
            self.assertEqual([row[:2] for row in self.db.call(f"store_{function}", "g", *more)], expected)
        self.assertAlmostEqual(self.db.call("store_explain", "g", "c")[-1][5], 0.1 / 2.1)
        self.refuses("P0002", 'no node "q"', self.db.call, "store_explain", "g", "q")
        self.assertEqual(
            self.db.summary("store_info", "g")["results"], json.loads(cli("info", self.path, "--json"))["results"]
        )

    def test_evaluate_scores_the_nodes_that_were_not_seeds(self):
        truth = "VALUES ('a', 'blue'), ('b', 'red'), ('c', 'blue'), ('d', 'blue'), ('e', 'blue')"
        self.assertEqual(self.db.summary("store_evaluate", "g", truth)["accuracy"], 0.75)
        self.assertEqual(self.db.summary("store_evaluate", "g", truth, {"node_list": ["b", "c"]})["accuracy"], 0.5)
        self.assertEqual(self.db.summary("store_evaluate", "g", truth, {"unlabelled": "blue"})["nodes"], 1)

    def test_results_have_names_and_are_removed(self):
        self.db.call("store_learn", "g", "VALUES ('a', 1.5), ('f', 2.5)", {"name": "it's an age"})
        self.assertEqual(self.stored(["a"], name="it's an age"), {"a": "1.5"})
        self.db.call("store_remove", "g", "it's an age")
        self.refuses("22000", "no result is named", self.stored, name="it's an age")
        self.assertEqual(self.stored(), SPLIT)
        self.assertEqual(self.db.call("stores"), [("g", sum(file.stat().st_size for file in self.path.iterdir()))])
        self.db.call("store_drop", "g")
        self.assertEqual((self.db.call("stores"), list(self.path.parent.iterdir())), ([], []))

    def test_a_failed_call_changes_nothing_and_a_rollback_undoes_nothing(self):
        failing = "SELECT i, 1 / (30000 - i) FROM generate_series(1, 40000) i"
        for name in ("g", "fresh"):
            self.refuses("22012", "by zero", self.db.call, "store_ingest", name, failing, options={"replace": True})
        self.refuses("22012", "by zero", self.db.call, "store_learn", "g", failing)
        self.assertEqual((self.stored(), list(self.path.parent.iterdir())), (SPLIT, [self.path]))
        self.db.rows("BEGIN")
        self.db.call("store_learn", "g", "VALUES ('a', 'x'), ('f', 'y')")
        self.db.rows("ROLLBACK")
        self.assertEqual(self.stored(["b"]), {"b": "x"})

    def test_a_read_only_transaction_only_reads(self):
        self.db.rows("SET default_transaction_read_only = on")
        self.assertEqual(self.stored(), SPLIT)
        self.db.call("store_check", "g")
        for function, *more in (
            ("ingest", EDGES),
            ("learn", SEEDS),
            ("remove", "default"),
            ("drop",),
            ("append",),
            ("ingest_table", "person", None),
        ):
            self.refuses("25006", "read-only", self.db.call, f"store_{function}", "g", *more)

    def test_damage_is_an_error(self):
        largest = max(self.path.glob("*.sst"), key=lambda file: file.stat().st_size)
        largest.write_bytes(b"x" * 40 + largest.read_bytes()[40:])
        self.refuses("58030", 'the store "g": .*damaged', self.db.call, "store_check", "g")
        (self.path / "postgresql.json").write_text("{")
        self.refuses("58030", "damaged: .*postgresql.json", self.stored)

    def test_a_cancelled_run_leaves_a_checkpoint_to_resume_from(self):
        self.db.call("store_ingest", "g", PATH, options={"append": True})
        for told in ("starting afresh", "resuming from the checkpoint"):
            self.db.rows("SET statement_timeout = '1s'")
            self.refuses("57014", "timeout", self.db.call, "store_learn", "g", PATH_SEEDS, {**FOREVER, "resume": True})
            self.assertIn(told, "".join(self.db.connection.notices))

    def test_a_writer_waits_for_another_and_a_reader_does_not(self):
        self.db.call("store_ingest", "g", PATH, options={"append": True})
        first, second = self.connect(self.user), self.connect(self.user)
        locks = "SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND granted = %s"
        learning = self.pool.submit(first.call, "store_learn", "g", PATH_SEEDS, FOREVER)
        wait_until(lambda: self.db.rows(locks, True) == [(first.pid,)], "the first writes")
        dropping = self.pool.submit(second.call, "store_drop", "g")
        wait_until(lambda: self.db.rows(locks, False) == [(second.pid,)], "the second waits")
        self.assertEqual(self.stored(["b"]), {"b": "red"})
        first.connection.cancel()
        self.refuses("57014", "canceling", learning.result)
        dropping.result()
        self.assertFalse(self.path.exists())
