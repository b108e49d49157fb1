"""What the whole-process benchmarks share: running a command, and making its inputs."""

import hashlib
import json
import os
import random
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
PYTHON = HERE.parents[1] / "build-python/bin/python"  # which has the peers


@dataclass
class Run:
    seconds: float
    processor_seconds: float
    peak: int  # resident bytes of the largest process, as the kernel counted them
    output: str

    def json(self) -> Any:
        return json.loads(self.output)

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.processor_seconds:.0f} of processor), peak {self.peak / 2**20:.0f} MiB"


def shell(line: str) -> Run:
    """Runs a pipeline, and ends the benchmark if any part of it fails."""
    with (
        tempfile.TemporaryFile("w+") as output,
        tempfile.TemporaryFile("w+") as errors,
        tempfile.NamedTemporaryFile("r") as peak,
    ):
        start = time.perf_counter()
        # A child's peak starts at its parent's size, so the parent is GNU time and not Python.
        child = subprocess.Popen(
            ["time", "-f", "%M", "-o", peak.name, "bash", "-o", "pipefail", "-c", line], stdout=output, stderr=errors
        )
        _, child.returncode, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if child.returncode != 0:
            sys.exit(f"{line}\nfailed: {errors.read()[-2000:]}")
        return Run(seconds, usage.ru_utime + usage.ru_stime, int(peak.read()) * 1024, output.read())


def size_on_disk(directory: Path) -> int:
    return sum(file.stat().st_size for file in directory.rglob("*") if file.is_file())


class Bench:
    """A directory of built programs, and one for scratch files."""

    def __init__(self, build: Path, scratch: Path) -> None:
        self.build = build.resolve()
        self.scratch = scratch
        self.tvgraph = self.program("tvgraph")
        os.chdir(scratch)

    def program(self, name: str) -> str:
        return shlex.quote(str(self.build / name))

    def run(self, words: str) -> Run:
        return shell(f"{self.tvgraph} {words}")

    def with_package(self, *words: str) -> None:
        """Runs a script that imports tvgraph, and passes on what it prints."""
        os.environ.update(TVGRAPH_BUILD=str(self.build), PYTHONPATH=str(HERE.parents[1] / "plugin/python"))
        print(shell(shlex.join([str(PYTHON) if PYTHON.exists() else sys.executable, *words])).output, end="")

    def rmat(self, scale: int) -> str:
        """Returns the name of an edge file."""
        name = f"rmat{scale}.tsv"
        if not Path(name).exists():
            self.run(f"generate rmat --scale {scale} > {name}")
        return name

    def rmat_seeds(self, scale: int, classes: int, count: int = 1000) -> str:
        """Random labels for the first nodes of an R-MAT graph; real values when `classes` is 0."""
        lines = shell(f"{self.tvgraph} generate rmat --scale {scale} | head -n {count}").output.splitlines()
        nodes = sorted({line.split()[0] for line in lines})
        draw = random.Random(1)
        labels = [f"class{draw.randrange(classes)}" if classes else repr(draw.gauss(0, 1)) for _ in nodes]
        name = f"rmat{scale}-{classes}-seeds.tsv"
        Path(name).write_text("node\tlabel\n" + "".join(f"{node}\t{label}\n" for node, label in zip(nodes, labels)))
        return name

    def all_labels(self, store: str, flags: str = "") -> tuple[Run, str]:
        """Runs `query --all`, and returns a digest of its table too."""
        run = self.run(f"query {store} --all {flags} > all.tsv")
        with open("all.tsv", "rb") as table:
            digest = hashlib.file_digest(table, "sha256").hexdigest()
        os.remove("all.tsv")
        return run, digest
