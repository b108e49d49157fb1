"""A bank's dated tables give in SQL what their files give on the command line."""

import csv
import gzip
import itertools
import json
import os
import time
import unittest

from support import EDGES, ROOT, SPLIT, SPREAD, Case, cli, table

SMALL = ROOT / "examples/fraud"
FULL = ROOT.parent / "shared/relations/tables/bank"
TABLES = """
    CREATE TABLE account (id text PRIMARY KEY, opened date, branch int, country text, verified boolean, income int,
                          verdict text, decided_at date);
    CREATE TABLE payment (id serial PRIMARY KEY, payer text REFERENCES account, payee text REFERENCES account,
                          amount numeric, paid_at date);
    CREATE TABLE login (account text REFERENCES account, device text, at date);
    CREATE TABLE verdict (account text, verdict text, decided_at date);
    CREATE TABLE truth (LIKE verdict)"""
COLUMNS = {
    "account": "(id, opened, branch, country, verified, income)",
    "payment": "(payer, payee, amount, paid_at)",
    "login": "",
}
OPTIONS = {
    "time_column": "decided_at",
    "tables": {
        "account": {"time": "opened", "types": {"branch": "category"}},
        "payment": {"time": "paid_at"},
        "login": {"time": "at", "links": {"device": "device"}},
    },
}
TODAY = {"account": "opened", "payment": "paid_at", "login": "at"}
SCORES = {"scores": True}


def scores_of(rows):
    return {row[0]: row[4]["fraud"] for row in rows}


def predicted(store, *flags):
    rows = table(cli("predict", store, "--scores", *flags))
    return {row["node"].removeprefix("account:"): float(row["score:fraud"]) for row in rows}


