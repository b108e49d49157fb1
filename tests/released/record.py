#!/usr/bin/env python3
"""Pins what programs can rely on in the command line.

record.py write BUILD FILE   records a release's flags, exit statuses, output columns, JSON keys and C symbols
record.py check BUILD FILE   fails if BUILD lacks any of that, or has changed it
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

COMMANDS = [
    "run",
    "ingest",
    "learn",
    "query",
    "evaluate",
    "report",
    "suggest",
    "export",
    "info",
    "check",
    "remove",
    "generate rmat",
    "generate clusters",
    "generate communities",
]

# In order, in one directory.
CALLS = """
generate clusters --clusters 2 --size 100 --known 20 --task classify --labels seeds --truth truth --json >edges
generate clusters --clusters 2 --size 100 --known 20 --labels values --truth true_values >/dev/null
generate rmat --scale 3 --json >/dev/null
run edges --labels seeds --json
run edges --labels seeds --format csv --top 2
run edges --labels values --format jsonl
run edges --labels seeds --format edges
ingest db edges --json
learn db --labels seeds --json
learn db --labels values --name values --json
learn db --labels values --name tv --method tv --json
query db 1 2
query db --all --json
query db --contradicted --top 2
query db --nodes seeds --format csv
query db --explain 1
query db --explain 1 --name values --json
suggest db
suggest db --name values --json
evaluate db --truth truth --json
evaluate db --truth true_values --name values --json
export db --format csv
export db --output graph.gv --json
report db --output report.html --truth truth --json
info db --json
check db --json
remove db --name tv --json
query db nobody 1
query db --explain nobody
query db --all --name nothing
query db --all --name values --top 2
query db --all --json --format csv
query db --all --delimiter tab
query db
query nowhere --all
info ''
ingest db edges
ingest db edges --append --replace
learn db --labels nothing
learn db --labels seeds --method lp --mu 1
learn db --labels seeds --memory 1M
learn db --labels seeds --temp-dir nowhere
export db --output graph.unknown
report db --output report.html --label-column 2
remove db --name nothing
run edges
frobnicate
generate communities --nodes 600 --edge-factor 3 --communities 3 --known 40 \
--labels some --truth all --features rows.npy >links
ingest rich links --features rows.npy --first-id 0 --json
learn rich --labels some --fresh --json
query rich 1 --scores
query rich --class community1 --first 2
evaluate rich --truth all --json
info rich --json
learn rich --labels some --task multilabel --name tags --json
""".strip().splitlines()


def json_shape(value, path=""):
    """Each key's path, with the kind of its value."""
    if isinstance(value, dict):
        return {entry for key, member in value.items() for entry in json_shape(member, f"{path}/{key}")}
    if isinstance(value, list):
        return {f"{path} list"} | {entry for member in value for entry in json_shape(member, f"{path}/*")}
    kinds = {bool: "bool", int: "whole", float: "number", str: "text", type(None): "null"}
    kind = kinds[type(value)]
    return {f"{path} {'number' if kind == 'whole' and '/rows/' in path else kind}"}


def facts_of(call, done):
    facts = {f"status {done.returncode}"}
    for name, text in ("stdout", done.stdout), ("stderr", done.stderr):
        objects = [line for line in text.splitlines() if line.startswith("{")]
        if objects and "jsonl" in call:
            facts.add(f"{name} keys {','.join(json.loads(objects[0]))}")
        elif objects:
            facts |= {f"{name} {entry}" for entry in json_shape(json.loads(objects[0]))}
        elif name == "stdout" and text:
            facts.add(f"columns {text.splitlines()[0]}")
    return facts


def surface(build):
    def shell(command):
        return subprocess.run(command, shell=True, cwd=work, capture_output=True, text=True)

    with tempfile.TemporaryDirectory() as work:
        found = {call: facts_of(call, shell(f"'{build}/tvgraph' {call}")) for call in CALLS}
        for command in COMMANDS:
            found[f"{command} --help"] = set(
                re.findall(r"^  (--[a-z-]+)", shell(f"'{build}/tvgraph' {command} --help").stdout, re.MULTILINE)
            )
        found["C symbols"] = set(shell(f"nm -D --defined-only -j '{build}/libtvgraph_c.so.0'").stdout.split())
    return found


def main():
    job, build, path = sys.argv[1], Path(sys.argv[2]).resolve(), Path(sys.argv[3])
    now = surface(build)
    if job == "write":
        lines = (f" {json.dumps(call)}: {json.dumps(sorted(facts))}" for call, facts in now.items())
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
        return
    lost = [
        f"{call}: {fact}"
        for call, facts in json.loads(path.read_text()).items()
        for fact in facts
        if fact not in now[call]
    ]
    if lost:
        sys.exit("no longer so:\n" + "\n".join(lost))


if __name__ == "__main__":
    main()
