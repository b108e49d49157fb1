"""Cancelling, crashes, threads and leaks."""

import os
import re
import signal
import threading
import time
from pathlib import Path

import psycopg2
from support import (
    EDGES,
    ENDLESS_EDGES,
    FOREVER,
    LINKED,
    PATH,
    PATH_SEEDS,
    SEEDS,
    SPLIT,
    SPREAD,
    Case,
    Session,
    server,
    temporary_stores,
    wait_until,
)

# malloc_trim() leaves the free end of a thread's own arena, whose size would hide a leak or pass for one.
os.environ["MALLOC_ARENA_MAX"] = "1"

ENDLESS_MEETINGS = "SELECT 'a' AS a, 'b' AS b FROM (SELECT generate_series(1, 1e15::bigint)) AS s"
MEETINGS = {"tables": {"meeting": {"links": {"a": "person", "b": "person"}}}}
ENDLESS = {
    "in a query": ("learn", "SELECT 1, 2 FROM pg_sleep(1000)", SEEDS),
    "while ingesting": ("learn", ENDLESS_EDGES, SEEDS),
    "while learning": ("learn", PATH, PATH_SEEDS, None, FOREVER),
    "in a call within a call": ("learn", f"SELECT node, label FROM tvgraph_learn('{ENDLESS_EDGES}', '{SEEDS}')", SEEDS),
    "while reading a table": ("learn_table", "person", "team", MEETINGS),
}


def status(pid, key):
    return re.search(rf"^{key}:\s+(\w+)", Path(f"/proc/{pid}/status").read_text(), re.M)[1]


def threads(pid):
    return [int(each) for each in os.listdir(f"/proc/{pid}/task")]


def descriptors(pid):
    """Without those of tables and indexes, which PostgreSQL keeps open as it likes."""
    targets = (os.readlink(link) for link in Path(f"/proc/{pid}/fd").iterdir())
    return sorted(target for target in targets if not re.search(r"/(base/\d+|global|pg_wal)/", target))


