"""Tables as users have them, from the command line to what is stored."""

import datetime
import json
import os
import unittest

import numpy as np
import openpyxl
import scipy.sparse
from stored_features import stored_features
from support import Job


class Tables(Job):
    def text(self, name, content):
        (self.here / name).write_text(content)

    def stored(self):
        return stored_features(os.environ["TVGRAPH"], self.here / "db")

    def edges(self):
        return {(*sorted([row["source"], row["target"]]), row.get("weight", "1")) for row in self.table("export db")}


class Appends(Tables):
    def test_edges_are_read_with_the_flags_that_the_store_was(self):
        self.text("monday", "when<>who<>whom<>amount\n1<>07<>b<>10\n2<>7<>b<>20\n")
        self.text("tuesday", "amount<>when<>whom<>who\n7<>3<>b<>7.0\n")
        self.out(
            "ingest db monday --delimiter <> --source who --target whom --weight amount"
            " --duplicates sum --plain-numbers"
        )
        self.out("ingest db tuesday --append")
        self.assertEqual(self.warnings, [])
        self.assertIn("is read with --weight amount, as the stored graph was", self.said)
        self.assertEqual(self.edges(), {("7", "b", "37")})
        self.text("wednesday", "source,target\n7,b\n")
        self.out("ingest db wednesday --append --duplicates max")
        self.assertIn("--weight amount, but this table has no such column", self.warnings[0])
        self.assertEqual(self.edges(), {("7", "b", "37")})
        self.out("ingest db wednesday --replace")
        self.assertNotIn("stored graph", self.said)

    def test_sides_headers_and_the_lack_of_weights_are_remembered(self):
        self.text("first", "1,2,3\n5,6,9\n")
        self.text("second", "1,2,3\n6,6,9\n")
        self.out("ingest db first --header yes --bipartite --unweighted")
        self.out("ingest db second --append")
        self.assertEqual(self.edges(), {("1:5", "2:6", "1"), ("1:6", "2:6", "1")})

    def test_a_few_rows_are_read_as_their_columns_were(self):
        rows = [
            (f"P{i}", f"n{i}", 10 + i % 7, 10115 + i % 3, "Y" * (i % 2), f"{13 + i % 9}/1/1970", i * i, 1)
            for i in range(40)
        ]
        self.write(
            "first.csv",
            "name,who,size,zip,flag,day,secret,x",
            [*rows, *[(f"Q{i}", f"m{i}", -999, 10115, "", "", 0, 2) for i in range(2)]],
        )
        self.write("more.csv", "name,who,size,zip,flag,day,secret,x", [("Z", "new", -999, 10116, "", "3/2/1970", 5, 3)])
        self.out(
            "ingest db --features first.csv --feature-id who --column-type zip=category"
            " --ignore-columns secret --neighbours 0"
        )
        self.out("ingest db --features more.csv --append")
        self.assertEqual(self.warnings, [])
        new = {column: value for column, value in self.stored()["new"].items() if "week" not in column}
        self.assertEqual(new, {"size": None, "zip=10116": 1, "day": 33, "x": 3})
        self.refused("ingest db --features more.csv --append --column-type zip=number", 1, "was stored as categories")
        self.text("pounds.csv", "who,size\nnew,5 lb\n")
        self.refused("ingest db --features pounds.csv --append", 1, '"5 lb" has a unit')

    def start(self, cells, flags=""):
        self.write("first.csv", "id,v", [(f"n{i}", cell) for i, cell in enumerate(cells)])
        self.out(f"ingest db --features first.csv --neighbours 0 --replace {flags}")

    def append(self, *cells):
        self.write("more.csv", "id,v", [(f"m{i}", cell) for i, cell in enumerate(cells)])
        return "ingest db --features more.csv --append"

    def test_a_bare_number_is_in_the_unit_of_its_column(self):
        self.start([f"{60 + i} min" if i % 3 else 60 + i for i in range(30)])
        self.out(self.append("140", "140 min", "2h 20min"))
        self.assertEqual([self.stored()[node]["v"] for node in ("n0", "n1", "m0", "m1", "m2")], [60, 61, 140, 140, 140])
        self.start(["1 day", "3 hours", "5 min"])
        self.refused(self.append("140"), 1, '"140" has no unit')

    def test_later_rows_do_not_overrule_the_store_in_silence(self):
        self.start([f"{day}/4/2021" for day in range(1, 29)])
        self.refused(self.append("3/4/2021", "12/25/2021"), 1, "use --date-order mdy")
        self.out(self.append("3/4/1970", "12/25/2021") + " --date-order mdy")
        self.assertEqual(self.stored()["m0"]["v"], 31 + 28 + 3)
        self.out(self.append(44259))
        self.assertIn("read as seconds since 1970", self.warnings[0])
        self.start([i * i % 47 for i in range(30)])
        self.out(self.append(-999, -999, 3, 7, 11))
        self.assertIn("use --missing", self.warnings[0])

    def test_a_model_tells_another_unit(self):
        self.start([f"{40 + 40 * (i % 2) + i % 7} kg" for i in range(40)])
        self.write("seeds.csv", "node,label", [(f"n{i}", "ab"[i % 2]) for i in range(20)])
        self.out("learn db --labels seeds.csv")
        self.out("export db --format model --output kept.model")
        self.start(["110 lb", "200 lb"])
        self.out("predict db --model kept.model --all")
        self.assertIn('is in "lb", but the model learned it in "kg"', self.warnings[0])


