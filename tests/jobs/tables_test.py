"""Several tables joined by keys, and edges with a direction or a type."""

import json
import unittest
from xml.etree import ElementTree

import numpy as np
from bank import LINKS, Aggregates, Tables, make_bank, received, split
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

ACCOUNTS, SEEDS = 100, 70
PEOPLE = {"file": "people.csv", "key": "id"}
CALLS = {"file": "calls.csv", "links": {"caller": "person", "called": "person"}}


class Schemas(Tables):
    def setUp(self):
        super().setUp()
        self.write("people.csv", "id,age", [("ann", 30), ("bob", 41), ("cy", 52)])
        self.write("calls.csv", "caller,called", [("ann", "bob"), ("bob", "cy")])

    def counts(self, summary):
        return {each["name"]: (each["rows"], each["nodes"]) for each in summary["relations"]}

    def edges(self):
        self.write("known.csv", "node,label", self.known)
        self.out("learn db --labels known.csv --method lp")
        return sorted(sorted((row["source"], row["target"])) for row in self.table("export db"))

    def test_a_wrong_schema_is_refused_by_table_column_and_row_and_the_store_stays(self):
        self.out("ingest db " + self.schema("good", person=PEOPLE, call=CALLS))

        def state():
            return {key: value for key, value in self.summary("info db").items() if key not in ("bytes", "memory")}

        before = state()
        self.write("twice.csv", "id,age", [("dee", 1), ("eve", 2), ("fay", 3), ("eve", 4)])
        self.write("astray.csv", "caller,called", [("ann", ""), ("ann", "x1"), ("bob", "x2")])
        for tables, words in (
            (dict(person=PEOPLE | {"key": "name"}), ['"person"', '"name"', "people.csv"]),
            (dict(person=PEOPLE, call=CALLS | {"links": {"calle": "person"}}), ['"call"', '"calle"', "calls.csv"]),
            (dict(person=PEOPLE | {"time": "born"}), ['"person"', '"born"']),
            (dict(person=PEOPLE | {"types": {"aeg": "number"}}), ['"person"', '"aeg"']),
            (dict(person=PEOPLE | {"file": "twice.csv"}), ['"person"', '"id"', '"eve"', "twice.csv:5", "line 3"]),
            (dict(person=PEOPLE, call=CALLS | {"file": "astray.csv"}), ['"call"', '"called"', '"x1"', "astray.csv:3"]),
            (dict(person=PEOPLE, call=CALLS | {"links": {"caller": "call"}}), ['"call"', '"caller"', "no key"]),
            ({f"t{n}": PEOPLE for n in range(2000)}, ["limit of", "tables"]),
        ):
            with self.subTest(words=words):
                done = self.call("ingest db --replace " + self.schema("wrong", **tables))
                self.assertEqual((done.returncode, done.stdout), (1, ""), done.stderr)
                for word in words:
                    self.assertIn(word, done.stderr.splitlines()[-1])
                self.assertEqual(state(), before)
        self.refused("ingest db --append " + self.schema("wrong", person=PEOPLE | {"file": "twice.csv"}), 1, '"eve"')
        self.assertEqual(state(), before)
        self.out("check db")

    def test_two_seeds_label_the_rows_that_they_are_linked_to(self):
        self.write("people.csv", "id", [("ann",), ("bob",), ("cy",), ("dee",)])
        self.write("calls.csv", "caller,called", [("ann", "bob"), ("cy", "dee")])
        self.write("known.csv", "node,label", [("person:ann", "x"), ("person:cy", "y")])
        rows = self.table("run --labels known.csv " + self.schema("few", person=PEOPLE, call=CALLS))
        self.assertEqual([row["label"] for row in sorted(rows, key=lambda row: row["node"])], list("xxyy"))

    def test_links_may_go_in_a_circle_and_to_their_own_table(self):
        self.write("staff.csv", "id,boss,team", [("ann", "cy", "red"), ("bob", "ann", "blue"), ("cy", "", "")])
        self.write("teams.csv", "id,lead", [("red", "bob"), ("blue", "cy")])
        person = {"file": "staff.csv", "key": "id", "links": {"boss": "person", "team": "team"}}
        team = {"file": "teams.csv", "key": "id", "links": {"lead": "person"}}
        summary = self.summary("ingest db " + self.schema("firm", person=person, team=team))
        self.assertEqual((self.counts(summary), self.warnings), ({"person": (3, 3), "team": (2, 2)}, []))
        self.known = [("person:ann", "x"), ("person:cy", "y")]
        ann, bob, cy, blue, red = "person:ann", "person:bob", "person:cy", "team:blue", "team:red"
        self.assertEqual(self.edges(), [[ann, bob], [ann, cy], [ann, red], [bob, blue], [bob, red], [cy, blue]])
        self.out("check db")

    def test_a_key_may_have_several_columns_whose_values_do_not_run_together(self):
        keys = [("1", "23"), ("12", "3"), ("a,b", "c"), ("a", "b,c"), ("1", "3")]
        self.write("rooms.csv", "house,door", keys)
        self.write("stays.csv", "who,h,d", [(who, *key) for who, key in zip(("ann", "bob", "cy", "ann"), keys)])
        room = {"file": "rooms.csv", "key": ["house", "door"]}
        links = [{"columns": ["who"], "table": "person"}, {"columns": ["h", "d"], "table": "room"}]
        stay = {"file": "stays.csv", "links": links}
        summary = self.summary("ingest db " + self.schema("inn", person=PEOPLE, room=room, stay=stay))
        self.assertEqual((summary["nodes"], summary["edges"], summary["components"], self.warnings), (8, 4, 4, []))

    def test_missing_keys_become_nodes_with_one_warning_that_counts_them(self):
        self.write("calls.csv", "caller,called", [("ann", other) for other in ("bob", "x", "y", "x", "z", "")])
        summary = self.summary("ingest db " + self.schema("s", person=PEOPLE, call=CALLS))
        self.assertEqual(self.counts(summary), {"person": (3, 6), "call": (6, 0)})
        (warning,) = self.warnings
        self.assertRegex(warning, '"called".*"call".* 3 keys')

    def test_the_planted_keys_links_and_times_are_proposed(self):
        self.save_bank("b", make_bank(self.random, ACCOUNTS))
        for table in LINKS:
            (self.here / f"b_{table}.csv").rename(self.here / f"{table}.csv")
        proposal = self.out("schema payment.csv account.csv login.csv")
        self.assertEqual(
            {name: (t.get("key"), t.get("time"), t.get("links")) for name, t in json.loads(proposal)["tables"].items()},
            {name: ("id" if name == "account" else None, "at", links) for name, links in LINKS.items()},
        )
        (self.here / "proposed.json").write_text(proposal)
        self.assertEqual(self.counts(self.summary("ingest db --schema proposed.json"))["payment"], (5 * ACCOUNTS, 0))