class Guest(Case):
    def setUp(self):
        super().setUp()
        self.db.rows(f"CREATE VIEW meeting AS {ENDLESS_MEETINGS}")

    def start(self, session, stage):
        call = self.pool.submit(session.call, *ENDLESS[stage])
        wait_until(temporary_stores, "the call has a store")
        time.sleep(0.3)
        self.assertFalse(call.done())
        return call

    def test_a_cancel_stops_a_call_within_two_seconds(self):
        other = self.connect()
        for stage in ENDLESS:
            with self.subTest(stage):
                call = self.start(self.db, stage)
                other.rows("SELECT pg_cancel_backend(%s)", self.db.pid)
                self.refuses("57014", "due to user request", call.result, timeout=2)
                self.assertEqual(temporary_stores(), [])
        self.assertEqual(self.db.labels(), SPLIT)

    def test_so_does_a_timeout(self):
        self.db.rows("SET statement_timeout = '300ms'")
        for stage, arguments in ENDLESS.items():
            with self.subTest(stage):
                self.refuses("57014", "timeout", self.pool.submit(self.db.call, *arguments).result, timeout=2.3)
                self.assertEqual(temporary_stores(), [])

    def test_a_cancelled_call_leaves_a_store_of_tables_as_it_was(self):
        self.db.rows(LINKED)
        self.db.call("store_ingest_table", "tables", "person", "team")
        self.db.call("store_learn", "tables", options=SPREAD)
        before = self.db.call("store_predict", "tables")
        self.db.rows("SET statement_timeout = '300ms'")
        for function, named in (
            ("ingest_table", {"table_name": "person", "column_name": "team", "options": MEETINGS | {"replace": True}}),
            ("append", {"queries": {"met": "SELECT *, 1 AS minutes FROM meeting"}}),
            ("predict", {"asked": "SELECT a FROM meeting"}),
        ):
            with self.subTest(function):
                call = self.pool.submit(self.db.call, f"store_{function}", "tables", **named)
                self.refuses("57014", "timeout", call.result, timeout=2.3)
        self.db.rows("RESET statement_timeout")
        self.assertEqual(self.db.call("store_predict", "tables"), before)
        self.assertEqual(list(server().stores.glob("*/*/*/tables.*")), [])

    def test_a_terminated_backend_cleans_up_and_disturbs_no_other(self):
        for stage in ENDLESS:
            with self.subTest(stage):
                victim = self.connect()
                call = self.start(victim, stage)
                self.assertTrue(self.db.value("SELECT pg_terminate_backend(%s, 10000)", victim.pid))
                self.assertRaises(psycopg2.Error, call.result)
                wait_until(lambda pid=victim.pid: not Path(f"/proc/{pid}").exists(), "it has ended")
                self.assertEqual(temporary_stores(), [])
        self.assertEqual(self.db.labels(), SPLIT)  # a crash would have ended this session too

    def test_our_threads_block_every_signal_and_the_backend_heeds_barriers(self):
        other = self.connect()
        call = self.start(self.db, "while learning")
        ours = [thread for thread in threads(self.db.pid) if thread != self.db.pid]
        self.assertTrue(ours)
        for thread in ours:
            blocked = int(status(thread, "SigBlk"), 16)
            for each in (
                signal.SIGINT,
                signal.SIGTERM,
                signal.SIGQUIT,
                signal.SIGHUP,
                signal.SIGALRM,
                signal.SIGUSR1,
                signal.SIGUSR2,
                signal.SIGURG,
                signal.SIGCHLD,
            ):
                self.assertTrue(blocked >> (each - 1) & 1, each)
        other.rows("CREATE DATABASE passing")
        other.rows("DROP DATABASE passing")  # which waits for every backend
        self.db.connection.cancel()
        self.refuses("57014", "canceling", call.result)

    def test_errors_are_caught_in_a_block_and_a_query_cannot_close_our_cursors(self):
        self.db.rows(
            "CREATE FUNCTION sweep() RETURNS int LANGUAGE plpgsql AS $$ BEGIN EXECUTE 'CLOSE ALL'; RETURN 1; END $$"
        )
        self.refuses("24000", "cannot drop pinned portal", self.db.labels, "SELECT a, b, sweep() FROM knows")
        self.db.rows(f"""DO $$ BEGIN FOR i IN 1..3 LOOP
                           BEGIN PERFORM tvgraph_learn('SELECT a, b, -1 FROM knows', '{SEEDS}');
                           EXCEPTION WHEN data_exception THEN
                             UPDATE person SET guess = concat(guess, label)
                             FROM tvgraph_learn('{EDGES}', '{SEEDS}') WHERE name = node;
                           END;
                         END LOOP; END $$""")
        self.assertEqual(self.db.value("SELECT guess FROM person WHERE name = 'b'"), "redredred")
        self.assertEqual(self.db.rows("SELECT FROM pg_cursors"), [])

    def test_four_backends_learn_at_once(self):
        # Each call's seeds wait for the gate, so all four have their graph ingested before any learns.
        self.db.rows("SELECT pg_advisory_lock(2)")
        seeds = "SELECT i, i || '{}' FROM generate_series(0, 6) i, pg_advisory_xact_lock_shared(2)"
        edges = "SELECT i, i % 7 FROM generate_series(7, 4999) i"
        calls = {name: self.pool.submit(self.connect().labels, edges, seeds.format(name)) for name in "wxyz"}
        wait_until(lambda: len(self.db.rows("SELECT FROM pg_locks WHERE NOT granted")) == 4, "all four wait")
        self.assertEqual(len(temporary_stores()), 4)
        self.db.rows("SELECT pg_advisory_unlock(2)")
        for name, call in calls.items():
            self.assertEqual(call.result(), {str(node): f"{node % 7}{name}" for node in range(5000)})

    def test_a_thousand_calls_leave_the_backend_as_it_was(self):
        quick = {"method": "lp", "iterations": 20}
        self.db.call("store_ingest", "kept", EDGES)
        self.db.call("store_learn", "kept", SEEDS)
        self.db.rows(LINKED)
        self.db.call("store_ingest_table", "linked", "person", "team")
        self.db.call("store_learn", "linked", options=SPREAD)
        newcomer = {"person": {"name": "y"}, "met": [{"a": "y", "b": "a"}, {"a": "y", "b": "b"}]}

        def cancelled():
            timer = threading.Timer(0.02, self.db.connection.cancel)
            timer.start()
            self.refuses("57014", "canceling", self.db.labels, options=FOREVER, edges=PATH, seeds=PATH_SEEDS)
            timer.join()

        def timed_out():
            self.refuses(
                "57014",
                "timeout",
                self.db.rows,
                "SET LOCAL statement_timeout = 10; SELECT tvgraph_learn(%s, %s)",
                ENDLESS_EDGES,
                SEEDS,
            )

        def looked_up():
            self.assertEqual(self.db.call("store_labels", "kept", ["b"])[0][1], "red")

        def learned():
            self.assertEqual(self.db.labels(options=quick), SPLIT)

        twelve = [
            cancelled,
            timed_out,
            lambda: self.refuses("22012", "by zero", self.db.labels, seeds="SELECT a, 1 / (length(a) - 1) FROM knows"),
            lambda: self.refuses("22000", "weight", self.db.labels, "SELECT a, b, -1 FROM knows"),
            lambda: self.assertEqual(
                self.db.labels(features="SELECT a, sum(strength) FROM knows GROUP BY a")["b"], "red"
            ),
            lambda: self.assertEqual(self.db.summary("store_learn", "kept", SEEDS, quick)["seeds"], 2),
            learned,
            looked_up,
            lambda: self.assertEqual(self.db.table_labels()["b"], "red"),
            lambda: self.assertEqual(self.db.call("store_predict", "linked", new_rows=newcomer)[0][:2], ("y", "red")),
            lambda: self.assertTrue(self.db.call("store_contributions", "linked", "y", new_rows=newcomer)),
            lambda: self.refuses(
                "22012",
                "by zero",
                self.db.call,
                "store_append",
                "linked",
                {"met": "SELECT a, b, minutes / 0 AS minutes FROM met"},
            ),
        ]

        contexts = []

        def after(rounds):
            for call in twelve * rounds:
                call()
            time.sleep(0.2)  # a thread that was joined can still be listed for a moment
            contexts.append(self.db.rows("SELECT sum(used_bytes) FROM pg_backend_memory_contexts")[0][0])
            return int(status(self.db.pid, "RssAnon")), len(threads(self.db.pid)), descriptors(self.db.pid)

        early, late = after(14), after(70)
        print(
            f"after 168 and 1,008 calls: {early[0]} and {late[0]} KiB, {early[1]} and {late[1]} threads, "
            f"{len(early[2])} and {len(late[2])} descriptors"
        )
        self.assertEqual(late[1:], early[1:])
        self.assertLess(contexts[1] - contexts[0], 256 << 10)
        self.assertLess(late[0] - early[0], 2048)
        self.assertEqual(temporary_stores(), [])


