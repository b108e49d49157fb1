// The extension as a guest: beside other connections, under interruption, and when the host runs short.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { extension, friends, open, Session, scratch } from "./support.mjs";

const endless = "method := 'lp', iterations := 1000000000000";
const reds = "CALL tvgraph_learn('G', 'team') WHERE label = 'red' RETURN count(*)";

function another(db) {
  const session = new Session(db.database);
  session.run("CALL project_graph('G', ['Person'], ['Knows'])");
  return session;
}

// First, while the process's peak is still low.
test("memory bounds what a call adds to the process", (t) => {
  const db = open(t);
  db.run(
    "CREATE NODE TABLE N(id INT64 PRIMARY KEY, x INT64)",
    "CREATE REL TABLE E(FROM N TO N)",
    "COPY N FROM (UNWIND range(0, 29999) AS i RETURN i, CASE WHEN i < 3000 THEN i % 800 END)",
    "COPY E FROM (UNWIND range(0, 29999) AS i RETURN i, i % 2999)",
    "CALL project_graph('G', ['N'], ['E'])",
  );
  const added = (memory) => {
    const before = process.memoryUsage.rss();
    db.run(`CALL tvgraph_stats('G', 'x', method := 'lp', iterations := 2, memory := '${memory}') RETURN *`);
    return process.resourceUsage().maxRSS * 1024 - before;
  };
  assert.ok(added("128M") < 128 << 20);
  assert.ok(added("1G") > 128 << 20);
});

test("a timeout stops a call, which leaves nothing behind", (t) => {
  const db = friends(t);
  const directory = scratch()();
  db.connection.setQueryTimeout(300);
  assert.throws(
    () => db.rows(`CALL tvgraph_learn('G', 'team', ${endless}, temp_dir := '${directory}') SET node.guess = label`),
    /Interrupted/,
  );
  db.connection.setQueryTimeout(600_000);
  assert.deepEqual(fs.readdirSync(directory), []);
  db.expect("MATCH (p:Person) RETURN count(p.guess)", [[0]]);
  db.expect(reds, [[3]]);
});

// 60,000 dated payments, each with a note of 2 kB.
function payments(t) {
  const db = open(t, { file: scratch()("db"), pool: 1 << 30 });
  db.run(
    "CREATE NODE TABLE N(id INT64 PRIMARY KEY, x INT64)",
    "CREATE REL TABLE E(FROM N TO N, day INT64, w DOUBLE, note STRING)",
    "COPY N FROM (UNWIND range(0, 19999) AS i RETURN i, CASE WHEN i < 100 THEN i % 2 END)",
    `COPY E FROM (UNWIND range(0, 59999) AS i
     RETURN i % 20000, i * 7 % 19999, i, CASE WHEN i = 59999 THEN -1.0 ELSE 1.0 END, repeat(CAST(i % 5 AS STRING), 2000))`,
    "CALL project_graph('G', ['N'], ['E'])",
  );
  return db;
}

test("a call that is stopped or fails while it reads a table keeps no file, thread or memory", (t) => {
  const db = payments(t);
  const directory = scratch()();
  const call = (property, more) => `CALL tvgraph_stats('G', '${property}', temp_dir := '${directory}'${more}) RETURN *`;
  const round = () => {
    db.connection.setQueryTimeout(60);
    for (const query of [call("x", ""), call("N.x", ", times := ['day']")])
      assert.throws(() => db.rows(query), /Interrupted/);
    db.connection.setQueryTimeout(600_000);
    db.refuses(call("x", ", weight := 'w'"), /E.w holds -1/);
    db.refuses(call("x", ", weight := 'w', method := 'lp'"), /E.w holds -1/);
    return ["fd", "task"].map((kind) => fs.readdirSync(`/proc/self/${kind}`).length);
  };
  round();
  const [before, memory] = [round(), process.memoryUsage.rss()];
  round();
  round();
  assert.deepEqual(round(), before);
  assert.ok(process.memoryUsage.rss() - memory < 60 << 20); // half of the notes, which each round reads
  assert.deepEqual(fs.readdirSync(directory), []);
});

