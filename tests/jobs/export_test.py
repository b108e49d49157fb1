"""The tables that `export` writes, against those that went in."""

import json
import unittest

import pandas as pd
from support import Job


class ExportedTables(Job):
    def rows(self, name, columns):
        table = pd.read_csv(self.here / name, dtype=str, keep_default_na=False)
        return sorted(map(tuple, table[columns.split(",")].to_numpy().tolist()))

    def test_a_schema_comes_back_row_for_row_and_can_be_ingested(self):
        people = [
            ("ann", "2025-01-02", "", "30.5", "north", "likes long walks and tea"),
            ("b,ob", "2025-01-03T04:05:06", "ann", "", "=south", "does not like tea at all"),
            ("cy", "2025-01-04", "ann", "0", "", "walks to work"),
        ]
        calls = [("ann", "cy", "2025-02-01", "3"), ("ann", "cy", "2025-02-01", "3"), ("", "b,ob", "2025-02-02", "-1")]
        calls += [("cy", "cy", "2025-02-03", "7"), ("cy", "", "2025-02-04", "2")]
        self.write("people.csv", "id,joined,boss,time,key,bio", people)
        self.write("calls.csv", "from,to,at,length", calls)
        types = {"key": "category", "bio": "text", "time": "number"}
        tables = {
            "person": {
                "file": "people.csv",
                "key": "id",
                "time": "joined",
                "links": {"boss": "person"},
                "types": types,
            },
            "../Call": {"file": "calls.csv", "time": "at", "links": {"from": "person", "to": "person"}},
        }
        (self.here / "in.json").write_text(json.dumps({"tables": tables}))
        first = self.summary("ingest db --schema in.json")
        self.out("export db --format tables --output out")
        self.assertEqual(len(self.warnings), 1)
        self.assertIn('"bio"', self.warnings[0])
        guarded = [tuple(cell.replace("=", "'=") for cell in row[:5]) for row in people]
        self.assertEqual(self.rows("out/person.csv", "key_,time_,boss,time,key"), guarded)
        self.assertEqual(self.rows("out/table-2.csv", "from,to,time,length"), sorted(calls))

        again = self.summary("ingest copy --schema out/schema.json")
        self.assertEqual([again[key] for key in ("nodes", "edges")], [first[key] for key in ("nodes", "edges")])
        self.out("export copy --format tables --output twice")
        for name in ("person.csv", "table-2.csv", "schema.json"):
            self.assertEqual(*(sorted((self.here / each / name).read_text().splitlines()) for each in ("out", "twice")))

        self.refused("export db --format tables --output out", 2, "is there already")
        self.refused("export db --format tables", 2, "folder")
        self.refused("export db --format tables --output no/such", 1, "cannot write")
        self.assertEqual(sorted(path.name for path in self.here.glob("out*")), ["out"])

    def test_edges_keep_their_direction_type_weight_time_and_repeats(self):
        edges = [
            ("b", "a", "pays", "2", "5", "x"),
            ("b", "a", "pays", "2", "5", "x"),
            ("a", "c", "calls", "1", "7", "y"),
        ]
        self.write("edges.csv", "source,target,kind,weight,step,note", edges)
        self.write("nodes.csv", "node,age", [("a", 3), ("c", 4)])
        flags = "edges.csv --edge-type kind --weight weight --edge-time step --edge-columns note --features nodes.csv"
        columns = "source,target,type,weight,time,note"
        self.out(f"ingest db {flags} --directed")
        self.out("export db --format tables --output directed")
        self.assertEqual(self.rows("directed/edges.csv", columns), sorted(edges))
        self.assertEqual(self.rows("directed/nodes.csv", "node,age"), [("a", "3"), ("c", "4")])

        def undirected(rows):
            return sorted((*sorted(row[:2]), *row[2:]) for row in rows)

        self.out(f"ingest db {flags} --replace")
        self.out("export db --format tables --output both")
        self.assertEqual(undirected(self.rows("both/edges.csv", columns)), undirected(edges))
        self.out("ingest db edges.csv --replace --unweighted")
        self.out("export db --format tables --output plain")
        self.assertEqual(undirected(self.rows("plain/edges.csv", "source,target")), [("a", "b"), ("a", "c")])


if __name__ == "__main__":
    unittest.main()
