"""Graphs of Apache AGE."""

import re

from support import ROOT, SPLIT, Case

FRIENDS = """
    CREATE (a:Person {name: 'a', team: 'red', rank: 0, age: 0.0}), (b:Person {name: 'b'}), (c:Person {name: 'c'}),
           (d:Person {name: 'd'}), (e:Firm {name: 'e'}), (f:Firm {name: 'f', team: 'blue', rank: 1, age: 1.7::numeric}),
           ({name: 'z'}),
           (a)-[:Knows {strength: 1}]->(b), (b)-[:Knows {strength: 1}]->(c), (a)-[:Knows {strength: 1}]->(c),
           (d)-[:Pays {strength: 1}]->(e), (e)-[:Pays {strength: 1}]->(f), (d)-[:Pays {strength: 1.0}]->(f),
           (c)-[:Knows {strength: 0.1}]->(d)"""


class Age(Case):
    def setUp(self):
        super().setUp()
        self.require("age")
        self.age = self.connect()
        self.age.rows("LOAD 'age'; SET search_path = ag_catalog, public")
        self.graph = f"Graph_{self.schema}"
        self.age.rows("SELECT create_graph(%s)", self.graph)
        self.cypher(FRIENDS)

    def cypher(self, query, columns="x agtype"):
        return self.age.rows(f"SELECT * FROM cypher('{self.graph}', $${query}$$) AS ({columns})")

    def learned(self, key, session=None, **named):
        """The session has neither loaded AGE nor has it on its path."""
        names = dict(self.cypher("MATCH (n) RETURN id(n), n.name", "id bigint, name text"))
        rows = (session or self.db).call("learn_age", self.graph, key, **named)
        return {names[int(row[0])]: row[1] for row in rows}

    def test_one_call_labels_every_vertex(self):
        self.assertEqual(self.learned("team"), {**SPLIT, "z": None})
        self.assertEqual(self.learned("rank"), {**dict(zip("abcdef", "000111")), "z": None})
        # The triangles have a resistance of 2/3 each and the bridge 10, so c is 1/17 of the way.
        ages = self.learned("age", weight="strength", options={"method": "lp", "iterations": 500})
        self.assertAlmostEqual(float(ages["c"]), 0.1, delta=1e-4)
        self.assertEqual(self.db.warnings(), "")

    def test_the_guides_statement_writes_the_labels_back(self):
        self.graph = "social"
        self.age.rows("SELECT create_graph('social')")
        self.cypher(FRIENDS)
        guide = (ROOT / "docs/guide/postgresql.md").read_text()
        for block in re.findall(r"```sql\n(.*?)```", guide.split("## Apache AGE")[1].split("\n## ")[0], re.S):
            self.connect().rows(block)
        guesses = self.cypher("MATCH (n) RETURN n.name, n.guess", "name text, guess text")
        self.assertEqual(dict(guesses), {**SPLIT, "z": None})
        self.assertEqual(self.cypher("MATCH (n:Firm {guess: 'blue'}) RETURN count(n)", "n int"), [(2,)])

    def test_a_cypher_query_is_an_input_like_any_other(self):
        query = f"SELECT * FROM cypher('{self.graph}', $$MATCH {{}}$$) AS (x agtype, y agtype)".format
        labels = self.age.labels(
            query("(a)-[:Knows]->(b) RETURN a.name, b.name"),
            query("(n:Person) RETURN n.name, n.team") + " UNION ALL SELECT '\"d\"', '\"green\"'",
        )
        self.assertEqual((labels.keys(), labels["b"], labels["d"]), (set("abcd"), "red", "green"))

    def test_properties_are_features_with_or_without_edges(self):
        self.cypher("MATCH (n) DETACH DELETE n")
        self.cypher("""UNWIND range(0, 199) AS i CREATE (:P {name: toString(i), kind: ['x', 'y'][i % 2],
                       embedding: [i % 2 * 3 + rand(), rand()], team: CASE WHEN i < 40 THEN i % 2 END})""")
        expected = {str(i): str(i % 2) for i in range(200)}
        self.assertEqual(self.learned("team", features=["embedding"], options={"method": "lp"}), expected)
        self.cypher("MATCH (a:P {name: '50'}), (b:P {name: '52'}) CREATE (a)-[:K]->(b)")
        self.assertEqual(self.learned("team", features=["kind", "embedding"]), expected)
        self.assertEqual(self.db.summary("summary")["edges"], 1)

    def relations(self):
        found = self.db.summary("summary")["ingest"].get("relations", [])
        return {each["name"]: (each["rows"], each["columns"], each["directed"]) for each in found}

    def test_edges_keep_their_direction_their_labels_and_their_plain_properties(self):
        self.cypher("MATCH ()-[e:Knows]->() SET e.note = {a: 1}, e.mixed = 1, e.close = (e.strength > 0.5)")
        self.cypher("MATCH ()-[e:Pays]->() SET e.mixed = 'one'")
        self.assertEqual(self.learned("team"), {**SPLIT, "z": None})
        self.assertEqual(
            self.relations(),
            {"Knows": (4, 2, True), "Pays from Person to Firm": (2, 2, True), "Pays from Firm to Firm": (1, 2, True)},
        )
        self.assertIn('properties of edges: "mixed", "note"', "".join(self.db.connection.notices))
        self.learned("team", options={"undirected": True, "edge_type": "close", "edge_columns": ["strength"]})
        self.assertEqual(self.relations(), {"true": (3, 1, False), "false": (1, 1, False), "edge": (3, 1, False)})
        self.learned("team", options={"undirected": True, "edge_type": False, "edge_columns": []})
        self.assertEqual(self.relations(), {})

    def test_each_of_those_is_learned_from(self):
        """Every vertex has one edge to one hub, and only that edge tells its team."""
        self.cypher("MATCH (n) DETACH DELETE n")
        for told_by, without, even, odd in (
            ("direction", {"undirected": True}, "(n)-[:E]->(h)", "(n)<-[:E]-(h)"),
            ("label", {"edge_type": False}, "(n)-[:E]->(h)", "(n)-[:F]->(h)"),
            ("property", {"edge_columns": []}, "(n)-[:E {x: 1 + rand()}]->(h)", "(n)-[:E {x: 5 + rand()}]->(h)"),
            ("other end", {"edge_type": False}, "(n)-[:E]->(h), (n)-[:E]->(:A)", "(n)-[:E]->(h), (n)-[:E]->(:B)"),
        ):
            with self.subTest(told_by):
                self.cypher("MATCH (n) DETACH DELETE n")
                self.cypher("CREATE (:Hub)")
                for team, edges in enumerate((even, odd)):
                    self.cypher(f"""MATCH (h:Hub) UNWIND range({team}, 159, 2) AS i
                        CREATE (n:P {{name: toString(i), team: CASE WHEN i < 80 THEN i % 2 END}}), {edges}""")

                def accuracy(options):
                    labels = self.learned("team", options=options)
                    return sum(labels[str(i)] == str(i % 2) for i in range(80, 160)) / 80

                self.assertGreater(accuracy({}), 0.9)
                self.assertLess(accuracy(without), 0.7)

    def test_edges_and_labels_may_have_times(self):
        self.cypher("MATCH ()-[e]->() SET e.since = '2024-05-01'")
        self.cypher("MATCH (n) WHERE n.team IS NOT NULL SET n.joined = '2025-01-01'")
        rows = self.db.call(
            "learn_age", self.graph, "team", None, ["age"], {"edge_time": "since", "time_column": "joined"}
        )
        summary = self.db.summary("summary")
        self.assertEqual({each["first_time"] for each in summary["ingest"]["relations"]}, {"2024-05-01"})
        self.assertEqual({row[3] for row in rows} - {"unreached"}, {"learned"})  # a label from the past is no seed now

    def test_a_vertex_with_no_edge_and_no_feature_is_unreached(self):
        self.assertEqual(self.learned("team", features=["age"])["z"], None)

    def test_the_first_version_gives_the_same_rows(self):
        rows = self.db.call("learn_age", self.graph, "team", "strength")
        self.db.rows("BEGIN; DROP EXTENSION tvgraph; CREATE EXTENSION tvgraph SCHEMA public VERSION '1.0'")
        before = self.db.call("learn_age", self.graph, "team", "strength")
        self.db.rows("ROLLBACK")
        self.assertEqual(*({(node, label, status) for node, label, _, status, _ in each} for each in (rows, before)))

    def test_a_list_property_is_several_labels(self):
        self.cypher("MATCH (n) WHERE n.team IS NOT NULL SET n.tags = [n.team, 'all']")
        self.assertEqual(set(self.learned("tags", options={"task": "multilabel"})["a"].split("|")), {"red", "all"})
        self.refuses("22000", "multilabel", self.learned, "tags")

    def test_names_are_quoted(self):
        odd = 'it\'s "%s"; -- \\'
        self.age.rows(
            f'''UPDATE "{self.graph}"._ag_label_vertex
                          SET properties = properties || agtype_build_map(%s::text, properties -> 'team'::text)''',
            odd,
        )
        self.assertEqual(self.learned(odd), {**SPLIT, "z": None})
        self.assertEqual(self.learned("rank", features=[odd])["a"], "0")
        self.refuses("42704", "no graph", self.db.call, "learn_age", 'g"._ag_label_vertex; --', "team")

    def test_the_callers_rights_and_row_level_security_hold(self):
        role = self.role()
        user = self.connect(role)
        self.refuses("42501", "permission denied", self.learned, "team", user)
        self.age.rows(f'''GRANT USAGE ON SCHEMA ag_catalog, "{self.graph}" TO {role};
                          GRANT SELECT ON ALL TABLES IN SCHEMA "{self.graph}" TO {role};
                          ALTER TABLE "{self.graph}"._ag_label_vertex ENABLE ROW LEVEL SECURITY;
                          CREATE POLICY open ON "{self.graph}"._ag_label_vertex
                          USING (NOT properties @> '{{"name": "e"}}')''')
        self.assertEqual(self.learned("team", user).keys(), set("abcdfz"))

    def test_a_wrong_name_is_an_error(self):
        self.refuses("42703", 'no vertex .* "tema"', self.learned, "tema")
        self.refuses("42703", 'no vertex .* "agee"', self.learned, "team", features=["age", "agee"])
        self.refuses("42703", 'no edge .* "w"', self.learned, "team", weight="w")
        self.refuses("42703", 'no edge .* "at"', self.learned, "team", options={"edge_time": "at"})
        self.refuses("22023", "holds the labels", self.learned, "team", features=["team"])
        self.refuses("22004", "is NULL", self.learned, None)
