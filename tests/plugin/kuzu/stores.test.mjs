// Stores that pass between Cypher and the command line.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { cli, friends, open, scratch, table } from "./support.mjs";

test("the store is temporary unless it is named", (t) => {
  const db = friends(t);
  const directory = scratch()();
  db.run(`CALL tvgraph_learn('G', 'team', temp_dir := '${directory}') RETURN label`);
  db.refuses(`CALL tvgraph_learn('G', 'team', temp_dir := '${directory}', task := 'regress') RETURN label`, /number/);
  assert.deepEqual(fs.readdirSync(directory), []);
});

test("a kept store serves the command line by primary key, and is not overwritten unasked", (t) => {
  const db = friends(t);
  const store = scratch()("store");
  const call = (more) => `CALL tvgraph_learn('G', 'team', store := '${store}'${more}) RETURN count(*)`;
  db.run(`EXPLAIN ${call("")}`);
  assert.ok(!fs.existsSync(store));
  db.expect(call(", name := 'teams'"), [[7]]);
  const query = () => table(cli("query", store, "--name", "teams", "b", "e")).map((row) => row[1]);
  assert.deepEqual(query(), ["red", "blue"]);
  cli("check", store);
  db.refuses(call(""), /holds a graph already \(use replace := true\)/);
  assert.deepEqual(query(), ["red", "blue"]);
  db.expect(call(", replace := true, method := 'lp'"), [[7]]);
  db.expect(`CALL tvgraph_stats('${store}') RETURN method, nodes`, [["lp", 7]]);
});

test("a key that cannot be an id is an error in a kept store", (t) => {
  const db = friends(t);
  db.run("CREATE (:Person {name: ''})");
  db.expect("CALL tvgraph_learn('G', 'team') RETURN count(*)", [[8]]);
  db.refuses(`CALL tvgraph_learn('G', 'team', store := '${scratch()("store")}') RETURN *`, /an empty Person.name/);
});

test("the kept model labels nodes that were appended", (t) => {
  const db = friends(t);
  const place = scratch();
  const store = place("store");
  db.run(`CALL tvgraph_learn('G', 'team', store := '${store}') RETURN count(*)`);
  fs.writeFileSync(place("more.csv"), "source,target\nf,y\n");
  cli("ingest", store, place("more.csv"), "--append");
  db.expect(`CALL tvgraph_predict('${store}', 'y') RETURN node, label`, [["y", "blue"]]);
  db.expect(`CALL tvgraph_predict('${store}') RETURN count(*)`, [[8]]);
  db.refuses(`CALL tvgraph_predict('${store}', undirected := true) RETURN *`, /no option "undirected"/);
  db.refuses(`CALL tvgraph_predict('${store}', model := '${place("more.csv")}') RETURN *`, /not a tvgraph model/);
});

test("with several node tables, an id is the table and the key", (t) => {
  const db = friends(t);
  const store = scratch()("store");
  db.run(
    "CREATE NODE TABLE Day(on_ DATE PRIMARY KEY)",
    "CREATE NODE TABLE Firm(id SERIAL PRIMARY KEY)",
    "CREATE REL TABLE Has(FROM Person TO Day, FROM Person TO Firm)",
    "MATCH (p:Person {name: 'a'}) CREATE (p)-[:Has]->(:Day {on_: date('2020-02-03')})",
    "MATCH (p:Person {name: 'f'}) CREATE (p)-[:Has]->(:Firm)",
    "CALL project_graph('H', ['Person', 'Day', 'Firm'], ['Knows', 'Has'])",
    `CALL tvgraph_stats('H', 'team', store := '${store}', method := 'lp') RETURN *`,
  );
  const rows = table(cli("query", store, "Person:b", "Day:2020-02-03", "Firm:0"));
  assert.deepEqual(
    rows.map((row) => row[1]),
    ["red", "red", "blue"],
  );
});

