"""What the command line scores on a data set of shared/relations: reference_score.py PROGRAM FOLDER.

The tests of several hosts compare themselves with it, so it is kept beside the program until that is built again.
"""

import csv
import fcntl
import gzip
import itertools
import json
import subprocess
import sys
import tempfile
from pathlib import Path


def read_truth(folder):
    """The seeds and the test rows."""
    with gzip.open(folder / "truth.tsv.gz", "rt") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return ([row for row in rows if row["split1"] == part] for part in ("seed", "test"))


def score(folder, test, found):
    """In points. `found` has a row of a result, with its scores, for each of `test`."""
    pairs = list(zip(test, found, strict=True))
    if json.loads((folder / "task.json").read_text())["metric"] == "accuracy":
        return 100 * sum(row["label"] == str(answer["label"]) for row, answer in pairs) / len(pairs)
    labels = [row["label"] for row in test]
    rarest = min(set(labels), key=labels.count)
    ranked = sorted(((float(answer[f"score:{rarest}"]), row["label"] == rarest) for row, answer in pairs), reverse=True)
    seen = hits = area = 0
    for _, equals in itertools.groupby(ranked, key=lambda pair: pair[0]):
        cases = [is_case for _, is_case in equals]
        seen, hits = seen + len(cases), hits + sum(cases)
        area += sum(cases) * hits / seen
    return 100 * area / hits


def _measure(program, folder):
    def run(*words):
        return subprocess.run([program, *words], cwd=folder, capture_output=True, text=True, check=True).stdout

    def write(path, rows, columns):
        path.write_text("".join("\t".join(row) + "\n" for row in [columns, *(map(r.get, columns) for r in rows)]))
        return path

    seeds, test = read_truth(folder)
    time = ["time"] if "time" in test[0] else []
    timed = ["--time-column", "time"] if time else []
    with tempfile.TemporaryDirectory() as directory:
        store, known, asked = (Path(directory, name) for name in ("db", "known.tsv", "asked.tsv"))
        run("ingest", store, *json.loads((folder / "task.json").read_text())["ingest"])
        run("learn", store, "--labels", write(known, seeds, ["node", "label", *time]), "--task", "classify", *timed)
        write(asked, test, ["node", *time])
        printed = run("predict" if time else "query", store, "--nodes", asked, "--scores", *timed)
    return score(folder, test, list(csv.DictReader(printed.splitlines(), delimiter="\t")))


def command_line_score(program, folder):
    of = [program.stat().st_mtime_ns, str(folder.resolve())]
    with open(program.with_name(f"score-of-{folder.name}.json"), "a+") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        file.seek(0)
        kept = json.loads(file.read() or "{}")
        if kept.get("of") != of:
            kept = {"of": of, "score": _measure(program, folder)}
            file.truncate(0)
            json.dump(kept, file)
        return kept["score"]


if __name__ == "__main__":
    print(command_line_score(*(Path(word).resolve() for word in sys.argv[1:])))