class Bank(Case):
    def setUp(self):
        super().setUp()
        self.db.rows(TABLES)
        self.load("")
        for name, path in (("verdict", "verdicts.csv"), ("truth", "truth.csv")):
            with open(SMALL / path) as file:
                self.db.copy(name, file)
        self.db.rows("""UPDATE account SET verdict = v.verdict, decided_at = v.decided_at
                        FROM verdict v WHERE v.account = id""")

    def load(self, prefix):
        for name, columns in COLUMNS.items():
            with open(SMALL / f"{prefix}{name}s.csv") as file:
                self.db.copy(name + columns, file)

    def on_the_command_line(self):
        """Ties go by the order of the input, so it gets the rows as the tables have them."""
        files = self.scratch()
        described = json.loads((SMALL / "bank.json").read_text())["tables"]
        described["account"]["key"] = "id"
        queries = {f"{name}s": f"SELECT {columns[1:-1] or '*'} FROM {name}" for name, columns in COLUMNS.items()}
        queries["verdicts"] = "SELECT id AS account, verdict, decided_at FROM account WHERE verdict IS NOT NULL"
        for name, query in queries.items():
            with open(files / f"{name}.csv", "w") as file:
                query = query.replace("verified", "verified::text")
                self.db.connection.cursor().copy_expert(f"COPY ({query}) TO STDOUT (FORMAT csv, HEADER)", file)
        (files / "bank.json").write_text(json.dumps({"tables": described}))
        cli("ingest", files / "db", "--schema", files / "bank.json")
        cli("learn", files / "db", "--labels", files / "verdicts.csv", "--time-column", "decided_at")
        return files / "db"

    def keep(self):
        self.db.call("store_ingest_table", self.schema, "account", "verdict", OPTIONS)
        self.db.call("store_learn", self.schema)

    def assert_close(self, ours, theirs):
        self.assertEqual(ours.keys(), theirs.keys())
        self.assertLess(max(abs(ours[node] - theirs[node]) for node in ours), 1e-5)

    def test_one_call_answers_each_row_as_of_its_time_or_else_the_latest(self):
        store = self.on_the_command_line()
        expected = predicted(store, "--all")
        expected |= predicted(store, "--nodes", SMALL / "verdicts.csv", "--time-column", "decided_at")
        rows = self.db.call("learn_table", "account", "verdict", OPTIONS | SCORES)
        self.assertEqual((len(rows), rows[0][4].keys()), (600, {"fine", "fraud"}))
        self.assert_close(scores_of(rows), expected)

        unlabelled = [node for (node,) in self.db.rows("SELECT id FROM account WHERE verdict IS NULL")]
        ranking = OPTIONS | {"class": "fraud", "first": 3}
        best = [row[0] for row in self.db.call("learn_table", "account", "verdict", ranking)]
        self.assertEqual(best, sorted(unlabelled, key=expected.get, reverse=True)[:3])

        self.db.rows("UPDATE account SET decided_at = t.decided_at FROM truth t WHERE t.account = id")
        expected |= predicted(store, "--nodes", SMALL / "truth.csv", "--time-column", "decided_at")
        self.assert_close(scores_of(self.db.call("learn_table", "account", "verdict", OPTIONS | SCORES)), expected)
        self.refuses("22023", "different times", self.db.call, "learn_table", "account", "verdict", ranking)

    def test_a_named_store_scores_explains_and_evaluates(self):
        store, name = self.on_the_command_line(), self.schema
        self.keep()
        timed = ("--time-column", "decided_at")
        asked = self.db.call("store_predict", name, asked="SELECT account, decided_at FROM truth", options=SCORES)
        self.assert_close(scores_of(asked), predicted(store, "--nodes", SMALL / "truth.csv", *timed))
        self.assertEqual(asked[0][::5], ("a10", "2025-02-25"))
        self.assertEqual(self.db.call("store_predict", name, asked="SELECT 1 WHERE false"), [])

        for node, flags, options, place in (("a486", ["account:a486"], {}, 2), (None, [], {}, 3)):
            ours = self.db.call("store_contributions", name, node, options=options | {"at": "2025-06-27"})
            theirs = [list(row.values()) for row in table(cli("explain", store, *flags, "--at", "2025-06-27"))]
            self.assert_close({row[0]: row[place] for row in ours}, {row[0]: float(row[-1]) for row in theirs})

        for truth, flags in (("TABLE truth", ["--truth", SMALL / "truth.csv", *timed]), (None, [])):
            ours = self.db.summary("store_evaluate", name, truth, {"time_column": "decided_at"} if truth else {})
            theirs = json.loads(cli("evaluate", store, "--json", *flags))
            self.assert_close(ours["average_precision"], theirs["average_precision"])

        self.db.call("store_learn", name, "TABLE verdict", {"time_column": "decided_at", "name": "by query"})
        by_query = self.db.call("store_labels", name, options=SCORES | {"name": "by query"})
        self.assert_close(scores_of(by_query), predicted(store, "--all"))

    def test_new_rows_are_scored_as_they_would_be_once_appended(self):
        store, name = self.on_the_command_line(), self.schema
        self.keep()
        self.load("today-")
        queries = {each: f"SELECT * FROM {each} WHERE {column} >= '2025-07-01';" for each, column in TODAY.items()}
        rows = {each: self.db.value(f"SELECT jsonb_agg(t) FROM ({query[:-1]}) t") for each, query in queries.items()}
        self.db.connection.notices.clear()
        shown = scores_of(self.db.call("store_predict", name, options=SCORES, new_rows=rows))
        self.assertEqual([told for told in self.db.connection.notices if told.startswith("NOTICE")], [])
        self.assertEqual(len(shown), 40)
        self.assert_close(shown, predicted(store, "--schema", SMALL / "today.json"))
        self.assertEqual(self.db.call("store_predict", name, list(shown)), [])
        self.assertEqual(self.db.call("store_predict", name, new_rows={"account": None}), [])
        self.assertEqual(self.db.call("store_predict", name, new_rows={"account": []}), [])

        self.db.rows("ALTER TABLE account ADD added_later int")
        accounts = {"account": [row | {"added_later": 1} for row in rows["account"]]}
        self.db.call("store_append", name, {each: queries[each] for each in ("payment", "login")}, accounts)
        self.assert_close(scores_of(self.db.call("store_predict", name, list(shown), options=SCORES)), shown)

    def test_new_rows_that_do_not_fit_are_refused(self):
        name = self.schema
        self.db.call("store_ingest_table", name, "account", "verdict", OPTIONS)
        self.db.call("store_ingest", "edges", EDGES)
        before = self.db.summary("store_info", name)["relations"]
        row = {"id": "new", "opened": "2025-07-01"}
        for sqlstate, pattern, function, named in (
            ("22004", "neither queries nor new rows", "append", {}),
            ("42P01", 'no table "acount" .* It has "account"', "append", {"new_rows": {"acount": row}}),
            ("42703", 'no column "incom"', "append", {"new_rows": {"account": [row, {"incom": 1}]}}),
            ("22P02", "for type integer", "append", {"new_rows": {"account": row | {"income": "much"}}}),
            ("22023", "not a JSON object", "append", {"new_rows": {"account": "TABLE account"}}),
            ("22023", "is no string", "append", {"queries": {"account": row}}),
            ("22023", "has both", "append", {"queries": {"account": "TABLE account"}, "new_rows": {"account": row}}),
            ("22000", 'the table "account", row 1: .* no key', "append", {"new_rows": {"account": {"income": 1}}}),
            ("42703", "t.device does not exist", "append", {"queries": {"login": "SELECT account, at FROM login"}}),
            ("22023", "takes no edges", "ingest", {"edges": EDGES, "options": {"append": True}}),
            ("22023", "takes no edges", "predict", {"edges": EDGES}),
            ("22023", '"directed" is for edges', "predict", {"options": {"directed": True}}),
            ("22023", "say which nodes", "predict", {"nodes": ["a1"], "asked": "SELECT 'a1'"}),
            ("22023", 'another "time_column"', "learn", {"options": {"time_column": "opened"}}),
            ("22000", '/ Use "replace": true', "ingest_table", {"table_name": "account", "column_name": None}),
            ("22023", "takes no new_rows", "predict", {"store": "edges", "new_rows": {"account": row}}),
            ("22004", '"seeds" is NULL', "learn", {"store": "edges"}),
        ):
            with self.subTest(named):
                self.refuses(sqlstate, pattern, self.db.call, f"store_{function}", **{"store": name} | named)
        self.assertEqual(self.db.summary("store_info", name)["relations"], before)
        self.db.call("store_ingest", name, EDGES, options={"replace": True})
        self.db.call("store_learn", name, "SELECT name, team FROM person")
        self.assertEqual(self.db.call("store_labels", name, ["b"])[0][:2], ("b", "red"))

    def test_a_new_row_links_to_another_by_a_unique_column(self):
        self.db.rows("""ALTER TABLE person ADD mail text UNIQUE; UPDATE person SET mail = name || '@example';
                        CREATE TABLE letter (a text REFERENCES person (mail), b text REFERENCES person (mail));
                        INSERT INTO letter SELECT a || '@example', b || '@example' FROM knows""")
        self.db.call("store_ingest_table", "letters", "person", "team", {"ignore_columns": "guess"})
        self.db.call("store_learn", "letters", options=SPREAD)
        for friend in "af":
            rows = {"person": {"name": "y", "mail": "why"}, "letter": {"a": "why", "b": f"{friend}@example"}}
            found = self.db.call("store_predict", "letters", new_rows=rows)
            self.assertEqual([row[:2] for row in found], [("y", SPLIT[friend])])


