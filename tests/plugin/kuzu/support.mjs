// A real Kuzu with the extension loaded, and the command line to compare it with.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";

export const root = path.resolve(new URL("../../..", import.meta.url).pathname);
export const build = process.env.TVGRAPH_BUILD ?? path.join(root, "build");
export const extension = process.env.TVGRAPH_EXTENSION ?? path.join(build, "tvgraph.kuzu_extension");
export const program = process.env.TVGRAPH_PROGRAM ?? path.join(build, "tvgraph");
export const kuzu = createRequire(path.join(root, "plugin/kuzu/"))("kuzu");

// A directory that is removed when the process ends.
export function scratch() {
  const directory = fs.mkdtempSync(path.join(parent, "case."));
  return (name = "") => path.join(directory, name);
}
const parent = fs.mkdtempSync(path.join(os.tmpdir(), "tvgraph-test."));
process.on("exit", () => fs.rmSync(parent, { recursive: true }));

export class Session {
  constructor(database) {
    this.database = database;
    this.connection = new kuzu.Connection(database, 2);
    this.connection.initSync();
  }

  // Runs one statement or several, and returns the last one's rows, each as an object.
  objects(query, parameters) {
    const results = [
      parameters === undefined
        ? this.connection.querySync(query)
        : this.connection.executeSync(this.connection.prepareSync(query), parameters),
    ].flat();
    const objects = results.at(-1).getAllSync();
    for (const result of results.toReversed()) result.close();
    return objects;
  }

  rows(query, parameters) {
    return this.objects(query, parameters).map(Object.values);
  }

  run(...statements) {
    for (const statement of statements) this.rows(statement);
  }

  expect(query, rows) {
    assert.deepEqual(this.rows(query), rows);
  }

  // The query is an error, after which the database still answers.
  refuses(query, message) {
    assert.throws(() => this.rows(query), message, query);
    this.expect("RETURN 1", [[1]]);
  }

  close() {
    this.connection.closeSync();
    this.database.closeSync();
  }
}

// A database that lasts as long as the test.
export function open(test, { file = ":memory:", pool = 256 << 20, load = true } = {}) {
  const session = new Session(new kuzu.Database(file, pool, true, false, 2 ** 32));
  test.after(() => session.close());
  if (load) session.run(`LOAD EXTENSION '${extension}'`);
  return session;
}

export const knows = (a, b, strength = 1) =>
  `MATCH (a:Person {name: '${a}'}), (b:Person {name: '${b}'}) CREATE (a)-[:Knows {strength: ${strength}}]->(b)`;

// The projection G: triangles a, b, c and d, e, f with a weak bridge from c to d, and the lone node z. The seeds are a
// and f, in the property `team`.
export function friends(test, { type = "STRING", left = "'red'", right = "'blue'", ...options } = {}) {
  const db = open(test, options);
  db.run(
    `CREATE NODE TABLE Person(name STRING PRIMARY KEY, team ${type}, guess ${type})`,
    "CREATE REL TABLE Knows(FROM Person TO Person, strength DOUBLE)",
    "UNWIND ['a', 'b', 'c', 'd', 'e', 'f', 'z'] AS name CREATE (:Person {name: name})",
    `MATCH (p:Person {name: 'a'}) SET p.team = ${left}`,
    `MATCH (p:Person {name: 'f'}) SET p.team = ${right}`,
    ...["ab", "bc", "ac", "de", "ef", "df"].map(([a, b]) => knows(a, b)),
    knows("c", "d", 0.1),
    "CALL project_graph('G', ['Person'], ['Knows'])",
  );
  return db;
}

export function cli(...words) {
  return execFileSync(program, words, { encoding: "utf8", maxBuffer: 1 << 30, stdio: ["ignore", "pipe", "pipe"] });
}

// The rows of tab-separated text, without its header.
export const table = (text) =>
  text
    .split("\n")
    .slice(1, -1)
    .map((line) => line.split("\t"));
