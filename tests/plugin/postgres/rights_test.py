"""A call has its caller's rights and snapshot, and keeps within what the administrator allows."""

from support import EDGES, LINKED, SEEDS, SPLIT, SPREAD, Case, server, wait_until


class Rights(Case):
    def test_the_queries_need_the_callers_privileges(self):
        role = self.role()
        user = self.connect(role)
        self.assertEqual(user.labels(), SPLIT)
        self.db.rows(f"REVOKE SELECT ON person FROM {role}")
        self.refuses("42501", "permission denied for table person", user.labels)

    def test_row_level_security_hides_edges_seeds_and_features(self):
        user = self.connect(self.role())
        self.db.rows("""UPDATE person SET team = 'secret' WHERE name = 'b';
                        ALTER TABLE knows ENABLE ROW LEVEL SECURITY;
                        CREATE POLICY open ON knows USING ('e' NOT IN (a, b));
                        ALTER TABLE person ENABLE ROW LEVEL SECURITY;
                        CREATE POLICY open ON person USING (name NOT IN ('b', 'e'))""")
        self.assertEqual(user.labels(), {node: team for node, team in SPLIT.items() if node != "e"})
        self.assertNotIn("e", user.labels(features="SELECT name, ascii(name) FROM person"))
        self.assertEqual(self.db.labels()["b"], "secret")

    def test_a_call_sees_its_own_transaction(self):
        self.db.rows("BEGIN; CREATE TEMPORARY TABLE more AS SELECT 'z' AS a, 'f' AS b")
        self.db.rows("UPDATE person SET team = 'green' WHERE name = 'f'")
        self.assertEqual(self.db.labels("SELECT a, b FROM knows UNION ALL TABLE more")["z"], "green")
        self.db.rows("ROLLBACK; BEGIN READ ONLY")
        self.assertEqual(self.db.labels(), SPLIT)

    def test_all_its_queries_have_the_snapshot_of_the_calling_statement(self):
        other = self.connect()
        other.rows("SELECT pg_advisory_lock(1)")
        call = self.pool.submit(
            self.db.rows,
            """SELECT node, label FROM tvgraph_learn(
            (SELECT %s || pg_advisory_xact_lock(1)::text), %s)""",
            EDGES,
            SEEDS,
        )
        wait_until(lambda: other.rows("SELECT FROM pg_locks WHERE NOT granted"), "the call waits")
        other.rows("UPDATE person SET team = 'green'; DELETE FROM knows")
        other.rows("SELECT pg_advisory_unlock(1)")
        self.assertEqual(dict(call.result()), SPLIT)

    def test_a_role_reaches_only_its_own_stores_and_summary(self):
        first, second = self.role(), self.role()
        self.db.rows(f"SET ROLE {first}")
        self.db.call("store_ingest", "mine", EDGES)
        self.db.call("store_learn", "mine", SEEDS)
        self.db.rows(f"SET ROLE {second}")
        self.assertEqual(self.db.call("stores"), [])
        self.refuses("55000", "has learned nothing", self.db.call, "summary")
        for function, *more in (
            ("labels",),
            ("explain", "a"),
            ("suggest",),
            ("info",),
            ("check",),
            ("drop",),
            ("learn", SEEDS),
            ("evaluate", SEEDS),
            ("remove", "default"),
            ("predict",),
            ("contributions",),
            ("append", {"person": "TABLE person"}),
        ):
            self.refuses("42704", 'no store "mine"', self.db.call, f"store_{function}", "mine", *more)
        self.db.call("store_ingest", "mine", "VALUES (1, 2)")
        self.db.rows(f"SET ROLE {first}")
        self.assertEqual(self.db.summary("store_info", "mine")["nodes"], 6)
        self.db.rows(f"RESET ROLE; DROP OWNED BY {first}; DROP ROLE {first}; CREATE ROLE {first}; SET ROLE {first}")
        self.assertEqual(self.db.call("stores"), [])

    def test_a_name_is_never_a_path(self):
        before = sorted(server().home.iterdir())
        for name in ("", ".", "..", "../x", "a/b", "/x", "a.dropped", "a b", "é", "x" * 64):
            self.refuses("42602", "cannot be the name of a store", self.db.call, "store_ingest", name, EDGES)
        self.assertEqual(sorted(server().home.iterdir()), before)

    def test_only_a_privileged_role_names_a_directory(self):
        role = self.role()
        user = self.connect(role)
        place = server().own(server().home / "elsewhere")
        options = {"temp_dir": str(place)}
        self.refuses("42501", '"temp_dir"', user.labels, options=options)
        self.refuses("42501", '"temp_dir"', user.call, "store_ingest", "s", EDGES, options=options)
        for name in ("features", "nodes", "node_list", "schema"):
            self.refuses("22023", "no option", user.table_labels, **{name: str(place)})
            self.refuses("22023", "no option", user.labels, options={name: str(place)})
        self.db.rows(f"GRANT pg_write_server_files TO {role}")
        seeds = f"SELECT name, team FROM person WHERE (SELECT count(*) FROM pg_ls_dir('{place}')) = 1"
        self.assertEqual(self.db.labels(seeds=seeds, options=options), SPLIT)
        self.assertEqual(user.labels(options=options), SPLIT)

    def test_a_role_cannot_pass_the_caps(self):
        role = self.role()
        self.db.rows(f"ALTER ROLE {role} SET tvgraph.max_threads = 1")
        user = self.connect(role)
        user.rows("SET tvgraph.max_memory = '8GB'")  # taken for now, as the library is not loaded yet
        self.assertEqual(user.labels(options={"memory": "512M", "threads": 1}), SPLIT)
        self.refuses("53400", '"memory" is over .* 512M', user.labels, options={"memory": "513M"})
        self.refuses("53400", '"threads" is over .* 1 ', user.labels, options={"threads": 2})
        self.refuses("53400", '"memory" is over', user.call, "store_ingest", "s", EDGES, options={"memory": "1G"})
        for setting in ("max_memory = '8GB'", "max_threads = 8", "directory = '/'"):
            self.refuses("42501", "permission denied", user.rows, f"SET tvgraph.{setting}")
        early = self.connect(role, options="-c tvgraph.max_memory=1GB")
        self.refuses("42501", "only an administrator", early.labels, options={"memory": "1G"})
        self.db.rows("SET tvgraph.max_memory = '1GB'")
        self.assertEqual(self.db.labels(options={"memory": "1G"}), SPLIT)

    def test_named_stores_are_off_until_a_directory_is_set(self):
        self.db.rows("SET tvgraph.directory = ''")
        self.refuses("55000", "turned off / .*tvgraph.directory", self.db.call, "store_ingest", "s", EDGES)
        self.assertEqual(self.db.labels(), SPLIT)
        self.refuses("22023", "invalid value", self.db.rows, "SET tvgraph.directory = 'stores'")
        self.db.rows("SET tvgraph.directory = %s", str(server().home / "missing"))
        self.refuses("55000", "is missing", self.db.call, "stores")


