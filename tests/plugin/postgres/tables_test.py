"""Which tables, keys, links and columns tvgraph_learn_table finds."""

from support import LINKED, SPLIT, SPREAD, Case, temporary_stores

ALL = {**SPLIT, "z": None}


def links_of(table):
    return {",".join(link["columns"]): link["table"] for link in table["links"]}


class Tables(Case):
    def setUp(self):
        super().setUp()
        self.db.rows(LINKED)

    def test_foreign_keys_are_followed_both_ways_and_round_circles(self):
        self.db.rows("""
            CREATE TABLE town (id int PRIMARY KEY, size int, mayor text REFERENCES person);
            CREATE TABLE shop (id int PRIMARY KEY, town int REFERENCES town, area real);
            ALTER TABLE person ADD town int REFERENCES town, ADD boss text REFERENCES person;
            INSERT INTO town VALUES (1, 100, 'a'), (2, 200, NULL);
            INSERT INTO shop VALUES (1, 1, 20), (2, 2, 30);
            INSERT INTO person VALUES ('x', NULL, 1, NULL), ('y', NULL, NULL, 'f')""")
        self.assertEqual(self.db.table_labels(), {**ALL, "x": "red", "y": "blue"})
        used, left_out = self.db.tables()
        self.assertEqual(
            {name: (each["key"], links_of(each), each["features"]) for name, each in used.items()},
            {
                "person": (["name"], {"town": "town", "boss": "person"}, []),
                "town": (["id"], {"mayor": "person"}, ["size"]),
                "met": (None, {"a": "person", "b": "person"}, ["minutes"]),
                "shop": (None, {"town": "town"}, ["area"]),
            },
        )
        self.assertEqual((left_out, self.db.warnings()), ({}, ""))

    def test_the_rows_are_those_of_tvgraph_learn(self):
        self.db.rows("UPDATE person SET team = '?' WHERE name = 'c'")
        options = SPREAD | {"unlabelled": "?", "top": 2}
        rows = {row[0]: row[1:] for row in self.db.call("learn_table", "person", "team", options)}
        self.assertEqual({node: row[0] for node, row in rows.items()}, ALL)
        self.assertEqual([rows[node][2] for node in "abz"], ["seed", "learned", "unreached"])
        self.assertEqual(rows["b"][3].keys(), {"red", "blue"})
        self.assertIn('reading the tables "person", "met"', "".join(self.db.connection.notices))

    def test_keys_of_several_columns(self):
        self.db.rows(r"""
            CREATE TABLE invoice (id text PRIMARY KEY);
            CREATE TABLE line (invoice text REFERENCES invoice, place text, kind int, PRIMARY KEY (invoice, place));
            CREATE TABLE swap (p1 text, i1 text, i2 text, p2 text,
                               FOREIGN KEY (p1, i1) REFERENCES line (place, invoice),
                               FOREIGN KEY (i2, p2) REFERENCES line);
            INSERT INTO invoice VALUES ('a,b'), ('a'), ('c\'), ('d');
            INSERT INTO line VALUES ('a,b', 'c', 1), ('a', 'b,c', 2), ('c\', '1', NULL), ('d', '1', NULL),
                                    ('a', '2', NULL);
            INSERT INTO swap VALUES ('c', 'a,b', 'c\', '1'), ('b,c', 'a', 'd', '1')""")
        expected = {r"a\,b,c": "1", r"a,b\,c": "2", r"c\\,1": "1", "d,1": "2", "a,2": "2"}
        self.assertEqual(self.db.table_labels("line", "kind"), expected)
        self.db.rows("ALTER TABLE swap DROP CONSTRAINT swap_p1_i1_fkey, DROP CONSTRAINT swap_i2_p2_fkey")
        for links in (
            {"i1,p1": "line", "i2,p2": "line"},
            [{"columns": ["i1", "p1"], "table": "line"}, {"columns": ["i2", "p2"], "table": "line"}],
        ):
            self.assertEqual(self.db.table_labels("line", "kind", tables={"swap": {"links": links}}), expected)

    def test_links_match_as_their_foreign_keys_do(self):
        self.db.rows("""
            ALTER TABLE person ADD badge numeric UNIQUE;
            UPDATE person SET badge = ascii(name);
            CREATE TABLE call (caller numeric(6, 2) REFERENCES person (badge), callee char(5) REFERENCES person);
            INSERT INTO call VALUES (ascii('z'), 'f');
            CREATE TABLE price (amount numeric PRIMARY KEY, band text);
            CREATE TABLE change (was numeric(6, 2) REFERENCES price, "is" int REFERENCES price);
            INSERT INTO price VALUES (1.0, 'low'), (2.000, NULL), (8, 'high');
            INSERT INTO change VALUES (1, 2)""")
        self.assertEqual(self.db.table_labels(), {**SPLIT, "z": "blue"})
        self.assertEqual(self.db.table_labels("price", "band"), {"1.0": "low", "2.000": "low", "8": "high"})

    def test_a_key_may_be_a_link_and_a_column_may_be_in_two(self):
        self.db.rows("""
            CREATE TABLE login (name text PRIMARY KEY);
            INSERT INTO login SELECT name FROM person;
            CREATE TABLE profile (name text PRIMARY KEY REFERENCES person REFERENCES login, plan text);
            INSERT INTO profile SELECT name, team FROM person""")
        self.assertEqual(self.db.table_labels("profile", "plan"), ALL)
        self.assertEqual(sorted(link["table"] for link in self.db.tables()[0]["profile"]["links"]), ["login", "person"])

    def test_partitions_and_heirs_are_read_once_as_their_table(self):
        self.db.rows("""
            CREATE TABLE member (id int PRIMARY KEY, team text) PARTITION BY HASH (id);
            CREATE TABLE member0 PARTITION OF member FOR VALUES WITH (MODULUS 2, REMAINDER 0);
            CREATE TABLE member1 PARTITION OF member FOR VALUES WITH (MODULUS 2, REMAINDER 1);
            CREATE TABLE chat (a int REFERENCES member, b int) PARTITION BY RANGE (b);
            CREATE TABLE early PARTITION OF chat (FOREIGN KEY (b) REFERENCES member) FOR VALUES FROM (0) TO (5);
            CREATE TABLE late PARTITION OF chat (FOREIGN KEY (b) REFERENCES member) DEFAULT;
            CREATE TABLE visit (a int REFERENCES member);
            CREATE TABLE a_visit (FOREIGN KEY (a) REFERENCES member) INHERITS (visit);
            INSERT INTO member SELECT i, CASE WHEN i < 2 THEN i END FROM generate_series(0, 9) i;
            INSERT INTO chat SELECT i % 2, i FROM generate_series(2, 9) i;
            INSERT INTO a_visit VALUES (1), (2)""")
        self.assertEqual(self.db.table_labels("member"), {str(i): str(i % 2) for i in range(10)})
        relations = self.db.summary("summary")["ingest"]["relations"]
        self.assertEqual(
            {each["name"]: (each["rows"], len(each["links"])) for each in relations},
            {"member": (10, 0), "chat": (8, 2), "visit": (2, 1)},
        )
        self.refuses("42809", '"member0" is a partition', self.db.table_labels, "member0")

    def test_a_foreign_key_to_a_partition_or_a_period_is_reported(self):
        self.db.rows("""CREATE TABLE seat (id int PRIMARY KEY) PARTITION BY RANGE (id);
                        CREATE TABLE front PARTITION OF seat DEFAULT;
                        ALTER TABLE person ADD seat int REFERENCES front""")
        expected = {("person", "seat")}
        if self.db.connection.server_version >= 180000:
            self.db.rows("""CREATE TABLE lease (id int4range, term daterange, PRIMARY KEY (id, term WITHOUT OVERLAPS));
                            ALTER TABLE person ADD lease int4range, ADD stay daterange,
                                               ADD FOREIGN KEY (lease, PERIOD stay) REFERENCES lease""")
            expected.add(("person", "lease,stay"))
        self.assertEqual((self.db.table_labels(), self.db.tables()[1].keys()), (ALL, expected))
        self.assertIn("to a partition or a period", self.db.warnings())

    def test_other_schemas_and_odd_names(self):
        odd = 'it\'s: "%s"; -- \\ $1'
        quoted = '"' + odd.replace('"', '""') + '"'
        self.db.rows(f"""
            CREATE SCHEMA {quoted};
            CREATE TABLE {quoted}.met ("a,b" text REFERENCES person, {quoted} text REFERENCES person,
                                       "1" int, "A" int, a int);
            INSERT INTO {quoted}.met VALUES ('z', 'f', 1, 2, 3), ('e', 'z', 4, 5, 6);
            ALTER TABLE person RENAME team TO {quoted};
            ALTER TABLE person RENAME TO {quoted}""")
        self.assertEqual(
            self.db.table_labels(quoted, odd, tables={f"{odd}.met": {"time": "a"}}), {**SPLIT, "z": "blue"}
        )
        used = self.db.tables()[0]
        self.assertEqual((used.keys(), used[f"{odd}.met"]["features"]), ({odd, "met", f"{odd}.met"}, ["1", "A"]))
        self.assertEqual(self.db.table_labels(quoted, odd, ignore_tables=f"{odd}.met"), ALL)

    def test_nothing_that_holds_the_labels_is_a_feature_or_a_link(self):
        self.db.rows("""
            CREATE TABLE team (name text PRIMARY KEY);
            INSERT INTO team VALUES ('red'), ('blue');
            ALTER TABLE person ADD FOREIGN KEY (team) REFERENCES team, ADD UNIQUE (name, team), ADD age int DEFAULT 7,
                               ADD is_red boolean GENERATED ALWAYS AS (team = 'red') STORED;
            CREATE TABLE shirt (name text REFERENCES person, team text,
                                FOREIGN KEY (name, team) REFERENCES person (name, team));
            INSERT INTO shirt VALUES ('a', 'red')""")
        self.db.table_labels()
        used, left_out = self.db.tables()
        self.assertEqual((used["person"]["features"], used["person"]["links"]), (["age"], []))
        self.assertEqual((used["shirt"]["features"], links_of(used["shirt"])), ([], {"name": "person"}))
        self.assertEqual(left_out.keys(), {("person", "is_red"), ("shirt", "name,team")})

    def test_options_leave_tables_and_columns_out_and_add_links(self):
        self.db.rows("""
            ALTER TABLE person ADD phone text, ADD age int, ADD height int;
            UPDATE person SET phone = '555' WHERE name = 'z';
            CREATE VIEW bill AS SELECT 'a' AS payer, '555' AS phone, 3 AS age;
            CREATE VIEW usage AS SELECT '555' AS phone, 60 AS minutes""")
        tables = {
            "person": {"links": {"phone": "phone"}, "types": {"height": "ignore"}},
            "bill": {"links": {"payer": "person", "phone": "phone"}},
            "usage": {"links": {"phone": "phone"}},
            "knows": {},
        }
        found = self.db.table_labels(tables=tables, ignore_columns=["age", "met.minutes"])
        self.assertEqual(found, {**SPLIT, "z": "red"})
        features = {name: each["features"] for name, each in self.db.tables()[0].items()}
        self.assertEqual(features, {"person": [], "met": [], "bill": [], "usage": ["minutes"]})
        self.assertIn('the table "knows": no link joins it', self.db.warnings())
        alone = self.db.table_labels(
            ignore_tables=["met"], ignore_columns=["phone", "age", "height"], tables={"bill": tables["bill"]}
        )
        self.assertEqual((alone["b"], self.db.tables()[1]), (None, {("met", None): '"ignore_tables" has it'}))

    def test_a_view_is_labelled_by_the_key_that_it_is_given(self):
        self.db.rows("CREATE VIEW weighed AS SELECT name, (ascii(team) / 2.0)::float8 AS weight FROM person")
        tables = {"weighed": {"key": "name"}, "knows": {"links": {"a": "weighed", "b": "weighed"}}}
        found = self.db.table_labels("weighed", "weight", tables=tables)
        self.assertTrue(57 == float(found["a"]) > float(found["c"]) > float(found["d"]) > float(found["f"]) == 49)

    def test_every_column_is_read_as_in_a_query_for_features_or_is_reported(self):
        self.db.rows("""
            CREATE TYPE mood AS ENUM ('1', '2');
            CREATE TABLE thing AS SELECT i AS id, CASE WHEN i < 40 THEN i % 2 END AS kind,
                (1 + i % 3 % 2)::text::mood AS mood, i % 3 = 0 AS flag, i * 1.5 AS share, i::bit(3) AS bits,
                9223372036854775807 - i % 7 * 1e17::bigint AS huge, make_interval(days => i % 9) AS span,
                time '10:00' + make_interval(mins => i) AS clock, timestamptz '2024-01-01' + i * interval '7h' AS seen,
                ARRAY[sin(i), NULL, i % 2] AS vector, ARRAY['t' || i % 4, NULL] AS tags, (i % 5)::money AS price,
                CASE WHEN i = 3 THEN 'infinity' ELSE date '2024-01-01' + i % 11 END AS day,
                jsonb_build_object('colour', i % 3) AS details, '\\x00'::bytea AS photo
                FROM generate_series(0, 79) i;
            ALTER TABLE thing ADD PRIMARY KEY (id)""")
        self.db.call("store_ingest_table", "table", "thing", "kind")
        self.assertRegex(self.db.warnings(), r'(?s)"details" .* the type jsonb .*"photo" .* the type bytea')
        columns = "mood, flag, share, bits, huge, span, clock, seen, vector, tags, price, day"
        self.db.call("store_ingest", "query", features=f"SELECT id, {columns} FROM thing")
        values = []
        for store in ("table", "query"):
            self.db.call("store_learn", store, "SELECT id, kind FROM thing")
            parts = self.db.call("store_contributions", store, "51")
            values.append({part: value for part, value, *_ in parts if part in columns.split(", ")})
        self.assertGreater(len(values[0]), 8)
        self.assertEqual(*values)
        self.db.call(
            "store_ingest_table",
            "table",
            "thing",
            "kind",
            {"replace": True, "ignore_columns": "photo", "tables": {"thing": {"types": {"details": "category"}}}},
        )
        self.assertRegex("".join(self.db.connection.notices), 'categories: "mood", "details"')

    def test_a_table_with_no_rows_or_no_links_in_them_does_no_harm(self):
        self.db.rows("""CREATE TABLE club (id int PRIMARY KEY, fee int);
                        CREATE TABLE fine (person text REFERENCES person, amount int);
                        ALTER TABLE person ADD club int REFERENCES club""")
        self.assertEqual(self.db.table_labels(), ALL)

    def test_a_wrong_call_is_an_error_with_a_state_and_a_way_out(self):
        self.db.rows("ALTER TABLE met ADD at date; UPDATE met SET at = '2025-01-01' WHERE id <> 2")
        for sqlstate, pattern, changed in (
            ("22004", '"table_name" is NULL', {"name": None}),
            ("22004", '"column_name" is NULL', {"column": None}),
            ("42P01", "nobody", {"name": "nobody"}),
            ("42P01", "no table with the OID 1", {"name": "1"}),
            ("42809", "no table or view", {"name": "met_id_seq"}),
            ("42703", 'no column "Team" .* It has "name", "team"', {"column": "Team"}),
            ("42703", 'no column ""', {"column": ""}),
            ("22023", "is in the table's key", {"column": "name"}),
            ("22023", '"knows" has no key / .*"key"', {"name": "knows", "column": "strength"}),
            ("22000", "repeats the key", {"name": "knows", "column": "strength", "tables": {"knows": {"key": "a"}}}),
            ("42703", '"at" for "time_column"', {"time_column": "at"}),
            ("42P01", 'no table "mat" for "ignore_tables"', {"ignore_tables": ["mat"]}),
            ("22023", "has the labelled table", {"ignore_tables": ["person"]}),
            ("22023", "a list of them", {"ignore_tables": [None]}),
            ("22023", "in both", {"ignore_tables": "met", "tables": {"met": {}}}),
            ("42703", 'no linked table has the column "hours"', {"ignore_columns": ["hours"]}),
            ("42P01", 'no table "mat" for "tables"', {"tables": {"mat": {}}}),
            ("22023", "not a JSON object", {"tables": ["met"]}),
            ("22023", '"file" .* is unknown', {"tables": {"met": {"file": "x.csv"}}}),
            ("42703", '"when" for its time', {"tables": {"met": {"time": "when"}}}),
            ("42703", '"c" for a link', {"tables": {"met": {"links": {"c": "person"}}}}),
            ("22023", "whose key is", {"tables": {"met": {"links": {"a,b": "person"}}}}),
            ("22000", "matches no key", {"tables": {"met": {"links": {"minutes": "person"}}}}),
            ("22000", "must be number", {"tables": {"met": {"types": {"minutes": "big"}}}}),
            ("22023", "takes no type", {"tables": {"met": {"types": {"a": "category"}}}}),
            ("22000", 'the table "met", row .* is empty.*skip_bad_lines', {"tables": {"met": {"time": "at"}}}),
            ("22023", 'no option "append"', {"append": True}),
        ):
            with self.subTest(changed):
                self.refuses(sqlstate, pattern, self.db.table_labels, **changed)
        self.assertEqual(self.db.table_labels(tables={"met": {"time": "at"}}, skip_bad_lines=True), ALL)
        self.assertEqual(temporary_stores(), [])

    def test_too_many_tables_are_refused(self):
        self.db.rows("".join(f"CREATE TABLE t{i} (person text REFERENCES person);" for i in range(199)))
        self.refuses("54000", "limit of 200 tables .*ignore_tables", self.db.table_labels)
        self.assertEqual(self.db.table_labels(ignore_tables="t7"), ALL)