class Crash(Case):
    def test_a_killed_backend_leaves_a_named_store_whole_and_no_temporary_one(self):
        self.db.call("store_ingest", "g", EDGES)
        self.db.call("store_learn", "g", SEEDS)
        # The store is being replaced when the call in its query makes a temporary one.
        inner = f"SELECT node, label FROM tvgraph_learn('{ENDLESS_EDGES}', '{SEEDS}')"
        call = self.pool.submit(
            self.db.call,
            "store_ingest",
            "g",
            f"SELECT i::text, 'x' FROM generate_series(1, 200000) i UNION ALL {inner}",
            options={"replace": True},
        )
        wait_until(temporary_stores, "both are being written")
        os.kill(self.db.pid, signal.SIGKILL)
        self.assertRaises(psycopg2.Error, call.result)
        wait_until(self.has_restarted, "the server has restarted")
        self.assertEqual(temporary_stores(), [])
        self.db = self.connect()
        self.db.call("store_check", "g")
        self.assertEqual({row[0]: row[1] for row in self.db.call("store_labels", "g")}, SPLIT)
        self.assertEqual(
            self.db.summary("store_ingest", "g", "VALUES ('f', 'z')", options={"append": True})["edges"], 8
        )

    def has_restarted(self):
        try:
            Session(self.database).connection.close()
        except psycopg2.OperationalError:
            return False
        return b"reinitializing" in server().log.read_bytes()
