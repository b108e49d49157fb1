// The calls of release 8e01a71. YIELD names every column in order, so not even a new column is allowed.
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
