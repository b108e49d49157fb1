// Directions, tables, the properties of relationships, and times. In each graph, one of these alone tells the classes apart.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { cli, extension, friends, open, root, scratch } from "./support.mjs";

const NODES = 300;
const truth = (id) => (id % 2 === 1 ? "odd" : "even");
const warnings = (db) => db.rows("CALL show_warnings() RETURN message").join("\n");

// Nodes P, of which two in three are seeds, and ten hubs each in H and in J. `link` joins each P that passes `where` to
// a hub that says nothing of its class.
function hubs(t, ...tables) {
  const db = open(t);
  db.run(
    "CREATE NODE TABLE P(id INT64 PRIMARY KEY, y STRING, guess STRING)",
    `UNWIND range(0, ${NODES - 1}) AS i
     CREATE (:P {id: i, y: CASE WHEN i % 3 = 0 THEN NULL WHEN i % 2 = 1 THEN 'odd' ELSE 'even' END})`,
    ...["H", "J"].flatMap((name) => [
      `CREATE NODE TABLE ${name}(id INT64 PRIMARY KEY)`,
      `UNWIND range(0, 9) AS i CREATE (:${name} {id: i})`,
    ]),
    ...tables.map((definition) => `CREATE REL TABLE ${definition}`),
    `CALL project_graph('G', ['P', 'H', 'J'], [${tables.map((definition) => `'${definition.split("(")[0]}'`)}])`,
  );
  return db;
}
const link = (pattern, where = "true", hub = "H") =>
  `MATCH (p:P), (h:${hub}) WHERE h.id = (p.id / 6) % 10 AND ${where} CREATE ${pattern}`;

function accuracy(db, options = "", property = "y") {
  const rows = db.rows(
    `CALL tvgraph_learn('G', '${property}'${options}) WHERE label(node) = 'P' AND node.y IS NULL RETURN node.id, label`,
  );
  assert.equal(rows.length, NODES / 3);
  return rows.filter(([id, label]) => label === truth(id)).length / rows.length;
}
const bothWays = (db, options = "") => [accuracy(db, options), accuracy(db, options, "P.y")];

test("the direction counts, unless undirected drops it", (t) => {
  const db = hubs(t, "E(FROM P TO P)");
  const next = "MATCH (a:P), (b:P) WHERE b.id = (a.id / 6) % 10 + 1000";
  db.run(
    "UNWIND range(1000, 1009) AS i CREATE (:P {id: i, y: ''})",
    `${next} AND a.id < 1000 AND a.id % 2 = 0 CREATE (a)-[:E]->(b)`,
    `${next} AND a.id < 1000 AND a.id % 2 = 1 CREATE (a)<-[:E]-(b)`,
  );
  assert.deepEqual(bothWays(db), [1, 1]);
  assert.ok(accuracy(db, ", undirected := true") < 0.7);
});

test("each table of relationships is evidence of its own", (t) => {
  const db = hubs(t, "Likes(FROM P TO H)", "Hates(FROM P TO H)");
  db.run(link("(p)-[:Likes]->(h)", "p.id % 2 = 0"), link("(p)-[:Hates]->(h)", "p.id % 2 = 1"));
  assert.deepEqual([...bothWays(db), accuracy(db, ", undirected := true")], [1, 1, 1]);
});

test("so is each table of nodes that one table of relationships leads to", (t) => {
  const db = hubs(t, "Has(FROM P TO H, FROM P TO J)");
  const store = scratch()("store");
  db.run(
    "MATCH (h) WHERE label(h) <> 'P' DELETE h",
    ...["H", "J"].flatMap((hub, odd) => [
      `UNWIND range(100, ${100 + NODES}) AS i CREATE (:${hub} {id: i})`,
      `MATCH (p:P), (h:${hub}) WHERE h.id = p.id + 100 AND p.id % 2 = ${odd} CREATE (p)-[:Has]->(h)`,
    ]),
  );
  assert.equal(accuracy(db, `, store := '${store}'`, "P.y"), 1);
  assert.match(db.rows(`CALL tvgraph_contributions('${store}') RETURN part`)[0][0], /Has from P to [HJ]/);
});

