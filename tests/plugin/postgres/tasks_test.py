"""Features, graphs made from them, rankings and several labels a node."""

from support import EDGES, SEEDS, Case

# The links are random, and only the features tell the three classes apart. One node in five is a seed.
POINTS = """
    SELECT setseed(0.5);
    CREATE TABLE point AS SELECT
        id, id % 3 AS truth, CASE WHEN id % 5 = 0 THEN id % 3 END AS known, floor(random() * 600)::int AS link,
        CASE WHEN id % 50 <> 7 THEN 20 + floor(20 * random()) + 30 * (id % 3 = 0)::int END AS age,
        CASE WHEN id % 3 = 1 THEN 'peru' WHEN id % 2 = 0 THEN 'chad' ELSE 'fiji' END AS country,
        ARRAY[random() + 3 * (id % 3 = 0)::int, random() + 3 * (id % 3 = 1)::int,
              random() + 3 * (id % 3 = 2)::int]::real[] AS embedding
    FROM generate_series(0, 599) id"""
LINKS = "SELECT id, link FROM point"
KNOWN = "SELECT id, known FROM point"


class Features(Case):
    def setUp(self):
        super().setUp()
        self.db.rows(POINTS)

    def rows(self, columns, edges=LINKS, **options):
        features = columns and f"SELECT id, {columns} FROM point"
        return self.db.call("learn", edges, KNOWN, features, options)

    def accuracy(self, *positional, **options):
        rows = [row for row in self.rows(*positional, **options) if row[3] != "seed"]
        self.assertEqual(len(rows), 480)
        return sum(row[1] == str(int(row[0]) % 3) for row in rows) / len(rows)

    def test_numbers_categories_and_dates_are_learned_from(self):
        self.assertLess(self.accuracy(None), 0.5)
        self.assertGreater(self.accuracy("age, country"), 0.95)
        self.assertIn("features", self.db.summary("summary")["evidence"][0]["name"])
        self.assertLess(self.accuracy("age, country", no_features=True), 0.5)
        self.db.rows("SET DateStyle = 'German'")
        self.assertGreater(
            self.accuracy("date '2000-01-01' + (100 * age)::int AS born, country = 'peru' AS peru"), 0.95
        )

    def test_each_type_keeps_its_meaning(self):
        self.db.rows("CREATE TYPE grade AS ENUM ('0', '1', '2')")
        columns = {
            "(age * 1.5)::numeric::money": "number",
            "make_interval(days => age::int)": "number",
            "timetz '10:00+02' + make_interval(mins => age::int)": "number",
            "CASE WHEN id = 3 THEN 'infinity' ELSE date '2024-01-01' + age::int END": "time",
            "id::bit(4)": "vector",
            "truth::text::grade": "category",
            "truth::text": "number",
            "'0' || truth": "category",
            "ARRAY[country]": "tags",
            "to_jsonb(ARRAY[country])": "tags",
            "truth": "category",
        }
        query = f"SELECT id, {', '.join(f'{each} AS c{i}' for i, each in enumerate(columns))} FROM point"
        found = self.db.summary("schema", query, {"column_type": {"c10": "category"}, "missing": [-1, "?"]})
        self.assertEqual(
            found["tables"]["features"]["types"], {f"c{i}": kind for i, kind in enumerate(columns.values())}
        )

    def test_whole_floats_are_the_same_ids_as_integers(self):
        labels = self.db.labels(
            "VALUES (1e6::float8, 2e6::float8), (2e6, 3e6)", "VALUES (1000000, 'a'), (2000000, 'b')"
        )
        self.assertEqual((labels, self.db.warnings()), ({"1000000": "a", "2000000": "b", "3000000": "b"}, ""))
        self.db.labels("VALUES (1e18::float8, 1), (1, 2)", "VALUES (1, 'a'), (2, 'b')")
        self.assertIn("lost the last digits", self.db.warnings())

    def test_an_array_is_a_column_for_each_element(self):
        expected = self.rows("embedding[1] AS x, embedding[2] AS y, embedding[3] AS z")
        self.db.rows("CREATE DOMAIN numbers AS real[]")
        for spelling in ("embedding", "embedding::numbers", "to_jsonb(embedding)"):
            self.assertEqual(self.rows(spelling), expected)
        self.assertGreater(self.accuracy("embedding::numeric[]"), 0.95)

    def test_a_type_that_casts_to_an_array_is_one(self):
        self.db.rows("""CREATE TYPE triple AS (x real, y real, z real);
                        CREATE FUNCTION listed(t triple) RETURNS real[] RETURN ARRAY[t.x, t.y, t.z];
                        CREATE CAST (triple AS real[]) WITH FUNCTION listed AS IMPLICIT""")
        self.assertEqual(self.rows("(embedding[1], embedding[2], embedding[3])::triple"), self.rows("embedding"))

    def test_pgvectors_types_are_arrays(self):
        self.require("vector")
        self.assertEqual(self.rows("embedding::vector"), self.rows("embedding"))
        self.assertGreater(self.accuracy("embedding::halfvec", None), 0.95)
        self.refuses("42804", "Cast it to vector", self.rows, "embedding::vector::sparsevec")

    def test_with_no_edges_each_node_is_joined_to_its_nearest(self):
        # Label propagation sees only the graph that was made.
        self.assertEqual(self.accuracy("embedding", None, method="lp"), 1)
        for neighbours, metric in ((3, "cosine"), (20, "euclidean")):
            self.rows("embedding", None, neighbours=neighbours, metric=metric, method="lp")
            self.assertTrue(300 * neighbours <= self.db.summary("summary")["edges"] <= 600 * neighbours)
        self.db.warnings()
        self.rows("embedding", LINKS + " WHERE false")
        self.assertIn("the query for edges has no rows", self.db.warnings())

    def test_a_node_whose_features_are_all_null_has_none(self):
        self.db.rows("INSERT INTO point (id) VALUES (1000)")
        self.assertIn(("1000", None, None, "unreached", None), self.rows("age, embedding", LINKS + " WHERE id < 1000"))

    def test_features_that_cannot_be_used_are_an_error_that_names_them(self):
        for sqlstate, pattern, columns in (
            ("42701", 'two columns "age"', "age, age"),
            ("42804", r'"tags" has the type jsonb\[\]', "ARRAY[to_jsonb(country)] AS tags"),
            ("22000", "the lower bounds 1 and 2", "array_fill(1, '{2}', ARRAY[1 + truth]) AS v"),
            ("42804", "has the type record / A feature is one value", "(age, country)"),
            ("22000", 'row 2: the column "some" has a list of 2 numbers here', 'embedding[1:truth + 1] AS "some"'),
            ("22000", 'the column "j" holds {"a": 1}', "'{\"a\": 1}'::jsonb AS j"),
            ("22000", "no node has a value", "NULL::int"),
            ("22000", "Infinity|inf", "CASE WHEN id = 77 THEN 'Infinity' ELSE embedding[1] END"),
        ):
            with self.subTest(columns):
                self.refuses(sqlstate, pattern, self.rows, columns)


