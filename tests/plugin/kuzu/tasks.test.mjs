// Scores, rankings, several labels a node, and DECIMAL.
import assert from "node:assert/strict";
import { test } from "node:test";
import { cli, friends, open, scratch, table } from "./support.mjs";

test("scores is a map from each class, in its own type, to the score that the store has", (t) => {
  const db = friends(t, { type: "INT64", left: "0", right: "7" });
  const store = scratch()("store");
  const rows = db.rows(
    `CALL tvgraph_learn('G', 'team', scores := true, store := '${store}')
     RETURN node.name, map_extract(scores, 0)[1], map_extract(scores, 7)[1] ORDER BY node.name LIMIT 6`,
  );
  db.expect(
    `CALL tvgraph_labels('${store}', scores := true) RETURN node, \`score:0\`, \`score:7\` ORDER BY node LIMIT 6`,
    rows,
  );
  for (const [name, left, right] of rows) assert.equal(left > right, name < "d");
  db.expect("CALL tvgraph_learn('G', 'team', scores := true) WHERE scores IS NULL RETURN node.name", [["z"]]);
  db.expect("CALL tvgraph_learn('G', 'team', scores := false) YIELD node, label, confidence, status RETURN count(*)", [
    [7],
  ]);
  db.refuses("CALL tvgraph_learn('G', 'team', scores := $s) RETURN *", /scores must be a literal/);
  db.refuses(
    "CALL tvgraph_learn('G', 'team', scores := true, task := 'regress') RETURN *",
    /scores := true is for classes/,
  );
  db.refuses("CALL tvgraph_stats('G', 'team', scores := true) RETURN *", /no option "scores"/);
});

test("class and first list the best nodes that are not seeds", (t) => {
  const db = friends(t);
  const all = db.rows(
    `CALL tvgraph_learn('G', 'team', method := 'lp', scores := true) WHERE status = 'learned'
     RETURN node.name, map_extract(scores, 'blue')[1] AS score ORDER BY score DESC`,
  );
  assert.deepEqual(all.map(([name]) => name).join(""), "edcb");
  const call = "CALL tvgraph_learn('G', 'team', method := 'lp', class := ";
  db.expect(`${call}'blue', first := 2) RETURN node.name, score`, all.slice(0, 2));
  assert.deepEqual(db.rows(`${call}$class, scores := true) RETURN node.name, score`, { class: "blue" }), all);
  db.refuses(`${call}'green') RETURN *`, /no class "green"/);
  db.refuses("CALL tvgraph_learn('G', 'team', first := 2) RETURN *", /first is for class/);
});

test("seeds of one class give a ranking, and say so", (t) => {
  const db = friends(t, { right: "NULL" });
  const rows = db.rows("CALL tvgraph_learn('G', 'team', class := 'red') RETURN node.name, score, confidence");
  const score = Object.fromEntries(rows);
  assert.ok(Math.min(score.b, score.c) > score.d && score.d > Math.max(score.e, score.f), JSON.stringify(score));
  for (const row of rows) assert.equal(row[1], row[2]);
  assert.match(db.rows("CALL show_warnings() RETURN message").join(), /ranking/);
  db.expect("CALL tvgraph_summary() WHERE key = 'ranking' RETURN value", [["true"]]);
});

// Three rings of 40 nodes, each joined to the two after it. One node in three has its ring's labels.
function rings(t, type, labels) {
  const db = open(t);
  db.run(
    `CREATE NODE TABLE P(id INT64 PRIMARY KEY, tags ${type}, guess ${type})`,
    "CREATE REL TABLE K(FROM P TO P)",
    "UNWIND range(0, 119) AS id CREATE (:P {id: id})",
    "MATCH (a:P), (b:P) WHERE a.id / 40 = b.id / 40 AND ((b.id - a.id + 40) % 40) IN [1, 2] CREATE (a)-[:K]->(b)",
    ...labels.map((label, ring) => `MATCH (p:P) WHERE p.id / 40 = ${ring} AND p.id % 3 = 0 SET p.tags = ${label}`),
    "CALL project_graph('G', ['P'], ['K'])",
  );
  return db;
}

test("task multilabel takes a list, and gives one", (t) => {
  for (const [type, labels, expected] of [
    ["STRING[]", ["['a', 'b']", "['b']", "['c d', NULL]"], [["a", "b"], ["b"], ["c d"]]],
    ["INT64[]", ["[0, 1]", "[1]", "[2]"], [[0, 1], [1], [2]]],
    ["STRING", ["'a|b'", "'b'", "'c'"], [["a", "b"], ["b"], ["c"]]],
  ]) {
    const db = rings(t, type, labels);
    db.run("CALL tvgraph_learn('G', 'tags', task := 'multilabel') SET node.guess = label");
    for (const [id, guess] of db.rows("MATCH (p:P) RETURN p.id, p.guess"))
      assert.deepEqual((type === "STRING" ? guess.split("|") : guess).toSorted(), expected[Math.floor(id / 40)]);
    db.expect("CALL tvgraph_stats() RETURN task, seeds, classes", [["multilabel", 40, 3]]);
  }
});

test("a list of labels needs that task, and a label in it cannot hold the separator", (t) => {
  const db = rings(t, "STRING[]", ["['a|b']", "['b']", "['c']"]);
  db.refuses("CALL tvgraph_learn('G', 'tags') RETURN *", /use task := 'multilabel'/);
  db.refuses("CALL tvgraph_learn('G', 'tags', task := 'multilabel') RETURN *", /"a\|b" holds a \|/);
});

test("a DECIMAL just under zero keeps its value as a seed, a key, a weight and an option", (t) => {
  for (const [type, value] of [
    ["DECIMAL(4, 2)", "-0.05"],
    ["DECIMAL(9, 4)", "-0.0012"],
    ["DECIMAL(18, 3)", "-0.001"],
    ["DECIMAL(38, 25)", "-0.0123456789012345678901234"],
  ]) {
    const db = open(t);
    const store = scratch()("store");
    const small = `CAST('${value}' AS ${type})`;
    const whole = (number) => `CAST('${number}' AS ${type})`;
    db.run(
      `CREATE NODE TABLE P(id ${type} PRIMARY KEY, y ${type})`,
      `CREATE REL TABLE K(FROM P TO P, w ${type})`,
      `CREATE (:P {id: ${whole(1)}, y: ${small}})-[:K {w: ${small}}]->(:P {id: ${small}}),
              (:P {id: ${whole(2)}, y: ${whole(3)}})-[:K {w: ${whole(1)}}]->(:P {id: ${whole(4)}})`,
      "CALL project_graph('G', ['P'], ['K'])",
      `CALL tvgraph_stats('G', 'y', method := 'lp', store := '${store}') RETURN *`,
    );
    assert.ok(Math.abs(table(cli("query", store, "--", value))[0][1] - value) < 1e-6, type);
    db.expect(`CALL tvgraph_learn('G', 'y', task := 'classify') WHERE node.id = ${small} RETURN label = ${small}`, [
      [true],
    ]);
    db.refuses("CALL tvgraph_learn('G', 'y', weight := 'w') RETURN *", new RegExp(`K.w holds ${value.slice(0, 9)}`));
    db.refuses(`CALL tvgraph_learn('G', 'y', epsilon := ${small}) RETURN *`, new RegExp(`not ${value.slice(0, 9)}`));
  }
});
