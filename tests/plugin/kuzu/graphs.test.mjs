// Which nodes and edges a call sees. The judge is the command line, run on what Kuzu's own MATCH finds.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { cli, open, root, scratch, table } from "./support.mjs";

// A few iterations of lp on real values depend on every edge, weight and seed nearby.
const options = "weight := 'w', duplicates := 'sum', method := 'lp', iterations := 6, precision := 'double'";
const flags = ["--duplicates", "sum", "--method", "lp", "--iterations", "6", "--precision", "double"];

const learn = (db, graph, more = "") =>
  db.rows(`CALL tvgraph_learn('${graph}', 'x', ${options}${more}) RETURN node.id, label, status`);
const kept = () => `, store := '${scratch()("store")}'`;

// `nodes` matches n; `edges` matches (a)-[r]->(b). Every node has an id of its own.
function agrees(db, found, nodes, edges) {
  const file = scratch();
  const write = (name, query) => {
    db.run(`COPY (${query}) TO '${file(name)}' (header = true)`);
    return file(name);
  };
  const expected = table(
    cli(
      "run",
      write("edges.csv", `${edges} RETURN a.id AS source, b.id AS target, coalesce(r.w, 1.0) AS weight`),
      ...["--nodes", write("nodes.csv", `${nodes} RETURN n.id AS node`)],
      ...["--labels", write("seeds.csv", `${nodes} RETURN n.id AS node, n.x AS label`)],
      ...flags,
    ),
  );
  assert.equal(found.length, expected.length);
  assert.ok(found.filter((row) => row[2] === "learned").length > 20);
  const byId = new Map(found.map((row) => [String(row[0]), row]));
  for (const [id, label, , status] of expected) {
    const [, value, state] = byId.get(id);
    assert.equal(state, status, id);
    assert.ok(label === "" ? value === null : Math.abs(value - label) < 1e-6, `${id}: ${value}, not ${label}`);
  }
}

const addNodes = (name, from, to, x = ", x: CASE WHEN i % 7 = 0 THEN i % 10 + 0.5 END") =>
  `UNWIND range(${from}, ${to}) AS i CREATE (:${name} {id: i${x}})`;
const addEdges = (from, name, to, rule, w = "{w: CASE WHEN a.id % 11 > 0 THEN (a.id % 5 + 1) / 4.0 END}") =>
  `MATCH (a:${from}), (b:${to}) WHERE b.id = ${rule} CREATE (a)-[:${name} ${w}]->(b)`;

function simple(t, options) {
  const db = open(t, options);
  db.run(
    "CREATE NODE TABLE N(id INT64 PRIMARY KEY, x DOUBLE)",
    "CREATE REL TABLE E(FROM N TO N, w DOUBLE)",
    addNodes("N", 0, 2999),
    addEdges("N", "E", "N", "a.id * 17 % 2900"),
    addEdges("N", "E", "N", "a.id * 29 % 2000"),
    "MATCH (a:N {id: 1}), (b:N) WHERE b.id < 2500 CREATE (a)-[:E {w: 0.25}]->(b)", // more than one chunk
    "CALL project_graph('G', ['N'], ['E'])",
  );
  return db;
}
const whole = (db, found = learn(db, "G")) => agrees(db, found, "MATCH (n:N)", "MATCH (a:N)-[r:E]->(b:N)");

test("nodes and relationships that are deleted are gone, before and after a checkpoint", (t) => {
  const db = simple(t, { file: scratch()("db") });
  db.run("MATCH (n:N) WHERE n.id % 13 = 0 DETACH DELETE n", "MATCH (a:N)-[r:E]->() WHERE a.id % 9 = 0 DELETE r");
  whole(db);
  db.run("CHECKPOINT");
  whole(db);
  db.run(
    "MATCH (n:N) WHERE n.id % 17 = 3 DETACH DELETE n",
    "MATCH (a:N)-[r:E]->() WHERE a.id % 8 = 0 SET r.w = 3",
    addNodes("N", 3000, 3099),
    addEdges("N", "E", "N", "a.id + 1500"),
  );
  whole(db);
});