def average_precision(scores, frauds):
    seen = found = area = 0
    for _, group in itertools.groupby(sorted(scores, key=scores.get, reverse=True), key=scores.get):
        hits = [node in frauds for node in group]
        seen, found = seen + len(hits), found + sum(hits)
        area += sum(hits) * found / seen
    return 100 * area / found


@unittest.skipUnless("TVGRAPH_FULL_SIZE" in os.environ and FULL.exists(), "it takes a minute, and reference material")
class FullBank(Case):
    def test_twenty_thousand_accounts_come_within_half_a_point(self):
        self.db.rows("""
            SET statement_timeout = 0;
            CREATE TABLE account (id int PRIMARY KEY, opened timestamp, age int, country text, verified boolean,
                                  verdict text, judged_at timestamp);
            CREATE TABLE payment (id serial PRIMARY KEY, payer int REFERENCES account, payee int REFERENCES account,
                                  amount numeric, kind text, time timestamp);
            CREATE TABLE login (account int REFERENCES account, device int, time timestamp)""")
        for target in (
            "account (id, opened, age, country, verified)",
            "payment (payer, payee, amount, kind, time)",
            "login",
        ):
            with gzip.open(FULL / f"{target.split()[0]}.csv.gz", "rt") as file:
                self.db.copy(target, file)
        with gzip.open(FULL / "truth.tsv.gz", "rt") as file:
            truth = list(csv.DictReader(file, delimiter="\t"))
        self.db.rows(
            """UPDATE account SET judged_at = time, verdict = CASE split1 WHEN 'seed' THEN label END
               FROM json_to_recordset(%s) AS (node text, time timestamp, label text, split1 text)
               WHERE node = 'account:' || id""",
            json.dumps(truth),
        )
        files = self.scratch()
        for split, columns in (("seed", ["node", "time", "label"]), ("test", ["node", "time"])):
            rows = [columns] + [[row[each] for each in columns] for row in truth if row["split1"] == split]
            (files / f"{split}.csv").write_text("".join(",".join(row) + "\n" for row in rows))

        start = time.monotonic()
        cli("ingest", files / "db", "--schema", FULL / "schema.json")
        cli("learn", files / "db", "--labels", files / "seed.csv", "--time-column", "time")
        theirs = predicted(files / "db", "--nodes", files / "test.csv", "--time-column", "time")
        middle = time.monotonic()
        tables = {
            "account": {"time": "opened"},
            "payment": {"time": "time"},
            "login": {"time": "time", "links": {"device": "device"}},
        }
        options = {"time_column": "judged_at", "tables": tables, "memory": "256M"}
        ours = scores_of(self.db.call("learn_table", "account", "verdict", options | SCORES))
        frauds = {row["node"].removeprefix("account:") for row in truth if row["label"] == "fraud"}
        found = [average_precision({node: each[node] for node in theirs}, frauds) for each in (theirs, ours)]
        print(
            f"{found[0]:.2f} in {middle - start:.0f} s from files; {found[1]:.2f} in {time.monotonic() - middle:.0f} s"
        )
        self.assertAlmostEqual(*found, delta=0.5)
