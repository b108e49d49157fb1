// The calls of releases 8e01a71 and 77a747d. YIELD names every column in order, so not even a new column is allowed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { friends, scratch } from "./support.mjs";

const labels = "node, label, confidence, status";
const summary =
  "nodes, edges, method, task, seeds, classes, unreached, contradicted, iterations, stopped, total_variation, " +
  "seed_error, objective, lower_bound, choice, estimated_accuracy, estimated_r2, seconds";

test("each call has its columns", (t) => {
  const db = friends(t);
  const store = scratch()("store");
  db.expect(`CALL tvgraph_learn('G', 'team', store := '${store}') YIELD ${labels} RETURN count(label)`, [[6]]);
  db.expect(`CALL tvgraph_labels('${store}', name := 'default') YIELD ${labels} RETURN count(label)`, [[6]]);
  for (const given of ["", `'${store}', name := 'default'`, "'G', 'team'"]) {
    const names = Object.keys(db.objects(`CALL tvgraph_stats(${given}) RETURN *`)[0]);
    assert.equal(names.join(", "), summary);
  }
});

test("the nodes of every table have rows, labels and seeds", (t) => {
  const db = friends(t);
  db.run(
    "CREATE NODE TABLE Firm(id INT64 PRIMARY KEY, team STRING, size DOUBLE)",
    "CREATE NODE TABLE Town(id INT64 PRIMARY KEY, size INT8)",
    "CREATE REL TABLE In_(FROM Person TO Firm, FROM Person TO Town, shares DOUBLE[], since DATE)",
    "MATCH (p:Person {name: 'z'}) CREATE (p)-[:In_ {shares: [1.0]}]->(:Firm {id: 1, team: 'blue', size: 0.5})",
    "MATCH (p:Person {name: 'a'}) CREATE (p)-[:In_ {shares: [1.5, 2.5]}]->(:Town {id: 1, size: 2})",
    "CALL project_graph('H', ['Person', 'Firm', 'Town'], ['Knows', 'In_'])",
  );
  for (const options of ["", ", weight := 'strength'", ", method := 'tv'", `, store := '${scratch()("store")}'`]) {
    db.expect(
      `CALL tvgraph_learn('H', 'team'${options}) WHERE node.name = 'z' OR node.id = 1
       RETURN label(node) AS kind, label, status ORDER BY kind`,
      [
        ["Firm", "blue", "seed"],
        ["Person", "blue", "learned"],
        ["Town", "red", "learned"],
      ],
    );
  }
  db.expect("CALL tvgraph_learn('H', 'team', features := ['size']) RETURN count(label)", [[9]]);
});

test("each option is taken", (t) => {
  const db = friends(t);
  const file = scratch();
  for (const options of [
    `store := '${file("store")}', name := 'n', replace := true, checkpoint_seconds := 5, temp_dir := '${file()}'`,
    "weight := 'strength', duplicates := 'sum', class_shares := {red: 1, blue: 1}, task := 'classify'",
    "method := 'tv', lambda := 0.1, tolerance := 0.01, precision := 'double', io := 'buffered'",
    "method := 'nesterov-accelerated', epsilon := 0.1, mu := 1, kappa := 0.9, iterations := 5",
    "method := 'message-passing', consensus_rounds := 2, iterations := 5, threads := 1, memory := '128M'",
  ]) {
    db.expect(`CALL tvgraph_learn('G', 'team', ${options}) RETURN count(label)`, [[6]]);
  }
});
