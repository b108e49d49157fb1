"""What an administrator does: updates, dumps, tablespaces and copies of the cluster."""

import copy
import shutil
import subprocess

import psycopg2
from support import EDGES, ENDLESS_EDGES, LINKED, ROOT, SEEDS, SPLIT, Case, Session, server, wait_until


def labels_of(rows):
    return {row[0]: row[1] for row in rows}


class Update(Case):
    def test_a_database_with_the_first_version_keeps_its_stores_views_and_grants(self):
        role = self.role()
        self.db.rows("""DROP EXTENSION tvgraph; CREATE EXTENSION tvgraph SCHEMA public VERSION '1.0';
                         REVOKE EXECUTE ON FUNCTION tvgraph_store_learn FROM PUBLIC;
                         CREATE VIEW kept AS SELECT * FROM tvgraph_store_labels('g');
                         CREATE VIEW of_age AS SELECT * FROM tvgraph_learn_age('social', 'team')""")
        self.db.call("store_ingest", "g", EDGES)
        self.db.call("store_learn", "g", SEEDS)
        self.refuses("42883", "does not exist", self.db.table_labels)
        self.db.rows("ALTER EXTENSION tvgraph UPDATE; " + LINKED)
        self.assertEqual(self.db.value("SELECT extversion FROM pg_extension WHERE extname = 'tvgraph'"), "1.1")
        self.assertEqual(labels_of(self.db.rows("TABLE kept")), SPLIT)
        self.assertEqual(labels_of(self.db.call("store_predict", "g")), SPLIT)
        self.assertEqual(self.db.table_labels(), {**SPLIT, "z": None})
        self.refuses("55000", "AGE is not in this database", self.db.rows, "TABLE of_age")
        self.refuses("42501", "function tvgraph_store_learn", self.connect(role).call, "store_learn", "g", SEEDS)


class Dump(Case):
    def test_materialized_views_are_restored_as_the_reference_says(self):
        page = (ROOT / "docs/reference/postgresql.md").read_text()
        views = page.split("## Views and dumps")[1].split("```sql\n")[1].split("```")[0]
        self.db.rows(f"{LINKED}; ALTER TABLE person RENAME team TO hobby; ALTER TABLE knows RENAME TO friend")
        self.db.rows("".join(f"ALTER TABLE {name} SET SCHEMA public;" for name in ("person", "friend", "met")) + views)
        self.db.rows("CREATE DATABASE restored")
        words = ["-h", server().home, "-U", "admin"]
        script = subprocess.check_output([server().psql.with_name("pg_dump"), *words, self.database])
        restore = [server().psql, *words, "-Xq", "-v", "ON_ERROR_STOP=1", "restored"]
        done = subprocess.run(restore, input=script, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        restored = Session("restored")
        self.addCleanup(restored.connection.close)
        names = restored.rows("SELECT schemaname || '.' || matviewname FROM pg_matviews")
        self.assertEqual([labels_of(restored.rows(f"TABLE {name}"))["b"] for (name,) in names], ["red", "red"])


class Tablespaces(Case):
    def test_a_temporary_store_lies_in_one_and_leaves_nothing_however_the_call_ends(self):
        place = server().own(server().home / "tablespace")
        self.db.rows(f"CREATE TABLESPACE roomy LOCATION '{place}'")
        user = self.connect()
        user.rows("SET temp_tablespaces = roomy")
        self.assertEqual(user.labels(), SPLIT)
        self.refuses("22012", "by zero", user.labels, "SELECT a, b, strength / 0 FROM knows")
        self.refuses("22023", "no option", user.labels, options={"methd": "lp"})
        self.assertEqual(list(place.glob("*/pgsql_tmp/*")), [])
        call = self.pool.submit(user.labels, ENDLESS_EDGES)
        wait_until(lambda: list(place.glob("*/pgsql_tmp/*/*")), "the store is in the tablespace")
        self.assertTrue(self.db.value("SELECT pg_terminate_backend(%s, 10000)", user.pid))
        self.assertRaises(psycopg2.Error, call.result)
        wait_until(lambda: not list(place.glob("*/pgsql_tmp/*")), "the backend has ended")

        # A transaction goes on naming the tablespace that it first chose.
        late = self.connect()
        late.rows("BEGIN; SET temp_tablespaces = roomy")
        self.assertEqual(late.labels(), SPLIT)
        self.db.rows("DROP TABLESPACE roomy")
        self.assertEqual(late.labels(), SPLIT)
        self.assertEqual(list((server().data / "pg_tblspc").iterdir()), [])


class Copies(Case):
    def start_copy(self, *flags):
        twin = copy.copy(server())
        twin.data = server().home / self.schema
        backup = ["-h", server().home, "-U", "admin", "-D", twin.data, "-c", "fast", "-N", *flags]
        subprocess.run([server().psql.with_name("pg_basebackup"), *backup], check=True, capture_output=True)
        for path in (twin.data, *twin.data.rglob("*")):
            shutil.chown(path, twin.owner.pw_uid, twin.owner.pw_gid)
        twin.run("pg_ctl", "start", "--wait", "--log", f"{twin.data}.log", "-o", "-p 5433")
        self.addCleanup(twin.run, "pg_ctl", "stop", "--mode=immediate")
        return twin, self.connect(port=5433)

    def test_a_copy_has_stores_of_its_own_until_they_are_handed_over(self):
        self.db.call("store_ingest", "kept", EDGES)
        self.db.call("store_learn", "kept", SEEDS)
        [kept] = server().stores.glob("*/*/*/kept")
        twin, other = self.start_copy("-R")
        self.assertEqual(other.call("stores"), [])
        other.rows("SELECT pg_promote()")
        self.refuses("42704", "no store .* copied", other.call, "store_drop", "kept")
        other.call("store_ingest", "kept", "VALUES (1, 2)", options={"replace": True})
        other.call("store_drop", "kept")
        self.assertEqual(labels_of(self.db.call("store_labels", "kept")), SPLIT)

        [own] = (each for each in server().stores.iterdir() if str(twin.data) in str((each / "owner").readlink()))
        kept.rename(own.joinpath(*kept.parts[-3:]))
        self.assertEqual((labels_of(other.call("store_labels", "kept")), self.db.call("stores")), (SPLIT, []))

    def test_stores_of_the_first_version_stay_with_the_original_though_a_copy_looks_first(self):
        self.db.call("store_ingest", "old", EDGES)
        self.db.call("store_learn", "old", SEEDS)
        [old] = server().stores.glob("*/*/*/old")
        if subprocess.check_output(["stat", "-c", "%W", old]).strip() == b"0":
            self.skipTest("this file system does not keep when a file was made")
        for made_since in (old / "postgresql.json", old.parents[2] / "owner"):
            made_since.unlink()
        _, other = self.start_copy()
        self.refuses("42704", "no store", other.call, "store_drop", "old")
        self.assertEqual(labels_of(self.db.call("store_labels", "old")), SPLIT)
        self.db.call("store_drop", "old")
