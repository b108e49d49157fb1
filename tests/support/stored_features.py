"""What a store holds of its nodes' features."""

import collections
import subprocess
from pathlib import Path


def stored_features(program, store):
    """By node and column, without the zeros. A category is the column "name=category", and a missing number is None."""
    printer = Path(program).parent / "tests/print_features"
    rows = collections.defaultdict(dict)
    for line in subprocess.run([printer, store], check=True, capture_output=True, text=True).stdout.splitlines():
        node, column, value = line.split("\t")
        if float(value) != 0:
            rows[node][column] = None if "nan" in value else float(value)
    return dict(rows)