test("the properties of relationships are learned from, whatever their type or name", (t) => {
  for (const [name, type, value] of [
    ["weight", "DOUBLE", "-1.5 * (p.id % 2)"],
    ["type", "STRING", "CASE WHEN p.id % 2 = 0 THEN 'a word of over twelve bytes' ELSE '{a: 1}' END"],
    ["source", "BOOL", "p.id % 2 = 0"],
    ["`a,b`", "INTERVAL", "to_hours(1 + p.id % 2)"],
    ["x", "INT64", "CASE WHEN p.id % 2 = 0 THEN 9223372036854775807 ELSE 0 END"],
  ]) {
    const db = hubs(t, `E(FROM P TO H, other INT16, ${name} ${type})`);
    db.run("BEGIN TRANSACTION", link(`(p)-[:E {other: 1, ${name}: ${value}}]->(h)`));
    assert.equal(accuracy(db), 1, `${name}, before the commit`);
    db.run("COMMIT");
    assert.deepEqual(bothWays(db), [1, 1], name);
    db.close();
  }
});

test("edge_columns chooses them, and takes lists", (t) => {
  const db = hubs(t, "E(FROM P TO H, x INT64, v DOUBLE[], other INT64)");
  db.run(link("(p)-[:E {x: p.id % 2, v: [0.5, 0.5 + p.id % 2], other: 1}]->(h)"));
  assert.equal(accuracy(db, ", edge_columns := ['E.V']"), 1);
  for (const options of ["edge_columns := []", "edge_columns := ['other']", "column_type := {x: 'ignore'}"])
    assert.ok(Math.max(...bothWays(db, `, features := ['H.id'], ${options}`)) < 0.7, options);
  db.refuses("CALL tvgraph_learn('G', 'y', column_type := {z: 'ignore'}) RETURN *", /have the column "z"/);
});

test("a property that was not asked for cannot fail a call", (t) => {
  const db = friends(t);
  db.run("MATCH (:Person {name: 'c'})-[k:Knows]->() SET k.strength = CAST('inf' AS DOUBLE)");
  db.expect("CALL tvgraph_learn('G', 'team') RETURN count(label)", [[6]]);
  assert.match(warnings(db), /strength is beyond 3.4e38 on 1 of the relationships/);
  db.refuses("CALL tvgraph_learn('G', 'team', edge_columns := ['strength']) RETURN *", /"inf" is over the limit/);
});

test("a property of one name may differ from table to table", (t) => {
  const db = hubs(t, "E(FROM P TO H)");
  db.run(
    link("(p)-[:E]->(h)"),
    "ALTER TABLE P ADD x DOUBLE[2]",
    "ALTER TABLE H ADD x DOUBLE[3] DEFAULT [1.0, 2.0, 3.0]",
    "ALTER TABLE J ADD x STRING DEFAULT 'word'",
    "MATCH (p:P) SET p.x = [0.5, 0.5 + p.id % 2]",
  );
  assert.deepEqual(bothWays(db, ", features := ['x']"), [1, 1]);
  assert.ok(accuracy(db, ", features := ['H.x']") < 0.7);
});

test("a table's own labels give rows for that table alone, and otherwise every node has one", (t) => {
  const db = hubs(t, "E(FROM P TO H, x INT64)");
  const store = scratch()("store");
  db.run(link("(p)-[:E {x: 1 + p.id % 2}]->(h)"));
  db.expect("CALL tvgraph_learn('G', 'y') RETURN count(*), count(label)", [[NODES + 20, NODES + 10]]);
  // The key 0 is also the mark of a missing value, which must not cut its links.
  db.run(`CALL tvgraph_learn('G', 'P.y', missing := [0], store := '${store}') SET node.guess = label`);
  db.expect("MATCH (p:P) WHERE (p.guess = 'odd') = (p.id % 2 = 1) RETURN count(*)", [[NODES]]);
  db.expect("CALL tvgraph_stats() RETURN nodes, edges", [[NODES + 20, NODES]]);
  db.expect(`CALL tvgraph_labels('${store}') RETURN count(*), min(node)`, [[NODES, "P:0"]]);
  assert.ok(accuracy(db, ", features := ['H.id'], missing := [1, 2]", "P.y") < 0.7);
  cli("check", store);
});

const kind = "(a.id * a.id * a.id % 1009 % 2)";