test("a result made outside is read as rows, and joined back", (t) => {
  const db = friends(t);
  const file = scratch();
  const store = file("store");
  db.run(`CALL tvgraph_stats('G', 'team', store := '${store}') RETURN *`);
  fs.writeFileSync(file("sides.csv"), "node,label\nb,left\ne,right\n");
  fs.writeFileSync(file("ages.csv"), "node,label\nb,1.5\ne,2.5\n");
  cli("learn", store, "--labels", file("sides.csv"));
  const summary = JSON.parse(cli("learn", store, "--labels", file("ages.csv"), "--name", "age", "--json"));

  db.run(`CALL tvgraph_labels('${store}') WITH node, label MATCH (p:Person {name: node}) SET p.guess = label`);
  db.expect("MATCH (p:Person) WHERE p.name IN ['a', 'f', 'z'] RETURN p.guess ORDER BY p.name", [
    ["left"],
    ["right"],
    [null],
  ]);
  db.expect(
    `CALL tvgraph_labels('${store}', name := 'age') RETURN *`,
    table(cli("query", store, "--all", "--name", "age")).map(([id, x, , status]) => [id, x ? +x : null, null, status]),
  );
  const [stats] = db.objects(`CALL tvgraph_stats('${store}', name := 'age') RETURN *`);
  for (const key of ["method", "task", "seeds", "iterations", "total_variation", "seconds"]) {
    assert.equal(stats[key], summary[key], key);
  }
});

test("tvgraph_labels streams a result of many chunks", (t) => {
  const db = open(t);
  const file = scratch();
  const ids = Array.from({ length: 5000 }, (_, i) => `a node with a long name ${i}`);
  fs.writeFileSync(file("e.csv"), `source,target\n${ids.map((id, i) => `${id},${ids[i - (i % 100)]}\n`).join("")}`);
  fs.writeFileSync(file("l.csv"), `node,label\n${ids[0]},first\n${ids[4900]},last\n`);
  cli("ingest", file("store"), file("e.csv"));
  cli("learn", file("store"), "--labels", file("l.csv"), "--method", "lp");
  db.expect(
    `CALL tvgraph_labels('${file("store")}') RETURN node, coalesce(label, ''), status`,
    table(cli("query", file("store"), "--all")).map(([id, label, , status]) => [id, label, status]),
  );
});

test("a store that is missing, foreign or damaged is an error", (t) => {
  const db = friends(t);
  const file = scratch();
  fs.writeFileSync(file("notes.txt"), "mine");
  db.refuses(`CALL tvgraph_labels('${file("absent")}') RETURN *`, /there is no store here/);
  db.refuses(`CALL tvgraph_stats('${file()}') RETURN *`, /not a tvgraph store/);
  db.refuses(`CALL tvgraph_learn('G', 'team', store := '${file()}', replace := true) RETURN *`, /not a tvgraph store/);
  assert.deepEqual(fs.readdirSync(file()), ["notes.txt"]);

  db.run(`CALL tvgraph_stats('G', 'team', store := '${file("store")}') RETURN *`);
  db.refuses(`CALL tvgraph_labels('${file("store")}', name := 'other') RETURN *`, /"other"/);
  for (const name of fs.readdirSync(file("store")).filter((each) => each.endsWith(".sst"))) {
    fs.truncateSync(file(`store/${name}`), 100);
  }
  db.refuses(`CALL tvgraph_labels('${file("store")}') RETURN *`, /damaged|a file is missing/);
});

test("a kept store is queried, explained and asked for suggestions as on the command line", (t) => {
  const db = friends(t);
  const store = scratch()("store");
  db.run(`CALL tvgraph_stats('G', 'team', store := '${store}') RETURN *`);
  const rounded = (rows) =>
    rows.map((row) =>
      Object.entries(row).map(([name, value]) => [name, typeof value === "number" ? value.toPrecision(4) : value]),
    );
  const same = (call, ...words) =>
    assert.deepEqual(rounded(db.objects(`CALL ${call} RETURN *`)), rounded(JSON.parse(cli(...words, "--json")).rows));
  same(`tvgraph_labels('${store}', top := 2)`, "query", store, "--all", "--top", "2");
  same(`tvgraph_explain('${store}', 'c', top := 2)`, "query", store, "--explain", "c", "--top", "2");
  same(`tvgraph_contributions('${store}', 'c', class := 'blue')`, "explain", store, "c", "--class", "blue");
  same(`tvgraph_contributions('${store}')`, "explain", store);
  same(`tvgraph_suggest('${store}', count := 3)`, "suggest", store, "--count", "3");
  db.expect(`CALL tvgraph_labels('${store}', contradicted := true) RETURN node`, []);
  db.refuses(`CALL tvgraph_explain('${store}', 'nobody') RETURN *`, /has no node "nobody"/);
  db.refuses(`CALL tvgraph_labels('${store}', node_list := 'file') RETURN *`, /no option "node_list"/);
});