class RightsToTables(Case):
    def setUp(self):
        super().setUp()
        self.db.rows(LINKED)
        self.name = self.role()
        self.user = self.connect(self.name)

    def test_a_table_or_a_column_that_the_role_may_not_read_is_left_out_with_a_warning(self):
        self.db.rows(f"""CREATE SCHEMA {self.schema}_locked;
            CREATE TABLE {self.schema}_locked.club (id int PRIMARY KEY, fee int);
            INSERT INTO {self.schema}_locked.club VALUES (1, 10);
            GRANT SELECT ON {self.schema}_locked.club TO {self.name};
            CREATE TABLE salary (person text REFERENCES person, amount int);
            ALTER TABLE person ADD club int REFERENCES {self.schema}_locked.club;
            UPDATE person SET club = 1 WHERE name IN ('f', 'z');
            REVOKE SELECT ON met FROM {self.name}; GRANT SELECT (a, b) ON met TO {self.name}""")
        # The club cannot be read, but it is known who shares one.
        self.assertEqual(self.user.table_labels(), {**SPLIT, "z": "blue"})
        used, left_out = self.user.tables()
        self.assertEqual({name: each["features"] for name, each in used.items()}, {"person": [], "met": []})
        self.assertEqual(left_out.keys(), {(f"{self.schema}_locked.club", None), ("salary", None), ("met", "minutes")})
        self.assertEqual(self.user.warnings().count("the current role may not read"), 3)
        self.db.table_labels()
        self.assertEqual((len(self.db.tables()[0]), self.db.tables()[1]), (4, {}))

    def test_what_the_call_names_must_be_readable(self):
        self.db.rows(f"REVOKE SELECT ON met FROM {self.name}; GRANT SELECT (a, b) ON met TO {self.name}")
        self.refuses("42501", "for table met", self.user.table_labels, tables={"met": {"time": "minutes"}})
        self.db.rows(f"REVOKE SELECT ON person FROM {self.name}; GRANT SELECT (name) ON person TO {self.name}")
        self.refuses("42501", "for table person", self.user.table_labels)
        self.db.rows(f"REVOKE SELECT ON person FROM {self.name}")
        self.refuses("42501", "for table person", self.user.call, "store_ingest_table", "s", "person", None)

    def test_row_level_security_hides_rows_and_the_links_to_them(self):
        self.db.rows("""UPDATE person SET team = 'secret' WHERE name = 'b';
                        ALTER TABLE person ENABLE ROW LEVEL SECURITY;
                        CREATE POLICY open ON person USING (name <> 'b');
                        ALTER TABLE met ENABLE ROW LEVEL SECURITY;
                        CREATE POLICY open ON met USING ('e' NOT IN (a, b))""")
        expected = {"a": "red", "c": "red", "d": "blue", "e": None, "f": "blue", "z": None}
        self.assertEqual(self.user.table_labels(), expected)
        self.assertEqual(self.user.table_labels(tables={"met": {"links": {"a": "person", "b": "person"}}}), expected)
        self.user.call("store_ingest_table", "s", "person", "team")
        self.user.call("store_learn", "s", options=SPREAD)
        self.assertEqual({row[0]: row[1] for row in self.user.call("store_labels", "s")}, expected)
        self.assertEqual(self.db.table_labels()["b"], "secret")

    def test_every_table_is_read_in_the_snapshot_of_the_calling_statement(self):
        # The policy holds the call up while it reads the first table.
        self.db.rows("""ALTER TABLE person ENABLE ROW LEVEL SECURITY;
                        CREATE POLICY slow ON person USING (pg_advisory_xact_lock(3)::text = '');
                        SELECT pg_advisory_lock(3)""")
        call = self.pool.submit(self.user.table_labels)
        wait_until(lambda: self.db.rows("SELECT FROM pg_locks WHERE NOT granted"), "the call waits")
        self.db.rows("DELETE FROM met; UPDATE person SET team = 'green'")
        self.db.rows("SELECT pg_advisory_unlock(3)")
        self.assertEqual(call.result(), {**SPLIT, "z": None})

    def test_the_search_path_cannot_stand_in_for_the_catalog(self):
        self.db.rows(f"""CREATE FUNCTION has_column_privilege(oid, int2, text) RETURNS boolean RETURN false;
                         CREATE TABLE pg_constraint ();
                         SET search_path = {self.schema}, public, pg_catalog""")
        self.assertEqual(self.db.table_labels(), {**SPLIT, "z": None})
        self.assertEqual(self.db.value("SHOW search_path"), f"{self.schema}, public, pg_catalog")
