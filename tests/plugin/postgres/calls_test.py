"""What a call on a temporary store returns, and what it refuses."""

import re
import subprocess

from support import EDGES, PROGRAM, ROOT, SEEDS, SPLIT, Case, cli, table, temporary_stores


def seeds_of(left, right):
    return f"VALUES ('a', {left}), ('f', {right}), ('b', NULL)"


class Calls(Case):
    def test_each_node_has_the_row_that_the_command_line_gives(self):
        files = self.scratch()
        for name, query in (
            ("edges.csv", "SELECT a AS source, b AS target, strength AS weight FROM knows"),
            ("seeds.csv", "SELECT name AS node, team AS label FROM person WHERE team IS NOT NULL"),
        ):
            with open(files / name, "w") as file:
                self.db.connection.cursor().copy_expert(f"COPY ({query}) TO STDOUT (FORMAT csv, HEADER)", file)
        expected = table(cli("run", files / "edges.csv", "--labels", files / "seeds.csv", "--scores"))
        rows = self.db.call("learn", EDGES, SEEDS, options={"scores": True})
        self.assertEqual({row[0]: row[1] for row in rows}, SPLIT)
        for (node, label, confidence, status, scores), row in zip(rows, expected, strict=True):
            self.assertEqual((node, label, status), (row["node"], row["label"], row["status"]))
            self.assertAlmostEqual(confidence, float(row["confidence"]), delta=1e-4)
            self.assertEqual(scores.keys(), {"red", "blue"})
            self.assertAlmostEqual(scores["red"], float(row["score:red"]), delta=1e-6)
        self.assertEqual(self.db.warnings(), "")

    def test_the_labels_are_written_back_in_one_statement(self):
        self.db.rows(
            "UPDATE person SET guess = r.label FROM tvgraph_learn(%s, %s) AS r WHERE name = r.node", EDGES, SEEDS
        )
        self.assertEqual(dict(self.db.rows("SELECT name, guess FROM person")), {**SPLIT, "z": None})

    def test_a_node_without_edges_is_unreached(self):
        rows = self.db.call("learn", EDGES, SEEDS, nodes="SELECT name FROM person", options={"scores": True})
        self.assertIn(("z", None, None, "unreached", None), rows)

    def test_null_is_unlabelled_and_zero_is_a_label(self):
        for left, right, *expected in (
            ("0", "1", "0", "1"),
            ("false", "true", "false", "true"),
            ("0", "9007199254740993", "0", "9007199254740993"),
            ("'007'", "'é \"q\"'", "007", 'é "q"'),
            ("'x'::char(4)", "'y'::char(4)", "x", "y"),
            ("date '2020-01-02'", "'1999-12-31'", "2020-01-02", "1999-12-31"),
            ("'\"x::numeric\"'::jsonb", "'7'", "x::numeric", "7"),
        ):
            labels = self.db.labels(seeds=seeds_of(left, right))
            self.assertEqual([labels["b"], labels["e"]], expected)
            self.assertEqual(self.db.summary("summary")["seeds"], 2)

    def test_floating_types_are_regressed_and_the_task_overrides_the_type(self):
        # The triangles have a resistance of 2/3 each and the bridge 10, so c is 1/17 of the way.
        for left, right, task, whole in (
            ("0::float8", "17", "auto", 17),
            ("0::real", "17", "auto", 17),
            ("0.0", "-0.17", "auto", -0.17),
            ("0", "17", "regress", 17),
            ("false", "true", "regress", 1),
        ):
            labels = self.db.labels(
                seeds=seeds_of(left, right), options={"method": "lp", "iterations": 500, "task": task}
            )
            self.assertAlmostEqual(float(labels["c"]) / whole, 1 / 17, delta=1e-4)
        self.db.rows("SET extra_float_digits = -15")
        labels = self.db.labels(
            seeds=seeds_of("0.123456789::float8", "1e-30") + ", ('c', 'NaN')", options={"task": "classify"}
        )
        self.assertEqual((labels["c"], labels["d"]), ("0.123456789", "1e-30"))

    def test_ids_of_any_type_join_back(self):
        for kind, ids in (
            ("smallint", "i - 2"),
            ("bigint", "i + 9007199254740992"),
            ("numeric", "i * 1.50"),
            ("uuid", "md5(i::text)"),
            ("varchar", "repeat(md5(i::text), 100)"),
        ):
            self.db.rows("DROP TABLE IF EXISTS n")
            self.db.rows(f"CREATE TABLE n AS SELECT i, ({ids})::{kind} AS id FROM generate_series(1, 4) i")
            rows = self.db.rows(
                f"SELECT i, label FROM tvgraph_learn(%s, %s) JOIN n ON id = node::{kind} ORDER BY i",
                "SELECT a.id, b.id FROM n a JOIN n b ON b.i = a.i + 2",
                "SELECT id, i FROM n WHERE i < 3",
            )
            self.assertEqual(rows, [(1, "1"), (2, "2"), (3, "1"), (4, "2")])

    def test_weights_count_and_null_weighs_one_with_a_warning(self):
        for to_f, label, warned in (("0.25", "red", False), ("0.75::real", "blue", False), ("NULL", "blue", True)):
            edges = f"VALUES ('m', 'a', 0.5), ('m', 'f', {to_f})"
            self.assertEqual(self.db.labels(edges, options={"method": "lp"})["m"], label)
            self.assertEqual("NULL on 1 of the edges; each of those weighs 1" in self.db.warnings(), warned)

    def test_the_librarys_warnings_are_warnings(self):
        self.db.labels(seeds="VALUES ('a', 'Red'), ('f', 'red')")
        self.assertRegex(self.db.warnings(), "WARNING:  tvgraph: the classes .* are nearly the same")

    def test_rows_stream_through_many_batches(self):
        self.db.rows("SET work_mem = '64kB'")
        edges = "SELECT i, i %% 7 FROM generate_series(7, 99999) i"
        counts = self.db.rows(
            f"""SELECT count(*), count(*) FILTER (WHERE label::int = node::int %% 7)
                FROM tvgraph_learn('{edges}', 'SELECT i, i FROM generate_series(0, 6) i', options => %s)""",
            {"method": "lp", "iterations": 2},
        )
        self.assertEqual(counts, [(100000, 100000)])

    def test_top_class_and_first_choose_scores_and_rows(self):
        seeds = "VALUES ('a', 'red'), ('f', 'blue'), ('e', 'green')"
        every = {
            row[0]: row[4] for row in self.db.call("learn", EDGES, seeds, options={"method": "lp", "scores": True})
        }
        two = {row[0]: row[4] for row in self.db.call("learn", EDGES, seeds, options={"method": "lp", "top": 2})}
        self.assertEqual(two["d"], {name: every["d"][name] for name in ("blue", "green")})
        best = self.db.call("learn", EDGES, seeds, options={"method": "lp", "class": "red", "first": 2})
        self.assertEqual([(row[0], row[4]) for row in best], [(node, {"red": every[node]["red"]}) for node in "bc"])
        self.assertEqual({row[4] for row in self.db.call("learn", EDGES, seeds)}, {None})

    def test_the_summary_is_that_of_the_latest_call(self):
        self.refuses("55000", "has learned nothing", self.db.call, "summary")
        self.db.labels(options={"method": "lp", "iterations": 5})
        summary = self.db.summary("summary")
        self.assertEqual([summary[key] for key in ("nodes", "edges", "method", "iterations")], [6, 7, "lp", 5])
        self.assertEqual(summary["ingest"]["components"], 1)

    def test_suggest_names_a_node_that_no_seed_reaches(self):
        edges = EDGES + " UNION ALL SELECT 'hub', i::text, 1 FROM generate_series(1, 9) i"
        [(node, guess, _, neighbours, reason)] = self.db.call("suggest", edges, SEEDS, options={"count": 1})
        self.assertEqual((node, guess, neighbours), ("hub", None, 9))
        self.assertIn("seed", reason)

    def test_every_option_of_the_command_lines_learning_is_taken(self):
        usage = subprocess.check_output([PROGRAM, "learn", "--help"], text=True)
        flags = re.findall(r"^  --([a-z-]+)", re.search(r"^Learning:\n(.*?)\n\n", usage, re.M | re.S)[1], re.M)
        self.assertGreater(len(flags), 10)
        self.db.call("store_ingest", "options", EDGES)
        for name in (flag.replace("-", "_") for flag in flags):
            self.refuses(
                "22023",
                f'"{name}".* (takes|must|is for features|is for labels)',
                self.db.call,
                "store_learn",
                "options",
                SEEDS,
                {name: "?"},
            )
        for options in (
            {"method": "tv", "epsilon": 1e-3, "memory": "128M", "threads": 1, "duplicates": "sum"},
            {"class_shares": {"red": 1, "blue": 1.0}},
        ):
            self.assertEqual(self.db.labels(options=options), SPLIT)

    def test_options_name_the_columns_of_edges_and_the_times_of_labels(self):
        files, examples = self.scratch(), ROOT / "examples/fraud"
        self.db.rows("""CREATE TABLE payment (payer text, payee text, amount numeric, paid_at date);
                        CREATE TABLE verdict (account text, verdict text, decided_at date)""")
        for name in ("payment", "verdict"):
            with open(examples / f"{name}s.csv") as file:
                self.db.copy(name, file)
        flags = ["--directed", "--edge-columns", "amount", "--edge-time", "paid_at"]
        cli("ingest", files / "db", examples / "payments.csv", *flags)
        cli("learn", files / "db", "--labels", examples / "verdicts.csv", "--time-column", "decided_at")
        options = {"directed": True, "edge_columns": ["amount"], "edge_time": "paid_at", "time_column": "decided_at"}
        edges, seeds = "SELECT payer, payee, paid_at, amount FROM payment", "TABLE verdict"
        ours = {row[0]: row[2] for row in self.db.call("learn", edges, seeds, options=options)}
        for row in table(cli("query", files / "db", "--all")):
            self.assertAlmostEqual(ours.pop(row["node"]), float(row["confidence"]), delta=1e-4)
        self.assertEqual(ours, {})

    def test_a_wrong_call_is_an_error_with_a_state_and_a_way_out(self):
        for sqlstate, pattern, changed in (
            ("22004", "neither edges nor features", {"edges": None}),
            ("22004", '"seeds" is NULL', {"seeds": None}),
            ("22004", 'edges, row 2: the id in the column "column2" is NULL', {"edges": "VALUES (1, 2), (3, NULL)"}),
            ("42804", "edges has 1 column / Select the two ends", {"edges": "SELECT 1"}),
            ("42804", "edges has 0 columns", {"edges": "SELECT"}),
            ("42804", "seeds has 3 columns", {"seeds": "SELECT * FROM person"}),
            ("42804", "has the type date / The third column", {"edges": "SELECT a, b, current_date FROM knows"}),
            ("42804", r"has the type text\[\] / An id is one value", {"edges": "SELECT ARRAY[a], b FROM knows"}),
            ("42804", '"task": "multilabel"', {"seeds": "SELECT name, ARRAY[team] FROM person"}),
            ("22000", "weight -1 ", {"edges": "SELECT a, b, -1 FROM knows"}),
            ("22000", "weight nan ", {"edges": "SELECT a, b, 'NaN'::numeric FROM knows"}),
            ("22000", "not a number within range", {"edges": "SELECT a, b, 1e999 FROM knows"}),
            ("22000", "node id", {"edges": "SELECT a, '' FROM knows"}),
            ("22000", "no edges", {"edges": EDGES + " WHERE false"}),
            ("22000", "seeds", {"seeds": "SELECT name, guess FROM person"}),
            ("22000", 'seeds, row 1: label "red" is not a finite number', {"options": {"task": "regress"}}),
            ("42703", 'edges has no column "kind" for "edge_type"', {"options": {"edge_type": "kind"}}),
            ("42703", 'seeds has no column "at" for "time_column"', {"options": {"time_column": "at"}}),
            ("22023", '"edge_time" is for edges', {"edges": None, "features": SEEDS, "options": {"edge_time": "t"}}),
            (
                "22004",
                'edges, row 2: the id in the column "column2" is NULL',
                {"edges": "VALUES (1, 2, 'x'), (3, NULL, 'y')", "options": {"edge_type": "column3"}},
            ),
            ("22023", "not a JSON object", {"options": "[]"}),
            ("22023", 'no option "methd" / It has .*method', {"options": {"methd": "lp"}}),
            ("22023", 'no option "replace"', {"options": {"replace": True}}),
            ("22023", 'no option "node_list"', {"options": {"node_list": "-"}}),
            ("22023", '"method" takes one value', {"options": {"method": None}}),
            ("22023", '"epsilon" is of no use to the method lp', {"options": {"method": "lp", "epsilon": 1}}),
            ("22023", '"memory" must be at least 128M', {"options": {"memory": "1M"}}),
            ("22023", "takes a number for each class", {"options": {"class_shares": "shares.csv"}}),
            ("42601", "syntax error", {"edges": "SELEKT 1"}),
            ("42P01", "nobody", {"seeds": "SELECT * FROM nobody"}),
            ("42P11", "multi-query", {"edges": EDGES + "; DROP TABLE knows"}),
            ("0A000", "DELETE", {"edges": "DELETE FROM knows RETURNING a, b"}),
            ("22012", "division by zero", {"edges": "SELECT i, 1 / (30000 - i) FROM generate_series(1, 40000) i"}),
        ):
            with self.subTest(changed):
                self.refuses(sqlstate, pattern, self.db.call, "learn", **{"edges": EDGES, "seeds": SEEDS, **changed})
        self.assertEqual(self.db.labels(), SPLIT)
        self.assertEqual(temporary_stores(), [])