class Ids(Tables):
    def test_their_column_is_the_one_whose_values_are_nodes(self):
        self.write("edges.csv", "source,target", [(f"a{i}", f"a{i + 1}") for i in range(29)])
        self.write("rows.csv", "id,holder,iban,x", [(1000 + i, f"P{i}", f"a{i}", i % 4 + 1) for i in range(30)])
        expected = {f"a{i}": {"x": i % 4 + 1} for i in range(30)}
        self.out("ingest db edges.csv --features rows.csv")
        self.assertEqual(self.stored(), expected)
        self.out("ingest db edges.csv --replace")
        self.out("ingest db --features rows.csv --append")
        self.assertEqual(self.stored(), expected)

    def test_a_number_that_is_a_node_by_chance_does_not_take_their_place(self):
        self.write("edges.csv", "source,target", [(i, i + 1) for i in range(99)])
        self.write("rows.csv", "id,age", [(500 + i, 90 - 3 * i) for i in range(9)])
        self.out("ingest db edges.csv --features rows.csv")
        self.assertEqual(self.stored()["500"], {"age": 90})

    def test_repeated_rows_need_a_rule(self):
        self.text("rows.csv", "id,x\na,1\nb,2\na,3\na,4\n")
        self.refused("ingest db --features rows.csv", 1, "--repeated-rows last")
        for rule, kept in (("first", 1), ("last", 4)):
            self.out(f"ingest db --features rows.csv --replace --repeated-rows {rule}")
            self.assertEqual(self.stored(), {"a": {"x": kept}, "b": {"x": 2}})
        self.text("ages.csv", "age,x\n30,1\n30,2\n")
        self.refused("ingest other --features ages.csv", 1, "--first-id")


class Learning(Tables):
    def test_the_hour_and_the_weekday_count_with_no_graph_and_in_an_exported_model(self):
        start = datetime.datetime(2023, 1, 1)
        times = [start + datetime.timedelta(seconds=int(each)) for each in self.random.integers(4e7, size=600)]
        self.write("rows.csv", "id,at", [(i, time.strftime("%d.%m.%Y %H:%M")) for i, time in enumerate(times)])
        self.assertEqual(self.summary("ingest db --features rows.csv --neighbours 0")["edges"], 0)
        for labels in ([not 5 <= time.hour < 21 for time in times], [time.weekday() >= 5 for time in times]):
            self.seed(labels, 200)
            self.out("learn db --labels seeds.csv")
            self.assertGreater(self.summary("evaluate db --truth truth.csv")["accuracy"], 0.95)
        self.out("export db --format model --output model")
        self.text("edge", "a b\n")
        self.out("ingest bare edge")
        self.text("new.csv", "id,at\nsunday,2024-03-03\nwednesday,2024-03-06\n")
        self.assertEqual(
            [row["label"] for row in self.table("predict bare --model model --features new.csv")], ["True", "False"]
        )
        self.refused("ingest other --features rows.csv --neighbours 0 --metric cosine", 2, "has no use")

    def test_indicators_and_seeds_with_no_label(self):
        classes = np.arange(300) % 3
        self.link(classes, 5, self.loyal(0.95))
        self.out("ingest db edges.csv")
        for cells, expected in (
            (["[1 0 1]", "[0 1 0]", "[0 0 0]"], ["0|2", "1", ""]),
            (["[a]", "[]", "[a]"], ["a", "", "a"]),
        ):
            self.seed(np.array(cells)[classes], 60)
            self.assertEqual(self.summary("learn db --labels seeds.csv --task multilabel")["seeds"], 60)
            self.assertGreater(np.mean(self.by_node("query db --all", "label") == np.array(expected)[classes]), 0.95)