class Shop(Tables):
    """Customers whose label is the sign of what their orders hold."""

    def setUp(self):
        super().setUp()
        self.kinds = np.arange(120) % 2
        self.write("customers.csv", "customer,joined", [(f"c{n}", "2020-03-01") for n in range(120)])
        self.write("labels.csv", "customer_id,label", [(f"c{n}", ["good", "bad"][n % 2]) for n in range(80)])
        self.orders("orders.csv", "2021-01-02")

    def orders(self, name, day, unit=1):
        rows = [(f"c{n}", day, unit * round(self.random.normal(20 + 9 * k), 2)) for n, k in enumerate(self.kinds)]
        self.write(name, "customer,ordered,total", rows + rows[:1])
        return {"file": name, "time": "ordered", "links": {"customer": "customers"}}

    def accuracy(self):
        found = {row["node"]: row["label"] == "bad" for row in self.table("query db --all")}
        return np.mean([found[f"customers:c{n}"] == n % 2 for n in range(80, 120)])

    def learn(self):
        (self.here / "proposed.json").write_text(self.out("schema customers.csv orders.csv"))
        self.out("ingest db --schema proposed.json")
        self.out("learn db --labels labels.csv --at 2021-02-01")

    def test_a_proposed_schema_goes_with_labels_that_name_the_table_otherwise(self):
        self.learn()
        self.assertGreater(self.accuracy(), 0.9)
        self.out("predict db customers:c3 --at 2020-02-01")
        self.assertRegex(" ".join(self.warnings), "before the node's own row.*c3")

    def test_events_in_another_unit_are_reported_and_like_ones_are_not(self):
        self.learn()
        for unit, moved in ((1, []), (100, ["orders.total"])):
            later = self.schema("later", orders=self.orders("later.csv", "2021-03-01", unit))
            self.out("predict db customers:c3 " + later)
            self.assertEqual(len(self.warnings), len(moved))
            self.assertEqual('121 of 121 rows, the column "orders.total"' in self.said, bool(moved))
            self.out("ingest db --append " + later)
            self.assertEqual(self.warnings, [])
            self.assertEqual([each["column"] for each in self.summary("info db")["results"][0]["moved"]], moved)
        self.out("ingest db --append " + later)
        self.assertRegex(" ".join(self.warnings), "count twice")

    def test_a_linked_table_of_vectors_alone_counts(self):
        vectors = self.random.normal(3 * self.kinds[:, None], 1, (120, 4)).round(3)
        self.write("items.csv", "id,x", [(n, str(row.tolist())) for n, row in enumerate(vectors)])
        self.write("likes.csv", "customer,item", [(f"c{n}", n) for n in range(120)])
        likes = {"file": "likes.csv", "links": {"customer": "customers", "item": "item"}}
        self.out("ingest db " + self.schema("s", item={"file": "items.csv", "key": "id"}, likes=likes))
        self.out("learn db --labels labels.csv")
        self.assertGreater(self.accuracy(), 0.9)
        values = self.values("db customers:c90")
        [value] = [values[part] for part in values if part.startswith("item.x[2], mean")]
        self.assertAlmostEqual(float(value), vectors[90, 1], 4)