test("one connection learns while another is in the middle of a call", async (t) => {
  const db = friends(t);
  const other = another(db);
  const store = scratch()("store");
  other.connection.setQueryTimeout(1500);
  const running = other.connection.query(`CALL tvgraph_stats('G', 'team', ${endless}, store := '${store}') RETURN *`);
  const stopped = assert.rejects(running, /Interrupted/).then(() => true);
  while (!fs.existsSync(store) && !(await Promise.race([stopped, sleep(5, false)])));
  db.expect(reds, [[3]]);
  db.expect("CALL tvgraph_stats() RETURN seeds", [[2]]);
  await stopped;
  other.connection.setQueryTimeout(600_000);
  other.refuses("CALL tvgraph_stats() RETURN *", /has learned nothing yet/);
  other.connection.closeSync();
});

test("connections that learn at once each see their own snapshot", async (t) => {
  const db = friends(t);
  const other = another(db);
  db.run("BEGIN TRANSACTION", "MATCH (p:Person {name: 'c'}) CREATE (p)<-[:Knows]-(:Person {name: 'g', team: 'red'})");
  const count = async (session) => {
    const result = await session.connection.query(
      reds.replace("'team'", "'team', method := 'tv', weight := 'strength'"),
    );
    const [row] = await result.getAll();
    result.close();
    return Object.values(row)[0];
  };
  for (let round = 0; round < 3; ++round) assert.deepEqual(await Promise.all([count(db), count(other)]), [4, 3]);
  db.run("COMMIT");
  assert.equal(await count(other), 4);
  other.connection.closeSync();
});

test("a full buffer pool is an error, not a crash", (t) => {
  const file = scratch();
  const roomy = open(t, { file: file("db"), load: false });
  roomy.run(
    "CREATE NODE TABLE N(id INT64 PRIMARY KEY, x STRING)",
    "CREATE REL TABLE E(FROM N TO N)",
    "COPY N FROM (UNWIND range(0, 39999) AS i RETURN i, CASE WHEN i < 2 THEN repeat(CAST(i AS STRING), 1000) END)",
    "COPY E FROM (UNWIND range(0, 39999) AS i RETURN i, i % 2)",
  );
  roomy.close();
  const db = open(t, { file: file("db"), pool: 16 << 20 });
  db.run("CALL project_graph('G', ['N'], ['E'])");
  db.refuses("CALL tvgraph_learn('G', 'x', method := 'lp') RETURN count(label)", /buffer pool is full/);
  db.expect("CALL tvgraph_stats('G', 'x', method := 'lp') RETURN nodes", [[40000]]);
});

test("a table that is dropped after the projection is an error", (t) => {
  const db = friends(t);
  db.run("DROP TABLE Knows");
  db.refuses(reds, /Knows/);
});

test("loading twice is an error, and a reopened database loads again", (t) => {
  const file = scratch()("db");
  const first = friends(t, { file });
  first.refuses(`LOAD EXTENSION '${extension}'`, /already loaded/);
  first.expect(reds, [[3]]);
  first.close();
  const second = open(t, { file });
  second.run("CALL project_graph('G', ['Person'], ['Knows'])");
  second.expect(reds, [[3]]);
});

test("a call moves Kuzu's progress bar as it learns", async (t) => {
  const db = friends(t);
  const shares = [];
  const call = "CALL tvgraph_learn('G', 'team', method := 'lp', iterations := 2000) RETURN label";
  (await db.connection.query(call, (share) => shares.push(share))).close();
  await sleep(0); // the last reports may still be queued
  const between = shares.filter((share) => share > 0 && share < 0.9);
  assert.ok(between.length >= 10, `only ${shares}`);
  assert.deepEqual(
    between,
    between.toSorted((a, b) => a - b),
  );
});
