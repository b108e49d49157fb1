// Node properties as features, and the summary that says what counted.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { cli, friends, open, scratch, table } from "./support.mjs";

const NODES = 600;
const truth = (id) => ["red", "blue", "green"][id % 3];

// The projections G, and Points with no relationships. The edges are random, and only the features tell the classes
// apart: age knows red, country knows blue, and embedding knows all three. One node in five is a seed.
function people(t) {
  let state = 1;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const near = (centre) => Number((centre + random()).toFixed(3));
  const nodes = Array.from({ length: NODES }, (_, id) => ({
    id,
    team: id % 5 === 0 ? truth(id) : "",
    age: id % 50 === 7 ? "" : Math.floor(20 + 20 * random()) + (id % 3 === 0 ? 30 : 0),
    country: id % 3 === 1 ? "peru" : ["chad", "fiji"][id % 2],
    embedding: [0, 1, 2].map((axis) => near(id % 3 === axis ? 3 : 0)),
  }));
  const file = scratch();
  const write = (name, header, rows) => fs.writeFileSync(file(name), `${header}\n${rows.join("\n")}\n`);
  const row = (node, embedding) => `${node.id},${node.age},${node.country},${embedding}`;
  write(
    "nodes.csv",
    "id,age,country,embedding,team",
    nodes.map((node) => `${row(node, `"[${node.embedding}]"`)},${node.team}`),
  );
  write(
    "features.csv",
    "id,age,country,x,y,z",
    nodes.map((node) => row(node, node.embedding)),
  );
  write(
    "seeds.csv",
    "node,label",
    nodes.filter((node) => node.team).map((node) => `${node.id},${node.team}`),
  );
  write(
    "edges.csv",
    "source,target",
    nodes.map(({ id }) => `${id},${(id + 1 + Math.floor(random() * (NODES - 1))) % NODES}`),
  );
  const db = open(t);
  db.run(
    "CREATE NODE TABLE P(id INT64 PRIMARY KEY, age INT16, country STRING, embedding FLOAT[3], team STRING)",
    "CREATE REL TABLE K(FROM P TO P)",
    `COPY P FROM '${file("nodes.csv")}' (header = true)`,
    `COPY K FROM '${file("edges.csv")}' (header = true)`,
    "CALL project_graph('G', ['P'], ['K'])",
    "CALL project_graph('Points', ['P'], [])",
  );
  return { db, file };
}

function accuracy(db, options, graph = "G") {
  const rows = db.rows(`CALL tvgraph_learn('${graph}', 'team'${options}) WHERE status <> 'seed' RETURN node.id, label`);
  assert.equal(rows.length, NODES * 0.8);
  return rows.filter(([id, label]) => label === truth(id)).length / rows.length;
}

test("numbers, categories and lists of numbers are learned from", (t) => {
  const { db } = people(t);
  assert.ok(accuracy(db, "") < 0.5);
  assert.ok(accuracy(db, ", features := ['age', 'country']") > 0.95);
  assert.ok(accuracy(db, ", features := ['embedding']") > 0.95);
  assert.ok(accuracy(db, ", features := ['embedding'], no_features := true") < 0.5);
  db.run(
    "ALTER TABLE P ADD list DECIMAL(6, 4)[]",
    "MATCH (p:P) SET p.list = [CAST(-0.01 * (p.id % 3) AS DECIMAL(6, 4))]",
  );
  db.run("CALL project_graph('H', ['P'], ['K'])");
  assert.ok(accuracy(db, ", features := ['list']", "H") > 0.95);
});

test("the labels and scores are those of the command line on the same table", (t) => {
  const { db, file } = people(t);
  const words = [file("edges.csv"), "--features", file("features.csv"), "--labels", file("seeds.csv"), "--scores"];
  const printed = cli("run", ...words, "--directed");
  const red = printed.split("\n")[0].split("\t").indexOf("score:red");
  const expected = new Map(table(printed).map((row) => [Number(row[0]), row]));
  const rows = db.rows(
    `CALL tvgraph_learn('G', 'team', features := ['age', 'country', 'embedding'], scores := true, store := '${file("db")}')
     RETURN node.id, label, map_extract(scores, 'red')[1]`,
  );
  assert.equal(rows.length, expected.size);
  for (const [id, label, score] of rows) {
    assert.equal(label, expected.get(id)[1]);
    // The order of Kuzu's rows varies, and with it the rounding, which the fit of the weights enlarges.
    assert.ok(Math.abs(score - expected.get(id)[red]) < 5e-3, `node ${id}: ${score} for ${expected.get(id)[red]}`);
  }
  const info = JSON.parse(cli("info", file("db"), "--json"));
  assert.deepEqual([info.features, info.nodes_with_features], [5, NODES]);
});

