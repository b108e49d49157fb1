"""The command line reads what pyarrow writes, and pyarrow reads what it writes."""

import os
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM, call, cli, cli_labels, cli_rows, planted, write

pa, pq = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
if not PROGRAM.with_name("libduckdb.so").exists():
    pytest.skip("DuckDB's library is absent", allow_module_level=True)

EDGES, CLASSES, FEATURES = planted()
NAMES = np.array(["ant", "bee", "cow"])[CLASSES].tolist()


@pytest.fixture(autouse=True)
def files(in_a_directory):
    write("edges.csv", "source,target", EDGES)
    write("known.csv", "node,label", enumerate(NAMES[:45]))
    pq.write_table(pa.table(list(EDGES.T), ["source", "target"]), "edges.parquet", row_group_size=50)


def run(edges="edges.csv", known="known.csv", *more):
    return cli_rows("run", edges, "--labels", known, *more)


def test_many_row_groups():
    assert pq.ParquetFile("edges.parquet").num_row_groups > 40
    assert run("edges.parquet") == run()


def test_a_name_is_no_pattern():
    os.rename("edges.parquet", "it's [a]*.pq")
    pq.write_table(pa.table({"source": [1], "target": [9999]}), "it's a.pq")
    assert run("it's [a]*.pq") == run()


@pytest.mark.parametrize("partitions", [None, ["day"]])
def test_a_folder_of_parts(partitions):
    table = pq.read_table("edges.parquet").append_column("day", pa.array(np.arange(len(EDGES)) // 1000))
    pq.write_to_dataset(
        table,
        "parts",
        partitions,
        max_rows_per_file=500,
        row_group_size=500,
        use_threads=False,
        basename_template="part-{i}.parquet",
    )
    Path("parts/_SUCCESS").touch()
    assert cli_labels("run", "parts", "--labels", "known.csv") == cli_labels(
        "run", "edges.csv", "--labels", "known.csv"
    )


def test_a_null_is_no_label_and_dictionaries_are_their_values():
    labels = pa.array(NAMES[:45] + [None] * 555).dictionary_encode()
    pq.write_table(pa.table({"node": range(600), "label": labels}), "known.parquet")
    assert run("edges.csv", "known.parquet") == run()


@pytest.mark.parametrize("kind", [pa.list_(pa.float32()), pa.list_(pa.float64(), 5), pa.large_list(pa.float32())])
def test_lists_of_numbers_and_nulls_are_features(kind):
    rows = FEATURES.round(2).astype(str).astype(float).tolist()
    rows[7][2] = None
    lists = rows if pa.types.is_fixed_size_list(kind) else [*rows[:-1], None]
    pq.write_table(pa.table({"id": range(600), "x": pa.array(lists, kind)}), "features.parquet")
    write("features.csv", "id,a,b,c,d,e", [[i, *(row or [None] * 5)] for i, row in enumerate(lists)])
    with_features = run("edges.csv", "known.csv", "--features", "features.csv")
    assert run("edges.csv", "known.csv", "--features", "features.parquet") == with_features != run()


def refused(saying, *words, **environment):
    done = call(*words, **environment)
    assert done.returncode != 0 and done.stdout == ""
    assert saying in done.stderr.splitlines()[-1]


def test_bad_rows_are_named():
    pq.write_table(pa.table({"source": [1, 2, None], "target": [2, 3, 4]}), "null.parquet")
    refused("null.parquet:3", "ingest", "graph.db", "null.parquet")
    pq.write_table(pa.table({"id": [1, 2], "x": [[1.0, 2.0], [3.0]]}), "ragged.parquet")
    refused("equally long", "ingest", "graph.db", "edges.csv", "--features", "ragged.parquet")


@pytest.mark.parametrize("kept", [6, 1000, -3])
def test_a_truncated_file_leaves_the_store_as_it_was(kept):
    cli("ingest", "graph.db", "edges.csv")
    before = cli("info", "graph.db").splitlines()[:2]
    Path("cut.parquet").write_bytes(Path("edges.parquet").read_bytes()[:kept])
    refused("cut.parquet: cannot be read as Parquet", "ingest", "graph.db", "cut.parquet", "--append")
    assert cli("info", "graph.db").splitlines()[:2] == before


def test_results_are_written_with_their_types_and_read_back():
    cli("run", "edges.parquet", "--labels", "known.csv", "--output", "labels.parquet")
    table = pq.read_table("labels.parquet")
    assert table.schema.field("node").type == pa.int64()
    for ours, theirs in zip(table.to_pylist(), run(), strict=True):
        assert (str(ours["node"]), ours["label"], ours["status"]) == (theirs["node"], theirs["label"], theirs["status"])
        assert ours["confidence"] == pytest.approx(float(theirs["confidence"]), abs=1e-4)
    assert {row["status"] for row in run("edges.csv", "labels.parquet")} == {"seed"}


def test_without_the_library_the_error_says_how_to_get_it():
    for words in (["edges.parquet"], ["edges.csv", "--output", "labels.parquet"]):
        refused("TVGRAPH_DUCKDB", "run", *words, "--labels", "known.csv", TVGRAPH_DUCKDB="/absent.so")
    assert not Path("labels.parquet").exists()