class Bank(Tables):
    """An account is bad if it has received much. The first 40 payments were each made twice."""

    def setUp(self):
        super().setUp()
        self.bank, self.labels = self.once(self.learn)

    def learn(self):
        bank = make_bank(self.random, ACCOUNTS)
        bank["payment"] += bank["payment"][:40]
        labels = ["bad" if received(bank, n) > 260 else "good" for n in range(ACCOUNTS)]
        self.write("seeds.csv", "account,label", enumerate(labels[:SEEDS]))
        self.out("ingest db --threads 1 " + self.save_bank("whole", bank, None))
        self.out("learn db --labels seeds.csv --threads 1")
        return bank, labels

    def test_only_the_table_of_the_seeds_is_labelled_ranked_and_suggested(self):
        accounts = [f"account:{n}" for n in range(ACCOUNTS)]
        labelled = {row["node"]: row["label"] for row in self.table("query db --all")}
        self.assertCountEqual(labelled, accounts)
        self.assertGreater(np.mean([labelled[node] == k for node, k in zip(accounts, self.labels)][SEEDS:]), 0.8)
        self.assertCountEqual([row["node"] for row in self.table("predict db --all")], accounts)
        self.assertCountEqual([row["node"] for row in self.table("query db --class bad")], accounts[SEEDS:])
        self.assertCountEqual([row["node"] for row in self.table("suggest db --count 100")], accounts[SEEDS:])
        device = "device:" + self.bank["login"][0]["device"]
        self.assertEqual(self.table("query db " + device)[0]["label"], "")
        self.write("mixed.csv", "node,label", [("account:1", "bad"), (device, "good")])
        self.refused("learn db --labels mixed.csv", 1, "device")

    def test_counts_and_exports_are_of_the_undirected_graph(self):
        pairs = [(f"account:{row['payer']}", f"account:{row['payee']}") for row in self.bank["payment"]]
        pairs += [(f"account:{row['account']}", f"device:{row['device']}") for row in self.bank["login"]]
        pairs += [(f"account:{r['id']}", f"account:{r['boss']}") for r in self.bank["account"] if r["boss"] is not None]
        edges = sorted({tuple(sorted(pair)) for pair in pairs if pair[0] != pair[1]})
        nodes, ends = np.unique(np.ravel(edges), return_inverse=True)
        matrix = coo_matrix((np.ones(len(edges)), (ends[::2], ends[1::2])), shape=(len(nodes),) * 2)
        info = self.summary("info db")
        self.assertEqual(
            [info[key] for key in ("nodes", "edges", "components", "max_neighbours")],
            [len(nodes), len(edges), connected_components(matrix, directed=False)[0], np.bincount(ends).max()],
        )
        graph = ElementTree.fromstring(self.out("export db")).find("{*}graph")
        self.assertEqual(graph.get("edgedefault"), "undirected")
        exported = [tuple(sorted((edge.get("source"), edge.get("target")))) for edge in graph.findall("{*}edge")]
        self.assertEqual(sorted(exported), edges)

    def test_explained_values_agree_with_numpy_and_count_repeated_events(self):
        rows = {each["name"]: each["rows"] for each in self.summary("info db")["relations"]}
        self.assertEqual(rows["payment"], 5 * ACCOUNTS + 40)
        paid_twice = [row["payee"] for row in self.bank["payment"][:3]]
        checked = set()
        for account in (*paid_twice, 97, 98, 99):
            checked |= self.check_values(self.values(f"db account:{account}"), account, Aggregates(self.bank))
        self.assertLessEqual({"sum of payment.amount as payee", "count of payment as payee"}, checked)
        self.assertGreater(sum(" over " in part for part in checked), 5)

    def test_the_bits_are_the_same_on_two_threads_in_the_least_memory(self):
        limits = f" --threads 2 --memory {self.summary('info db')['memory']['least'] >> 20}M"
        self.out("ingest small --schema whole.json" + limits)
        self.out("learn small --labels seeds.csv" + limits)
        for words in ("query {} --all --scores", "predict {} --all --scores", "explain {} account:99"):
            self.assertEqual(self.out(words.format("small") + limits), self.out(words.format("db") + " --threads 1"))

    def test_appending_gives_what_ingesting_the_whole_does(self):
        def is_old(row):
            return all((row.get(end) or 0) < 80 for end in ("id", "payer", "payee", "account"))

        old, new = split(self.bank, is_old)
        self.out("ingest parts " + self.save_bank("old", old, None))
        self.out("ingest parts --append " + self.save_bank("new", new, None))
        self.assertEqual(self.summary("check parts"), {"ok": True})
        ours, theirs = self.summary("info parts"), self.summary("info db")
        for key in ("nodes", "edges", "components", "relations"):
            self.assertEqual(ours[key], theirs[key])
        self.out("export db --format model --output bank.model")
        self.assert_close(*(self.scores(f"predict {db} --all --model bank.model") for db in ("parts", "db")))

    def test_rows_that_are_only_shown_count_as_they_do_once_appended(self):
        new = make_bank(self.random, ACCOUNTS + 10)
        new = {"account": new["account"][ACCOUNTS:], "payment": new["payment"][:150], "login": new["login"][:50]}
        schema = self.save_bank("new", new, None)
        before = self.scores("predict db --all")
        shown, explained = self.scores("predict db --all " + schema), self.values("db account:105 " + schema)
        self.assertEqual(self.scores("predict db --all"), before)
        self.assertGreater(max(abs(shown[node] - score) for node, score in before.items()), 0.2)
        self.out("ingest db --append " + schema)
        self.assert_close(shown, self.scores("predict db --all"))
        grown = Aggregates({table: rows + new[table] for table, rows in self.bank.items()})
        self.assertIn("sum of payment.amount as payee", self.check_values(explained, 105, grown))
        self.out("check db")