// Kuzu's MATCH misreads many uncommitted relationships, so the judge is asked after the commit.
test("a call sees its own transaction's rows", (t) => {
  const db = simple(t, { file: scratch()("db") });
  db.run(
    "CHECKPOINT",
    "BEGIN TRANSACTION",
    "MATCH (a:N)-[r:E]->(b:N) WHERE b.id % 4 = 0 DELETE r",
    addNodes("N", 3000, 5499),
    addEdges("N", "E", "N", "a.id + 2000"),
    addEdges("N", "E", "N", "a.id + 2001"),
    addEdges("N", "E", "N", "a.id - 2700"),
    addNodes("N", 6000, 6099),
    "MATCH (n:N) WHERE n.id >= 6000 AND n.id % 3 = 0 DELETE n",
    "MATCH (n:N) WHERE n.id % 23 = 0 SET n.x = 20.25",
    "CALL project_graph('Most', {N: 'n.id % 5 > 0'}, {E: 'r.w > 0.3'})",
  );
  const [temporary, lasting, filtered] = [learn(db, "G"), learn(db, "G", kept()), learn(db, "Most")];
  db.run("COMMIT");
  whole(db, temporary);
  assert.deepEqual(lasting.sort(), temporary.sort());
  const most = "MATCH (a:N)-[r:E]->(b:N) WHERE a.id % 5 > 0 AND b.id % 5 > 0 AND r.w > 0.3";
  agrees(db, filtered, "MATCH (n:N) WHERE n.id % 5 > 0", most);
});

test("a call sees nothing that was rolled back", (t) => {
  const db = simple(t);
  const before = learn(db, "G").sort();
  db.run("BEGIN TRANSACTION", addNodes("N", 3000, 3099), addEdges("N", "E", "N", "a.id + 2000"), "ROLLBACK");
  assert.deepEqual(learn(db, "G").sort(), before);
});

test("a projection's filters apply to both ends, to seeds and to relationships", (t) => {
  const db = simple(t, { file: scratch()("db") });
  db.run("CALL project_graph('F', {N: 'n.id % 3 > 0'}, {E: 'r.w > 0.3'})");
  const edges = "MATCH (a:N)-[r:E]->(b:N) WHERE a.id % 3 > 0 AND b.id % 3 > 0 AND r.w > 0.3";
  for (const step of ["RETURN 1", "CHECKPOINT"]) {
    db.run(step);
    agrees(db, learn(db, "F"), "MATCH (n:N) WHERE n.id % 3 > 0", edges);
  }
  db.expect("CALL tvgraph_stats('F', 'x', method := 'lp') RETURN nodes", [[2000]]);
});

test("a filter on relationships may be any expression", (t) => {
  const db = simple(t);
  const filters = ["true", "r.w IS NULL OR r.w < 0.6", "CASE WHEN r.w > 0.3 THEN r.w < 1 ELSE true END"];
  for (const [i, filter] of filters.entries()) {
    db.run(`CALL project_graph('F${i}', ['N'], {E: '${filter}'})`);
    const edges = `MATCH (a:N)-[r:E]->(b:N) WITH a, b, ${filter} AS passes`;
    const pairs = db.rows(`${edges} RETURN a.id, b.id, passes`).filter(([a, b, passes]) => passes && a !== b);
    const distinct = new Set(pairs.map(([a, b]) => `${Math.min(a, b)} ${Math.max(a, b)}`));
    db.expect(`CALL tvgraph_stats('F${i}', 'x', ${options}) RETURN edges`, [[distinct.size]]);
  }
});

