// A public graph of several tables, against the command line on its files.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { open, program, root, scratch, table } from "./support.mjs";

const folder = path.join(root, "../shared/relations/typed/hgb_dblp");
const read = (name) => gunzipSync(fs.readFileSync(path.join(folder, name))).toString();

test("DBLP comes within half a point of the command line", { skip: !fs.existsSync(folder) }, (t) => {
  const db = open(t);
  const file = scratch();
  // On several threads, COPY stores the nodes in another order each time, and the folds of the seeds follow that order.
  db.run("CALL threads = 1");
  const load = (definition, rows) => {
    const name = /TABLE (\w+)/.exec(definition)[1];
    fs.writeFileSync(file(`${name}.csv`), rows.map((row) => `${row.join("|")}\n`).join(""));
    db.run(`CREATE ${definition}`, `COPY ${name} FROM '${file(`${name}.csv`)}' (header = false, delim = '|')`);
  };
  const truth = table(read("truth.tsv.gz"));
  const seeds = new Map(truth.filter((row) => row[2] === "seed"));
  const edges = table(read("edges.tsv.gz"));
  const nodes = read("features.svm.gz")
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" "));
  // The words of authors and papers are tags, and a term has a vector.
  const listed = (kind, part) =>
    nodes
      .filter(([id]) => id.startsWith(kind))
      .map(([id, ...cells]) => [id, `[${cells.map((cell) => part(...cell.split(":")))}]`]);
  const words = (kind) => listed(kind, (word) => `w${word}`);
  load(
    "NODE TABLE Author(id STRING PRIMARY KEY, keywords STRING[], area INT64)",
    words("author").map((row) => [...row, seeds.get(row[0])]),
  );
  load("NODE TABLE Paper(id STRING PRIMARY KEY, title STRING[])", words("paper"));
  load(
    "NODE TABLE Term(id STRING PRIMARY KEY, meaning FLOAT[50])",
    listed("term", (_, value) => value),
  );
  const ends = (kind) => edges.filter((edge) => edge[2] === `paper-${kind}`).map((edge) => edge.slice(0, 2));
  load(
    "NODE TABLE Venue(id STRING PRIMARY KEY)",
    [...new Set(ends("venue").map((edge) => edge[1]))].map((id) => [id]),
  );
  load("REL TABLE WrittenBy(FROM Paper TO Author)", ends("author"));
  load("REL TABLE Uses(FROM Paper TO Term)", ends("term"));
  load("REL TABLE AppearedIn(FROM Paper TO Venue)", ends("venue"));
  db.run("CALL threads = 2");
  db.run("CALL project_graph('G', ['Author', 'Paper', 'Term', 'Venue'], ['WrittenBy', 'Uses', 'AppearedIn'])");

  const found = new Map(
    db.rows("CALL tvgraph_learn('G', 'area', features := ['keywords', 'title', 'meaning']) RETURN node.id, label"),
  );
  const asked = truth.filter((row) => row[2] === "test");
  const ours = (100 * asked.filter(([id, area]) => found.get(id) === Number(area)).length) / asked.length;
  const scorer = [path.join(root, "tests/support/reference_score.py"), program, folder];
  const theirs = Number(execFileSync(process.env.TVGRAPH_TEST_PYTHON ?? "python3", scorer));
  t.diagnostic(`${ours.toFixed(2)} from Kuzu, and ${theirs.toFixed(2)} from files`);
  assert.ok(theirs > 90 && ours > theirs - 0.5);
});