class Edges(Tables):
    def accuracy(self, flags):
        self.out("ingest db edges.csv --replace " + flags)
        self.out("learn db --labels seeds.csv")
        return self.summary("evaluate db --truth truth.csv")["accuracy"]

    def test_a_label_that_only_direction_shows_is_learned(self):
        classes = self.random.integers(2, size=240)
        pairs = self.random.integers(240, size=(1200, 2)).tolist()
        self.write("edges.csv", "source,target", [sorted(pair, key=lambda node: classes[node]) for pair in pairs])
        self.seed(classes, 80)
        self.assertGreater(self.accuracy("--directed"), 0.9)
        self.assertLess(self.accuracy("--undirected"), 0.65)

    def test_a_label_that_only_the_types_show_is_learned(self):
        classes = self.random.integers(2, size=240)
        pairs = self.random.integers(240, size=(1200, 2))
        kinds = ["likes" if classes[a] == classes[b] else "shuns" for a, b in pairs]
        self.write("edges.csv", "source,target,kind", [(*pair, kind) for pair, kind in zip(pairs, kinds)])
        self.seed(classes, 80)
        self.assertGreater(self.accuracy("--edge-type kind"), 0.9)
        self.assertLess(self.accuracy("--unweighted"), 0.65)


if __name__ == "__main__":
    unittest.main()
