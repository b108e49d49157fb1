// The guide's recipe, in a real Ladybug.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import test from "node:test";

const root = path.resolve(new URL("../..", import.meta.url).pathname);
const ladybug = createRequire(path.join(root, "third_party/ladybug/"))("@ladybugdb/core");

test("the labels come back as a property", async (t) => {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), "tvgraph-test."));
  t.after(() => fs.rmSync(directory, { recursive: true }));
  process.chdir(directory);
  const connection = new ladybug.Connection(new ladybug.Database(":memory:", 1 << 28));
  await connection.query(`
    CREATE NODE TABLE Person(name STRING PRIMARY KEY, hobby STRING, guess STRING);
    CREATE REL TABLE Knows(FROM Person TO Person);
    CREATE (:Person {name: 'a', hobby: 'chess'})-[:Knows]->(:Person {name: '@b'})-[:Knows]->(:Person {name: 'c, d'})
           -[:Knows]->(:Person {name: 'e', hobby: 'go'})`);

  const page = fs.readFileSync(path.join(root, "docs/guide/ladybug.md"), "utf8");
  for (const [, language, code] of page.matchAll(/```(\w+)\n(.*?)```/gs)) {
    if (language === "cypher") await connection.query(code);
    else execSync(code, { env: { PATH: `${process.env.TVGRAPH_BUILD}:${process.env.PATH}` } });
  }
  const rows = await (await connection.query("MATCH (p:Person) RETURN p.name AS name, p.guess AS guess")).getAll();
  const guesses = Object.fromEntries(rows.map((row) => [row.name, row.guess]));
  assert.deepEqual(guesses, { a: "chess", "@b": "chess", "c, d": "go", e: "go" });
});
