"""A call has its caller's rights and snapshot, and keeps within what the administrator allows."""

from support import EDGES, SEEDS, SPLIT, Case, server, wait_until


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
        for name in ("features", "nodes", "node_list"):
            self.refuses("22023", "no option", user.labels, options={name: str(place)})
        self.db.rows(f"GRANT pg_write_server_files TO {role}")
        seeds = f"SELECT name, team FROM person WHERE (SELECT count(*) FROM pg_ls_dir('{place}')) = 1"
        self.assertEqual(self.db.labels(seeds=seeds, options=options), SPLIT)
        self.assertEqual(user.labels(options=options), SPLIT)

    def test_temporary_stores_follow_temp_tablespaces(self):
        place = server().own(server().home / "tablespace")
        self.db.rows(f"CREATE TABLESPACE roomy LOCATION '{place}'")
        self.db.rows("SET temp_tablespaces = roomy")
        self.assertEqual(self.db.labels(), SPLIT)
        self.assertEqual([path.name for path in place.glob("*/pgsql_tmp/*")], ["pgsql_tmp_tvgraph"])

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