test("a graph may have several tables of each kind, not all with the properties", (t) => {
  const db = simple(t);
  db.run(
    "CREATE NODE TABLE M(x DOUBLE, id INT64 PRIMARY KEY)",
    "CREATE NODE TABLE Bare(id INT64 PRIMARY KEY)",
    "CREATE NODE TABLE Vacant(id INT64 PRIMARY KEY)",
    "CREATE REL TABLE Across(FROM N TO M, FROM M TO N, FROM M TO M, w DOUBLE)",
    "CREATE REL TABLE Plain(FROM Bare TO M) WITH (storage_direction = 'fwd')",
    "CREATE REL TABLE Outside(FROM N TO M, w DOUBLE)",
    addNodes("M", 10000, 10499),
    addNodes("Bare", 20000, 20099, ""),
    addEdges("N", "Across", "M", "10000 + a.id % 700"),
    addEdges("M", "Across", "N", "a.id % 333"),
    addEdges("M", "Across", "M", "a.id + 3"),
    addEdges("Bare", "Plain", "M", "a.id - 10000", ""),
    addEdges("N", "Outside", "M", "10000 + a.id"),
    "CALL project_graph('All', ['M', 'Vacant', 'Bare', 'N'], ['E', 'Across', 'Plain'])",
    "CALL project_graph('Some', {M: 'n.id % 2 = 0', Bare: '', N: ''}, ['E', 'Across', 'Plain'])",
  );
  const edges = "MATCH (a)-[r:E|Across|Plain]->(b)";
  agrees(db, learn(db, "All"), "MATCH (n)", edges);
  agrees(db, learn(db, "All", kept()), "MATCH (n)", edges);
  const inside = (n) => `(label(${n}) <> 'M' OR ${n}.id % 2 = 0)`;
  agrees(db, learn(db, "Some"), `MATCH (n) WHERE ${inside("n")}`, `${edges} WHERE ${inside("a")} AND ${inside("b")}`);
});

test("a table may span several of Kuzu's node groups", (t) => {
  const db = open(t, { file: scratch()("db") });
  db.run(
    "CREATE NODE TABLE N(id INT64 PRIMARY KEY, x DOUBLE)",
    "CREATE REL TABLE E(FROM N TO N, w FLOAT)",
    "COPY N FROM (UNWIND range(0, 134999) AS i RETURN i, CASE WHEN i % 7 = 0 THEN i % 10 + 0.5 END)",
    "COPY E FROM (UNWIND range(0, 134999) AS i RETURN i, i * 17 % 135000, CAST((i % 5 + 1) / 4.0 AS FLOAT))",
    "CALL project_graph('G', ['N'], ['E'])",
  );
  whole(db);
});

const cora = path.join(root, "../shared/data/cora");
test("Cora has the labels that the command line gives", { skip: !fs.existsSync(cora) }, (t) => {
  const db = open(t);
  const tsv = (name) => `'${cora}/${name}' (file_format = 'csv', delim = '\t', header = false)`;
  db.run(
    "CREATE NODE TABLE Paper(id INT64 PRIMARY KEY, topic INT64)",
    "CREATE REL TABLE Cites(FROM Paper TO Paper)",
    "UNWIND range(0, 2707) AS id CREATE (:Paper {id: id})",
    `COPY Cites FROM ${tsv("edges.tsv")}`,
    `LOAD FROM ${tsv("train.tsv")} MATCH (p:Paper {id: column0}) SET p.topic = column1`,
    "CALL project_graph('G', ['Paper'], ['Cites'])",
  );
  const expected = table(cli("run", `${cora}/edges.tsv`, "--directed", "--labels", `${cora}/train.tsv`))
    .map(([id, label, , status]) => [Number(id), label === "" ? null : Number(label), status])
    .sort((a, b) => a[0] - b[0]);
  assert.equal(expected.length, 2708);
  db.expect("CALL tvgraph_learn('G', 'topic') RETURN node.id, label, status ORDER BY node.id", expected);
});
