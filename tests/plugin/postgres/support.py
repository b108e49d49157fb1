"""Sessions on the test server, and the command line to compare them with."""

import atexit
import concurrent.futures
import functools
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import psycopg2

ROOT = Path(__file__).resolve().parents[3]
PROGRAM = os.environ["TVGRAPH_PROGRAM"]
sys.path.append(str(ROOT / "tools/bench"))

# Triangles a, b, c and d, e, f with a weak bridge from c to d, and the lone node z. The seeds are a and f.
FRIENDS = """
    CREATE TABLE person (name text PRIMARY KEY, team text, guess text);
    CREATE TABLE knows (a text, b text, strength float8);
    INSERT INTO person (name, team) VALUES ('a', 'red'), ('b', NULL), ('c', NULL), ('d', NULL), ('e', NULL),
                                           ('f', 'blue'), ('z', NULL);
    INSERT INTO knows VALUES ('a', 'b', 1), ('b', 'c', 1), ('a', 'c', 1), ('d', 'e', 1), ('e', 'f', 1), ('d', 'f', 1),
                             ('c', 'd', 0.1)"""
EDGES = "SELECT a, b, strength FROM knows"
SEEDS = "SELECT name, team FROM person"
SPLIT = dict(zip("abcdef", ["red"] * 3 + ["blue"] * 3))

# The same people in linked tables: each row of `met` joins two of them.
LINKED = """
    CREATE TABLE met (id serial PRIMARY KEY, a text REFERENCES person, b text REFERENCES person, minutes int);
    INSERT INTO met (a, b, minutes) SELECT a, b, 60 * strength FROM knows WHERE strength = 1;
    ALTER TABLE person DROP guess"""
# A label goes wherever links lead, and nowhere else.
SPREAD = {"method": "lp", "iterations": 50}

# Calls that never end, each in another stage.
PATH = "SELECT i, i + 1 FROM generate_series(1, 20000) i"
PATH_SEEDS = "VALUES (1, 'red'), (20001, 'blue')"
FOREVER = {"method": "lp", "iterations": 10**12}
ENDLESS_EDGES = "SELECT i % 1000, i % 997 FROM (SELECT generate_series(1, 1e15::bigint) i) AS s"


@functools.cache
def server():
    from postgres_server import Server

    started = Server(
        os.environ["TVGRAPH_PG_CONFIG"], Path(os.environ["TVGRAPH_STAGE"]), {"tvgraph.max_memory": "512MB"}
    )
    atexit.register(started.stop)
    return started


def cli(*words):
    return subprocess.run([PROGRAM, *map(str, words)], check=True, capture_output=True, text=True).stdout


def table(text):
    """The rows of tab-separated text, by its header."""
    header, *rows = (line.split("\t") for line in text.splitlines())
    return [dict(zip(header, row)) for row in rows]


def wait_until(holds, what):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(0.01)


def temporary_stores():
    return list(server().data.glob("base/pgsql_tmp/*tvgraph*"))


class Session:
    def __init__(self, database, user="admin", port=5432, **more):
        self.connection = psycopg2.connect(host=server().home, port=port, dbname=database, user=user, **more)
        self.connection.autocommit = True
        self.pid = self.connection.get_backend_pid()

    def rows(self, sql, *parameters):
        with self.connection.cursor() as cursor:
            cursor.execute(sql, [json.dumps(each) if isinstance(each, dict) else each for each in parameters] or None)
            return cursor.fetchall() if cursor.description is not None else None

    def value(self, sql, *parameters):
        [(value,)] = self.rows(sql, *parameters)
        return value

    def call(self, function, *positional, **named):
        marks = ["%s"] * len(positional) + [f"{name} => %s" for name in named]
        return self.rows(f"SELECT * FROM tvgraph_{function}({', '.join(marks)})", *positional, *named.values())

    def summary(self, function, *positional, **named):
        return self.call(function, *positional, **named)[0][0]

    def labels(self, edges=EDGES, seeds=SEEDS, **named):
        return {row[0]: row[1] for row in self.call("learn", edges, seeds, **named)}

    def table_labels(self, name="person", column="team", **options):
        return {row[0]: row[1] for row in self.call("learn_table", name, column, SPREAD | options)}

    def tables(self):
        """Those that the latest call used, by name, and the reasons for what it left out."""
        told = self.summary("summary")["tables"]
        left_out = {(each["table"], each["column"]): each["reason"] for each in told["left_out"]}
        return {each["table"]: each for each in told["used"]}, left_out

    def copy(self, target, file):
        with self.connection.cursor() as cursor:
            cursor.copy_expert(f"COPY {target} FROM STDIN (FORMAT csv, HEADER)", file)

    def warnings(self):
        """Those since the last time."""
        told = [notice for notice in self.connection.notices if notice.startswith("WARNING")]
        self.connection.notices.clear()
        return "".join(told)


class Case(unittest.TestCase):
    """Each class has a database, and each test a schema with the tables of FRIENDS."""

    numbers = itertools.count()
    database_options = ""

    @classmethod
    def setUpClass(cls):
        cls.database = f"test{next(cls.numbers)}"
        first = Session("postgres")
        first.rows(f"CREATE DATABASE {cls.database} {cls.database_options}")
        first.connection.close()
        inside = Session(cls.database)
        inside.rows("CREATE EXTENSION tvgraph")
        inside.connection.close()

    def setUp(self):
        self.schema = f"case{next(self.numbers)}"
        self.pool = concurrent.futures.ThreadPoolExecutor(4)
        self.addCleanup(self.pool.shutdown, wait=False)
        self.db = self.connect()
        self.db.rows(f"CREATE SCHEMA {self.schema}; GRANT ALL ON SCHEMA {self.schema} TO PUBLIC; {FRIENDS}")

    def connect(self, user="admin", **more):
        session = Session(self.database, user, **more)
        session.rows(f"SET search_path = {self.schema}, public; SET statement_timeout = '120s'")
        self.addCleanup(session.connection.close)
        return session

    def role(self):
        """The name of a new ordinary role that may read the tables."""
        name = f"role{next(self.numbers)}"
        self.db.rows(f"CREATE ROLE {name} LOGIN; GRANT SELECT ON ALL TABLES IN SCHEMA {self.schema} TO {name}")
        return name

    def scratch(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        return Path(directory.name)

    def require(self, extension):
        """One that TVGRAPH_EXTENSIONS lists must be there."""
        if extension not in os.environ.get("TVGRAPH_EXTENSIONS", "").split() and not self.db.rows(
            "SELECT FROM pg_available_extensions WHERE name = %s", extension
        ):
            self.skipTest(f"this PostgreSQL lacks the extension {extension}")
        self.db.rows(f"CREATE EXTENSION IF NOT EXISTS {extension} {'' if extension == 'age' else 'SCHEMA public'}")

    def refuses(self, sqlstate, pattern, work, *positional, **named):
        """`pattern` is sought in the message and the hint, which the extension's own errors must have."""
        with self.assertRaises(psycopg2.Error) as caught:
            work(*positional, **named)
        told = caught.exception.diag
        self.assertRegex(f"{told.message_primary} / {told.message_hint}", pattern)
        self.assertEqual(told.sqlstate, sqlstate, told.message_primary)
        if told.message_primary.startswith("tvgraph:"):
            self.assertTrue(told.message_hint, told.message_primary)
            self.assertNotIn(str(server().home), told.message_primary)