// Payments between accounts, on the day of an account's verdict and after it. The first amount tells its class.
function bank(t, later) {
  const db = open(t);
  const day = (offset) => `date('2025-01-01') + ${offset}`;
  const pay = (offset, amount) =>
    `MATCH (a:A), (b:A) WHERE b.id = a.id / 7 AND a.id > 0
     CREATE (a)-[:Paid {day: ${day(`a.id + ${offset}`)}, amount: ${amount}}]->(b)`;
  db.run(
    "CREATE NODE TABLE A(id INT64 PRIMARY KEY, opened DATE, decided TIMESTAMP, y STRING)",
    "CREATE NODE TABLE Bank(name STRING PRIMARY KEY)",
    "CREATE REL TABLE Paid(FROM A TO A, day DATE, amount DOUBLE)",
    "CREATE REL TABLE At(FROM A TO Bank)",
    `UNWIND range(0, ${NODES - 1}) AS i CREATE (:A {id: i, opened: ${day("i")}})`,
    `MATCH (a:A) WHERE a.id < 250
     SET a.decided = CAST(a.opened + 1 AS TIMESTAMP), a.y = CASE WHEN ${kind} = 1 THEN 'bad' ELSE 'good' END`,
    "CREATE (:Bank {name: 'north'})",
    "MATCH (a:A), (b:Bank) CREATE (a)-[:At]->(b)",
    pay(1, `10 + 80 * ${kind} + a.id % 13`),
    ...(later ? [pay(2, later)] : []),
    "CALL project_graph('G', ['A', 'Bank'], ['Paid', 'At'])",
  );
  return db;
}
const timed = "times := ['opened', 'Paid.day'], time_column := 'decided', label_delay := '2d'";
const close = (found, expected) => {
  assert.equal(found.length, expected.length);
  for (const [i, [name, number]] of expected.entries()) {
    assert.equal(found[i][0], name);
    assert.ok(Math.abs(found[i][1] - number) < 1e-4 * (1 + Math.abs(number)), `${name}: ${found[i][1]}, not ${number}`);
  }
};

test("with times, a kept store predicts and explains as the command line does from an export", (t) => {
  const db = bank(t);
  const file = scratch();
  const [ours, theirs] = [file("ours"), file("theirs")];
  db.expect(`CALL tvgraph_learn('G', 'y', ${timed}, store := '${ours}') RETURN count(*)`, [[NODES]]);
  for (const [name, query] of Object.entries({
    A: "(a:A) RETURN a.id AS id, a.opened AS opened ORDER BY id",
    Bank: "(b:Bank) RETURN b.name AS id",
    Paid: "(a)-[p:Paid]->(b) RETURN a.id AS source, b.id AS target, p.amount AS amount, p.day AS day ORDER BY source",
    At: "(a)-[:At]->(b) RETURN a.id AS source, b.name AS target ORDER BY source",
    labels: "(a:A) WHERE a.id < 250 RETURN a.id AS A_id, a.y AS label, a.decided AS decided ORDER BY A_id",
  }))
    db.run(`COPY (MATCH ${query}) TO '${file(`${name}.csv`)}' (header = true)`);
  const tables = {
    A: { file: "A.csv", key: "id", time: "opened" },
    Bank: { file: "Bank.csv", key: "id" },
    Paid: { file: "Paid.csv", time: "day", links: { source: "A", target: "A" } },
    At: { file: "At.csv", links: { source: "A", target: "Bank" } },
  };
  fs.writeFileSync(file("schema.json"), JSON.stringify({ tables }));
  cli("ingest", theirs, "--schema", file("schema.json"));
  cli("learn", theirs, "--labels", file("labels.csv"), "--time-column", "decided", "--label-delay", "2d");

  const printed = (columns, ...words) =>
    JSON.parse(cli(...words, "--json")).rows.map((row) => columns.map((column) => row[column]));
  close(
    db.rows(`CALL tvgraph_predict('${ours}', at := date('2025-09-20')) RETURN node, confidence`),
    printed(["node", "confidence"], "predict", theirs, "--all", "--at", "2025-09-20"),
  );
  close(
    db.rows(`CALL tvgraph_contributions('${ours}', 'A:271', first := 1) RETURN part, contribution`),
    printed(["part", "contribution"], "explain", theirs, "A:271", "--first", "1"),
  );
  const [[part]] = db.rows(`CALL tvgraph_contributions('${ours}') RETURN part, importance`);
  assert.match(part, /Paid.amount as source/);
  db.expect(`CALL tvgraph_predict('${ours}', 'A:271') RETURN label`, [["bad"]]);
  for (const call of ["predict", "contributions"])
    db.refuses(`CALL tvgraph_${call}('${ours}', 'A:999') RETURN *`, /has no node "A:999"/);
  db.run("CALL clear_warnings()", `CALL tvgraph_predict('${ours}', 'A:271', at := '2025-01-01') RETURN *`);
  assert.match(warnings(db), /earlier|before/);
});

