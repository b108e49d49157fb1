// Times tvgraph_learn inside Kuzu beside what it replaces: Kuzu's COPY TO, then `tvgraph run` on those files.
//
//   node tools/bench/kuzu_call.mjs BUILD [METHOD [ITERATIONS]]
//
// The graph has 1 million nodes in 4 classes, 1 in 1,000 of them a seed, and 5 million random edges, of which 4 in 5 are
// drawn within a class. Prints one JSON object. Scratch files go in the current directory.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const kuzu = createRequire(new URL("../../plugin/kuzu/", import.meta.url))("kuzu");
const [NODES, EDGES, CLASSES] = [1_000_000, 5_000_000, 4];

function seconds(work) {
  const start = performance.now();
  work();
  return Math.round(performance.now() - start) / 1000;
}

function writeEdges(file) {
  let state = 1;
  const below = (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  const lines = Array.from({ length: EDGES }, (_, i) => {
    const source = i % NODES;
    return `${source},${below(5) > 0 ? below(NODES / CLASSES) * CLASSES + (source % CLASSES) : below(NODES)}\n`;
  });
  fs.writeFileSync(file, lines.join(""));
}

function compare(build, method, iterations) {
  const database = new kuzu.Database("graph.kuzu");
  const connection = new kuzu.Connection(database, 2);
  const run = (query) => connection.querySync(query).close();
  writeEdges("given.csv");
  run(`LOAD EXTENSION '${build}/tvgraph.kuzu_extension'`);
  run("CREATE NODE TABLE Node(id INT64 PRIMARY KEY, class INT64)");
  run("CREATE REL TABLE Edge(FROM Node TO Node)");
  run(`COPY Node FROM (UNWIND range(0, ${NODES - 1}) AS i RETURN i, CASE WHEN i % 4000 < 4 THEN i % ${CLASSES} END)`);
  run("COPY Edge FROM 'given.csv' (header = false)");
  run("CALL project_graph('G', ['Node'], ['Edge'])");
  run("MATCH (a)-[]->(b) RETURN sum(a.id + b.id)"); // so that neither side is the first to read the graph

  const options = `method := '${method}'${iterations ? `, iterations := ${iterations}` : ""}`;
  const call = (more) =>
    run(`CALL tvgraph_learn('G', 'class', ${options}${more}) RETURN node.id, label, confidence, status`);
  const words = ["run", "edges.csv", "--labels", "seeds.csv", "--threads", "2", "--method", method];
  if (method === "auto") words.push("--directed"); // as the call reads it
  if (iterations) words.push("--iterations", iterations);
  const output = fs.openSync("labels.tsv", "w");
  const figures = {
    copy_to: seconds(() => {
      run("COPY (MATCH (a)-[]->(b) RETURN a.id AS source, b.id AS target) TO 'edges.csv' (header = true)");
      run("COPY (MATCH (n) WHERE n.class >= 0 RETURN n.id AS node, n.class AS label) TO 'seeds.csv' (header = true)");
    }),
    run: seconds(() => execFileSync(`${build}/tvgraph`, words, { stdio: ["ignore", output, "pipe"] })),
    call: seconds(() => call("")),
  };
  figures.ratio = Number((figures.call / (figures.copy_to + figures.run)).toFixed(2));
  if (iterations) figures.call_with_store = seconds(() => call(", store := 'kept.db'"));
  console.log(JSON.stringify(figures));
  fs.closeSync(output);
  connection.closeSync();
  database.closeSync();
}

const [given, method = "auto", iterations, ...rest] = process.argv.slice(2);
if (given === undefined || rest.length > 0) {
  console.error("usage: node tools/bench/kuzu_call.mjs BUILD [METHOD [ITERATIONS]]");
  process.exit(2);
}
const build = path.resolve(given);
const directory = path.resolve(fs.mkdtempSync("kuzu-call."));
try {
  process.chdir(directory);
  compare(build, method, iterations);
} finally {
  fs.rmSync(directory, { recursive: true });
}
