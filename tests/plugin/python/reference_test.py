"""Whole data sets of several tables come within half a point of what the command line scores on their files."""

import gzip
import json
import subprocess
import sys

import numpy as np
import pytest
import tvgraph
from conftest import PROGRAM, ROOT
from pytest import importorskip as need
from reference_score import command_line_score, read_truth, score

pytestmark = pytest.mark.filterwarnings("ignore::tvgraph.TvgraphWarning")


def shared(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"there is no {path}")
    return path


def assert_as_good(folder, test, rows, least):
    ours, theirs = score(folder, test, rows.to_pandas().to_dict("records")), command_line_score(PROGRAM, folder)
    print(f"{folder.name}: {ours:.2f} from Python, and {theirs:.2f} from files")
    assert theirs > least and ours > theirs - 0.5


def test_dblp_as_a_hetero_data():
    folder, pd, torch = shared("relations/typed/hgb_dblp"), need("pandas"), need("torch")
    data, cells = need("torch_geometric.data").HeteroData(), {}

    def number(node):
        return int(node.partition("_")[2])

    with gzip.open(folder / "features.svm.gz", "rt") as file:
        for node, *pairs in map(str.split, file):
            cells.setdefault(node.partition("_")[0], []).extend((number(node), *pair.split(":")) for pair in pairs)
    edges = pd.read_csv(folder / "edges.tsv.gz", sep="\t")
    for name, some in edges.groupby("type"):
        ends = torch.tensor(some[["source", "target"]].map(number).to_numpy().T)
        source, target = name.split("-")
        data[source, "to", target].edge_index, data[target].num_nodes = ends, int(ends[1].max()) + 1
    data["paper"].num_nodes = int(edges.source.map(number).max()) + 1
    for name, entries in cells.items():
        rows, columns, values = np.array(entries, float).T
        x = np.zeros((data[name].num_nodes, int(np.ptp(columns)) + 1), np.float32)
        x[rows.astype(int), (columns - columns.min()).astype(int)] = values
        data[name].x = torch.from_numpy(x)
    seeds, test = read_truth(folder)
    known = {"author": {number(row["node"]): int(row["label"]) for row in seeds}}
    store = tvgraph.learn(data, known, task="classify").store
    assert_as_good(folder, test, store.query([row["node"].replace("_", ":") for row in test]), least=90)


def test_a_bank_as_data_frames(tmp_path):
    folder, pd = tmp_path / "bank", need("pandas")
    subprocess.run([sys.executable, shared("checks/bank.py"), folder, "5000"], check=True)
    schema = json.loads((folder / "schema.json").read_text())["tables"]
    frames = {name: pd.read_csv(folder / each.pop("file"), parse_dates=[each["time"]]) for name, each in schema.items()}
    seeds, test = read_truth(folder)
    known, asked = (pd.DataFrame(rows).astype({"time": "datetime64[s]"}) for rows in (seeds, test))
    model = tvgraph.learn(frames, known[["node", "label", "time"]], schema=schema, time_column="time").model
    assert_as_good(
        folder, test, model.predict(nodes=asked[["node", "time"]], time_column="time", scores=True), least=50
    )
