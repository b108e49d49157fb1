"""A program that was written against the release's PostgreSQL extension."""

from support import EDGES, SEEDS, SPLIT, Case

LABELS = "TABLE(node text, label text, confidence double precision, status text, scores jsonb)"
ADVICE = "TABLE(node text, guess text, confidence double precision, neighbours bigint, reason text)"
QUERIES = "edges text, seeds text, features text, options jsonb, nodes text"
FUNCTIONS = {
    "learn": (QUERIES, LABELS),
    "suggest": (QUERIES, ADVICE),
    "summary": ("", "jsonb"),
    "learn_age": ("graph name, property text, weight text, features text[], options jsonb", LABELS),
    "store_ingest": ("store text, edges text, features text, options jsonb, nodes text", "jsonb"),
    "store_learn": ("store text, seeds text, options jsonb", "jsonb"),
    "store_labels": ("store text, nodes text[], options jsonb", LABELS),
    "store_explain": (
        "store text, id text, options jsonb",
        "TABLE(node text, label text, confidence double precision, status text, weight double precision, "
        "share double precision, votes jsonb)",
    ),
    "store_suggest": ("store text, options jsonb", ADVICE),
    "store_evaluate": ("store text, truth text, options jsonb", "jsonb"),
    "store_info": ("store text, options jsonb", "jsonb"),
    "store_check": ("store text, options jsonb", "jsonb"),
    "store_remove": ("store text, name text", "jsonb"),
    "store_drop": ("store text", "void"),
    "stores": ("", "TABLE(store text, bytes bigint)"),
}


class Released(Case):
    def test_each_function_keeps_its_arguments_and_columns(self):
        ask = "SELECT pg_get_function_identity_arguments(oid), pg_get_function_result(oid)"
        ask += " FROM pg_proc WHERE proname = %s"
        self.assertEqual({name: self.db.rows(ask, "tvgraph_" + name)[0] for name in FUNCTIONS}, FUNCTIONS)

    def test_one_whole_job(self):
        self.assertEqual(self.db.labels(options={"method": "auto", "scores": True}), SPLIT)
        self.assertEqual(self.db.summary("summary")["ingest"]["edges"], 7)
        self.assertEqual(len(self.db.call("suggest", EDGES, SEEDS, options={"count": 1})), 1)

    def test_a_named_store(self):
        self.assertEqual(self.db.summary("store_ingest", "g", EDGES)["nodes"], 6)
        self.assertEqual(self.db.summary("store_learn", "g", SEEDS, {"fresh": True})["seeds"], 2)
        self.assertEqual(self.db.call("store_labels", "g", ["e"])[0][:2], ("e", "blue"))
        self.assertEqual(len(self.db.call("store_explain", "g", "c")), 4)
        self.assertEqual(len(self.db.call("store_suggest", "g", {"count": 1})), 1)
        self.assertEqual(self.db.summary("store_evaluate", "g", "VALUES ('b', 'red')")["accuracy"], 1)
        self.assertEqual(self.db.summary("store_info", "g")["results"][0]["name"], "default")
        self.assertEqual(self.db.summary("store_check", "g"), {"ok": True})
        self.assertEqual(self.db.summary("store_remove", "g", "default"), {"removed": "default"})
        self.assertEqual([row[0] for row in self.db.call("stores")], ["g"])
        self.db.call("store_drop", "g")
