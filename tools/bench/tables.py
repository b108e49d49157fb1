"""Whole jobs on the bank of `generate bank`, whose labels have times."""

import shlex
import shutil
from pathlib import Path

from harness import HERE, PYTHON, Bench, shell, size_on_disk

TIMED = "--time-column decided_at"


def job(bench: Bench, accounts: int, memory: str) -> float:
    """Returns the seconds from the files to the scores."""
    bench.run(f"generate bank --accounts {accounts} --output bank")
    flags = f"--memory {memory}"
    runs = {
        "ingest": bench.run(f"ingest bank.db --schema bank/schema.json --json {flags}"),
        "learn": bench.run(f"learn bank.db --labels bank/verdicts.csv {TIMED} {flags}"),
        "predict": bench.run(f"predict bank.db --nodes bank/truth.csv --scores {TIMED} {flags} > scores.tsv"),
    }
    rows = {each["name"]: each["rows"] for each in runs["ingest"].json()["relations"]}
    scores = bench.run(f"evaluate bank.db --truth bank/truth.csv --json {TIMED} {flags}").json()
    precision = scores["average_precision"]["fraud"]
    seconds = sum(run.seconds for run in runs.values())
    print(
        f"{accounts:,} accounts and {rows['payment']:,} payments under {flags}: {seconds:.1f} s, "
        f"average precision {precision:.3f}; the store takes {size_on_disk(Path('bank.db')) / 2**30:.2f} GiB"
    )
    for name, run in runs.items():
        print(f"  {name}: {run}")
    shutil.rmtree("bank.db")
    return seconds


def database(bench: Bench) -> None:
    ours = job(bench, 200_000, "256M")
    if PYTHON.exists():
        run = shell(shlex.join([str(PYTHON), str(HERE / "table_peer.py")]))
        print(
            f"  DuckDB's group-bys with LightGBM: {run.json()['seconds']:.1f} s, peak {run.peak / 2**20:.0f} MiB, "
            f"average precision {run.json()['precision']:.3f}; ratio {ours / run.json()['seconds']:.2f}"
        )
    else:
        print("  DuckDB with LightGBM needs micromamba")
    shutil.rmtree("bank")


def large_database(bench: Bench) -> None:
    job(bench, 5_000_000, "1G")
    shutil.rmtree("bank")