class Files(Tables):
    def column(self, cells):
        self.text("rows.csv", "id,v,z\n" + "".join(f'n{i},"{cell}",0.5\n' for i, cell in enumerate(cells)))
        self.out("ingest db --features rows.csv --neighbours 0 --replace")
        self.assertEqual(self.warnings, [])
        return {name: value for name, value in self.stored()["n0"].items() if name != "z" and value}

    def test_cells_that_look_like_others(self):
        self.assertEqual(self.column(["08-Dec", "28-Dec"]), {"v=08-Dec": 1})
        self.assertEqual(self.column([f"{7 + i % 17:02}{22 + i % 31}" for i in range(60)]), {"v": 722})
        self.assertEqual(self.column(["(9,[0,8],[1.0,0.5])", "(9,[3],[2.0])", "(9,[],[])"]), {"v[1]": 1, "v[9]": 0.5})
        self.assertEqual(self.column(["('a', 'b')", "('a',)", "()"]), self.column(["['a', 'b']", "['a']", "[]"]))

    def test_a_vocabulary_has_no_quotes_or_comments(self):
        words = ["the", '"', "#", "%", "#tag", '"so', 'said"', ","]
        for counts, length in ((f"{len(words)} 3\n", 3), ("", 25)):
            self.text("words.txt", counts + "".join(word + f" {i}.5" * length + "\n" for i, word in enumerate(words)))
            self.out("ingest db --features words.txt --neighbours 0 --replace")
            rows = {node: set(cells.values()) for node, cells in self.stored().items()}
            self.assertEqual((rows, self.warnings), ({word: {i + 0.5} for i, word in enumerate(words)}, []))

    def test_headers_of_years_and_of_parts(self):
        self.text("rows.csv", "country,2019,2020,2021\nPeru,3,1,4\nChad,1,5,9\n")
        self.out("ingest db --features rows.csv --neighbours 0")
        self.assertEqual(self.stored()["Peru"], {"2019": 3, "2020": 1, "2021": 4})
        (self.here / "parts").mkdir()
        self.text("parts/part-0.csv", "id,shoe,zest\na,1,2\n")
        for header in ("id,zest,shoe", "id,shoe,zing"):
            self.text("parts/part-1.csv", header + "\nb,3,4\n")
            self.refused("ingest db --features parts --replace", 1, "has other columns than the first part")

    def test_labels_that_are_spelled_like_codes_get_a_warning(self):
        self.text("edges.csv", "a,b\nb,c\n")
        for one, other, warnings in (("250.1", "250.10", 1), ("038.9", "4.5", 1), ("0.0", "-0.0\nb,0.5", 0)):
            self.text("seeds.csv", f"node,label\na,{one}\nc,{other}\n")
            self.out("run edges.csv --labels seeds.csv --method lp")
            self.assertEqual(sum("--task classify" in warning for warning in self.warnings), warnings)

    def test_the_schema_has_the_key_that_the_edges_show(self):
        self.write("people.csv", "id,referrer,login,x", [(i, f"u{i // 3}", f"u{i}", i / 7) for i in range(30)])
        self.write("knows.csv", "source,target", [(f"u{i}", f"u{i + 1}") for i in range(29)])
        self.assertEqual(json.loads(self.out("schema people.csv knows.csv"))["tables"]["people"]["key"], "login")

    def test_a_table_as_a_spreadsheet_lays_it_out(self):
        rows = [("id", "age", "height"), ("a", "\uff13\uff10", 1.5), ("b", 40, "\uff11\uff0e\uff17\uff15")]
        self.write("rows.csv", "Who,Sizes,", [*rows, *[(node, 50, 2) for node in "cdefg"], ("Total", 320, "")])
        self.out("ingest db --features rows.csv --neighbours 0")
        self.assertEqual(
            [self.stored()[node] for node in "ab"], [{"age": 30, "height": 1.5}, {"age": 40, "height": 1.75}]
        )
        self.assertEqual(len(self.warnings), 2)
        self.assertIn("the table starts at line 2", self.warnings[0])
        self.assertIn('the last row is read as the node "Total"', self.warnings[1])

    def test_the_schema_tells_keys_links_and_types(self):
        self.text("people.csv", 'id,zip,paid,v\n1,01067,$5,"[1.5, 2]"\n2,10115,none given,"[3, 4]"\n')
        self.text("knows.csv", "source,target,at\n1,2,2024-01-05\n")
        tables = json.loads(self.out("schema people.csv knows.csv --column-type paid=ignore --column-type at=category"))
        people = {"file": "people.csv", "key": "id", "types": {"zip": "category", "paid": "ignore", "v": "vector"}}
        knows = {"file": "knows.csv", "links": {"source": "people", "target": "people"}, "types": {"at": "category"}}
        self.assertEqual(tables, {"tables": {"people": people, "knows": knows}})
        self.assertEqual(sorted(path.name for path in self.here.iterdir()), ["knows.csv", "people.csv"])
        self.refused("schema people.csv --column-type age=number", 1, 'no table has the column "age"')
        self.refused("schema people.csv --column-type zip=postcode", 2, "number, category")
        self.refused("ingest db knows.csv --missing 0", 2, "--missing is for a table of features")

    def test_a_workbook_has_its_dates_its_empty_rows_and_no_hidden_sheet(self):
        for epoch in (openpyxl.utils.datetime.WINDOWS_EPOCH, openpyxl.utils.datetime.MAC_EPOCH):
            book = openpyxl.Workbook()
            book.epoch = epoch
            book.active.append(["stale"])
            book.active.sheet_state = "hidden"
            sheet = book.active = book.create_sheet()
            row = [datetime.datetime(1970, 1, 3, 12), datetime.time(0, 2), datetime.timedelta(hours=30), 25569]
            for cells in (["at", "opens", "lasted", "size"], row, [], row):
                sheet.append(cells)
            sheet["D2"].number_format = '0 "days"'
            book.save(self.here / "rows.xlsx")
            self.out("ingest db --features rows.xlsx --first-id 0 --neighbours 0 --replace")
            plain = {
                node: {name: value for name, value in cells.items() if "(" not in name}
                for node, cells in self.stored().items()
            }
            values = {"at": 2.5, "opens": 120, "lasted": 108000, "size": 25569}
            self.assertEqual(plain, {"0": values, "1": dict.fromkeys(values), "2": values})

    def test_repeated_entries_of_a_sparse_matrix_add_up(self):
        rows, columns = np.sort(self.random.integers(12, size=(2, 300)), axis=0)
        counts = scipy.sparse.coo_matrix((self.random.integers(1, 5, 300), (rows, columns)), (12, 12))
        scipy.sparse.save_npz(self.here / "edges.npz", counts)
        self.out("ingest db edges.npz")
        summed = scipy.sparse.triu(counts.toarray(), 1)
        self.assertEqual(
            self.edges(),
            {(*sorted(map(str, ends)), str(sum)) for *ends, sum in zip(summed.row, summed.col, summed.data)},
        )

    def test_nodes_at_0_from_themselves_show_distances(self):
        self.text("far", "".join(f"{a} {b} {abs(a - b) * 1.5}\n" for a in range(4) for b in range(4)))
        self.out("ingest db far")
        self.assertEqual(["--distances" in warning for warning in self.warnings], [True])
        self.out("ingest db far --replace --distances")
        self.assertEqual(self.warnings, [])


if __name__ == "__main__":
    unittest.main()