class Tasks(Case):
    def test_ids_alone_or_one_class_give_a_ranking(self):
        for seeds, name in (("VALUES ('a')", "positive"), (SEEDS + " WHERE team = 'red'", "red")):
            rows = self.db.call("learn", EDGES, seeds, options={"class": name})
            order = [row[0] for row in rows]
            self.assertEqual((set(order[:2]), order[2]), ({"b", "c"}, "d"))
            self.assertGreater(rows[1][4][name], rows[2][4][name])
            self.assertEqual("ranking" in self.db.warnings(), name == "red")
            self.assertTrue(self.db.summary("summary")["ranking"])

    def test_several_labels_come_as_arrays_or_as_rows(self):
        # Three rings of 40 nodes, each joined to the two after it. One node in three has its ring's labels.
        edges = "SELECT i, i / 40 * 40 + (i + step) % 40 FROM generate_series(0, 119) i, generate_series(1, 2) step"
        self.db.rows("""CREATE TABLE tagged AS SELECT id, tags FROM generate_series(0, 119, 3) id
                        JOIN (VALUES (0, ARRAY['a', 'b']), (1, '{b}'), (2, '{c d,NULL}')) AS t (ring, tags)
                        ON ring = id / 40""")
        expected = {str(node): [{"a", "b"}, {"b"}, {"c d"}][node // 40] for node in range(120)}
        several = {"task": "multilabel"}
        for tags in ("tags", "to_jsonb(tags)", "unnest(tags)"):
            labels = self.db.labels(edges, f"SELECT id, {tags} FROM tagged", options=several)
            self.assertEqual({node: set(label.split("|")) for node, label in labels.items()}, expected)
        self.refuses("22000", "multilabel", self.db.labels, edges, "SELECT id, unnest(tags) FROM tagged")
        self.refuses("22000", "multilabel", self.db.labels, edges, "SELECT id, to_jsonb(tags) FROM tagged")
        self.refuses("22000", r'"a\|b" holds a \|', self.db.labels, edges, "VALUES (0, ARRAY['a|b'])", options=several)