test("tvgraph_summary tells what evidence counted", (t) => {
  const { db, file } = people(t);
  db.run(`CALL tvgraph_stats('G', 'team', features := ['embedding'], store := '${file("db")}') RETURN *`);
  const [stored] = JSON.parse(cli("info", file("db"), "--json")).results;
  assert.ok(stored.evidence.some(({ name }) => name.includes("features")));
  for (const call of ["tvgraph_summary()", `tvgraph_summary('${file("db")}', name := 'default')`]) {
    db.expect(
      `CALL ${call} WHERE key STARTS WITH 'evidence:' RETURN key, number`,
      stored.evidence.map(({ name, weight }) => [`evidence:${name}`, weight]),
    );
    db.expect(`CALL ${call} WHERE key IN ['task', 'seeds'] RETURN *`, [
      ["task", "classify", null],
      ["seeds", "120", 120],
    ]);
  }
});

test("a projection with features and no relationships joins each node to its nearest", (t) => {
  const { db } = people(t);
  // Label propagation sees only the graph that was made.
  assert.equal(accuracy(db, ", features := ['embedding'], method := 'lp'", "Points"), 1);
  for (const [neighbours, metric] of [
    [3, "cosine"],
    [20, "euclidean"],
  ]) {
    const options = `features := ['embedding'], neighbours := ${neighbours}, metric := '${metric}'`;
    const [[edges]] = db.rows(`CALL tvgraph_stats('Points', 'team', ${options}) RETURN edges`);
    assert.ok(edges >= (NODES * neighbours) / 2 && edges <= NODES * neighbours, `${edges} edges`);
  }
  db.refuses("CALL tvgraph_learn('Points', 'team') RETURN *", /no edges/);
});

test("uncommitted nodes count, and a table that lacks the properties has no features", (t) => {
  const { db, file } = people(t);
  db.run(
    "CREATE NODE TABLE Firm(id INT64 PRIMARY KEY)",
    "CREATE (:Firm {id: 1})",
    "CALL project_graph('H', ['P', 'Firm'], ['K'])",
    "BEGIN TRANSACTION",
    "CREATE (:P {id: 1000, embedding: CAST([0.5, 3.5, 0.5] AS FLOAT[3])}), (:P {id: 1001})",
  );
  db.expect(
    `CALL tvgraph_learn('H', 'team', features := ['embedding'], store := '${file("db")}')
     WHERE node.id >= 1000 OR label(node) = 'Firm' RETURN node.id, label ORDER BY node.id`,
    [
      [1, null],
      [1000, "blue"],
      [1001, null],
    ],
  );
  db.run("ROLLBACK");
  assert.equal(JSON.parse(cli("info", file("db"), "--json")).nodes_with_features, NODES + 1);
});

test("times, intervals and tags keep their meaning, and an option may say what a column is", (t) => {
  const { db } = people(t);
  db.run(
    "ALTER TABLE P ADD seen TIMESTAMP",
    "ALTER TABLE P ADD waited INTERVAL",
    "ALTER TABLE P ADD tags STRING[]",
    "ALTER TABLE P ADD code INT64",
    `MATCH (p:P) SET p.seen = timestamp('2024-01-01 00:00:00') + to_hours(24 * (p.id % 50) + 8 * (p.id % 3)),
       p.waited = to_minutes(100 * (p.id % 3) + p.id % 41), p.code = p.id % 3,
       p.tags = ['a' + cast(p.id % 3, 'STRING'), 'b' + cast(p.id % 7, 'STRING'), 'c' + cast(p.id % 11, 'STRING')]`,
  );
  const right = (options) =>
    db
      .rows(`CALL tvgraph_learn('G', 'team', ${options}) RETURN node.id, label`)
      .filter(([id, label]) => label === truth(Number(id))).length;
  for (const feature of ["seen", "waited", "tags", "code"])
    assert.ok(right(`features := ['${feature}']`) > 0.95 * NODES, feature);
  assert.ok(
    right("features := ['code', 'country'], column_type := {code: 'ignore'}, missing := ['peru', 'chad', 'x']") <
      0.8 * NODES,
  );
});

test("features that cannot be used are an error that names them", (t) => {
  const db = friends(t);
  db.run(
    "ALTER TABLE Person ADD tags STRING[][]",
    "ALTER TABLE Person ADD place STRUCT(x INT64)",
    "ALTER TABLE Person ADD ragged DOUBLE[]",
    "MATCH (p:Person) SET p.ragged = CASE WHEN p.name = 'a' THEN [1.0] ELSE [1.0, 2.0] END",
  );
  for (const [features, message] of [
    ["'name'", /features takes a list/],
    ["[]", /features takes a list/],
    ["['name', NULL]", /a feature is NULL/],
    ["['agee']", /has the property "agee"/],
    ["['TEAM']", /TEAM holds the labels/],
    ["['name', 'Name']", /features has Name twice/],
    ["['tags']", /Person.tags is a STRING\[\]\[\]; a feature is one value, or a list of numbers/],
    ["['place']", /Person.place is a STRUCT/],
    ["['ragged']", /"ragged" has a list of 2 numbers here, and of 1 in earlier rows/],
    ["['guess']", /no node has a value for any of the features/],
  ]) {
    db.refuses(`CALL tvgraph_learn('G', 'team', features := ${features}) RETURN *`, message);
  }
});