test("a label does not see what happened after its time", (t) => {
  const db = bank(t, `1000 * ${kind}`);
  db.run("MATCH ()-[p:Paid]->() WHERE p.amount > 0 AND p.amount < 1000 SET p.amount = 5");
  const estimate = (options) => db.rows(`CALL tvgraph_stats('G', 'A.y', ${options}) RETURN estimated_accuracy`)[0][0];
  assert.ok(estimate("times := ['opened', 'day']") > 0.95);
  assert.match(warnings(db), /later rows may give the labels away/);
  assert.ok(estimate("times := ['opened', 'day'], time_column := 'decided'") < 0.7);
});

test("a wrong use of tables or times is an error that names the fault", (t) => {
  const db = bank(t);
  db.run(
    "ALTER TABLE Bank ADD y STRING",
    "ALTER TABLE Paid ADD place STRUCT(x INT64)",
    "ALTER TABLE At ADD since DATE",
  );
  for (const [call, message] of [
    ["'B.y'", /no node table of the projected graph has the property "B.y"/],
    ["'y', times := ['day']", /the labels are of one table; name it, as in 'A.y'/],
    ["'y', time_column := 'decided'", /Bank has labels, and lacks the time_column "decided"/],
    ["'A.y', times := 'day'", /times takes a list/],
    ["'A.y', times := ['dya']", /no table of the projected graph has the property "dya"/],
    ["'A.y', times := ['name']", /Bank.name is a STRING; a time is a date/],
    ["'A.y', times := ['opened', 'decided']", /a table has one time/],
    ["'A.y', times := ['decided']", /A:251: .*decided/],
    ["'A.y', times := ['since']", /At:1: .*since/],
    ["'A.y', times := ['day', 'A.id']", /write all the times one way/],
    ["'A.y', times := ['opened'], features := ['opened']", /A.opened is the time of its table/],
    ["'A.y', weight := 'amount'", /leave out weight/],
    ["'A.y', undirected := true", /leave out undirected/],
    ["'A.y', features := ['y']", /y holds the labels/],
    ["'A.y', edge_columns := ['opened']", /no relationship table .* "opened"/],
    ["'A.y', edge_columns := ['amount', 'Paid.amount']", /edge_columns has Paid.amount twice/],
    ["'A.y', edge_columns := ['place']", /Paid.place is a STRUCT/],
    [`'A.y', ${timed}, method := 'lp'`, /time/],
  ]) {
    db.refuses(`CALL tvgraph_learn('G', ${call}) RETURN *`, message);
  }
  db.run("MATCH (a:A {id: 3}) SET a.decided = NULL");
  db.refuses(`CALL tvgraph_learn('G', 'A.y', ${timed}) RETURN *`, /has a label has no A.decided/);
  db.run("CREATE (:Bank {name: ''})");
  db.refuses("CALL tvgraph_learn('G', 'A.y') RETURN *", /an empty Bank.name/);
});

test("the manual's examples of relations run as printed", (t) => {
  const db = open(t, { load: false });
  const page = fs.readFileSync(path.join(root, "docs/reference/cypher.md"), "utf8");
  const sections = page.slice(page.indexOf("## Linked tables"), page.indexOf("## Scores and rankings"));
  const script = [...sections.matchAll(/```cypher\n(.*?)```/gs)].map((block) => block[1]).join("");
  process.chdir(root);
  db.run(`LOAD EXTENSION '${extension}'`);
  const statements = script.replaceAll("'bank.db'", `'${scratch()("bank.db")}'`).split(/;\n/);
  const answers = statements.filter((statement) => statement !== "").map((statement) => db.rows(statement));
  const [ranked, parts, predicted] = answers.slice(-3);
  // After the three largest parts come the sum of the others, and the base.
  assert.deepEqual([ranked.length, parts.length, predicted[0][0]], [5, 5, "fine"]);
  assert.ok(ranked[0][1] > 0.5, JSON.stringify(ranked));
  assert.match(parts.join(), /Paid/);
});
