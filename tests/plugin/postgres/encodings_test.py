"""Databases that are not in UTF-8."""

import subprocess

import psycopg2.extensions
from support import LINKED, PROGRAM, SPLIT, SPREAD, Case, server


class Latin1(Case):
    database_options = "ENCODING 'LATIN1' TEMPLATE template0"

    def test_text_and_messages_keep_their_letters(self):
        edges, seeds = "VALUES ('é', 'ü'), ('ß', 'ø')", "VALUES ('é', 'café'), ('ß', 'thé')"
        rows = self.db.call("learn", edges, seeds, options={"class": "thé"})
        self.assertEqual(
            [(row[0], row[1], list(row[4])) for row in rows], [("ø", "thé", ["thé"]), ("ü", "café", ["thé"])]
        )
        self.refuses("22000", '"café" is not', self.db.labels, edges, seeds, options={"task": "regress"})

    def test_so_do_the_names_of_tables(self):
        self.db.rows(LINKED + '; ALTER TABLE met RENAME TO "café"; ALTER TABLE "café" RENAME minutes TO "durée"')
        self.assertEqual(self.db.table_labels(tables={"café": {"types": {"durée": "number"}}}), {**SPLIT, "z": None})
        self.assertEqual(self.db.tables()[0]["café"]["features"], ["durée"])


class AnyBytes(Case):
    """Here a character of the tests stands for a byte."""

    database_options = "ENCODING 'SQL_ASCII' TEMPLATE template0"
    # Two bytes of Latin-1, a letter of UTF-8, and the code point that the first travels as.
    CLASSES = ["r\xe9", "r\xe8", "r\xc3\xa9", "r\xf4\x8f\xbf\xa9"]

    def setUp(self):
        psycopg2.extensions.encodings["SQLASCII"] = "latin-1"
        self.addCleanup(psycopg2.extensions.encodings.__setitem__, "SQLASCII", "ascii")
        super().setUp()
        self.db.rows("CREATE TABLE item (id text PRIMARY KEY, twin text REFERENCES item, kind text)")
        for name in self.CLASSES:
            self.db.rows(f"INSERT INTO item VALUES ('1{name}', NULL, '{name}'), ('2{name}', '1{name}', NULL)")
        self.expected = {f"{number}{name}": name for name in self.CLASSES for number in (1, 2)}
        self.edges, self.seeds = "SELECT id, twin FROM item WHERE twin IS NOT NULL", "SELECT id, kind FROM item"

    def check(self, rows):
        self.assertEqual({row[0]: row[1] for row in rows}, self.expected)
        self.assertEqual({frozenset(row[4]) for row in rows}, {frozenset(self.CLASSES)})

    def test_classes_and_ids_keep_apart_in_rows_options_and_summaries(self):
        self.check(self.db.call("learn_table", "item", "kind", SPREAD | {"scores": True}))
        self.db.call("store_ingest", "new", self.edges)
        self.db.call("store_learn", "new", self.seeds)
        self.check(self.db.call("store_labels", "new", options={"scores": True}))
        self.assertEqual(self.db.call("store_labels", "new", options='{"class": "r\xe8"}')[0][:2], ("2r\xe8", "r\xe8"))
        scored = self.db.summary("store_evaluate", "new", "SELECT id, substr(id, 2) FROM item")
        self.assertEqual((set(scored["classes"]), scored["roc_auc"].keys()), (set(self.CLASSES), set(self.CLASSES)))
        self.refuses(
            "22000", r'label "r\?" is not', self.db.labels, self.edges, self.seeds, options={"task": "regress"}
        )

    def test_a_store_of_the_first_version_keeps_its_bytes(self):
        self.db.rows("DELETE FROM item WHERE id LIKE '%\xf4%'")
        self.CLASSES = self.CLASSES[:3]
        self.expected = {node: name for node, name in self.expected.items() if name in self.CLASSES}
        # Such a store has no notes, so what is appended to it is stored as that version stored it.
        self.db.call("store_ingest", "old", "VALUES ('x', 'y')")
        next(server().stores.glob("*/*/*/old/postgresql.json")).unlink()
        self.db.call("store_ingest", "old", self.edges, options={"append": True})
        self.db.call("store_learn", "old", self.seeds)
        stored = subprocess.check_output([PROGRAM, "query", next(server().stores.glob("*/*/*/old")), "--all"])
        self.assertIn(b"2r\xe9\tr\xe9", stored)
        self.check(self.db.call("store_labels", "old", list(self.expected), {"scores": True}))


class TwoCodesForACharacter(Case):
    database_options = "ENCODING 'EUC_JP' TEMPLATE template0"

    def test_a_class_that_would_come_back_as_another_is_refused(self):
        seeds = r"VALUES ('a', E'\xa2\xe2'), ('f', {})".format
        self.assertEqual(self.db.labels(seeds=seeds("'青'"))["b"], "≒")
        self.refuses("22P05", "does not tell from another", self.db.labels, seeds=seeds(r"E'\xad\xf0'"))
