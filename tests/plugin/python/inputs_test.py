"""Each kind of input gives the labels that the command line gives to the same data in files."""

import functools
import gzip
from dataclasses import dataclass

import numpy as np
import pytest
import tvgraph
from conftest import KNOWN, PAIRS, ROOT, SPLIT, as_text, cli_labels, planted, write
from pytest import importorskip as need

SHARED = ROOT.parent / "shared"


@dataclass
class Data:
    edges: np.ndarray
    known: dict
    features: np.ndarray
    truth: dict

    @property
    def in_order(self):
        return [self.known.get(node) for node in range(len(self.features))]


@functools.cache
def made_up():
    edges, classes, features = planted()
    return Data(edges, dict(enumerate(classes[:45].tolist())), features, dict(enumerate(classes.tolist())))


@functools.cache
def cora():
    words = SHARED / "tasks/features/cora/features.svm.gz"
    if not words.exists():
        pytest.skip("the reference material is absent")
    features = np.zeros((2708, 1434), np.float32)
    with gzip.open(words, "rt") as file:
        for node, *entries in map(str.split, file):
            features[int(node), [int(entry.split(":")[0]) for entry in entries]] = 1
    known, truth = (
        {int(node): label for node, label in map(str.split, (SHARED / "data/cora" / name).read_text().splitlines())}
        for name in ("train.tsv", "test.tsv")
    )
    codes = {label: code for code, label in enumerate(sorted(set(known.values())))}
    known, truth = ({node: codes[labels[node]] for node in sorted(labels)} for labels in (known, truth))
    return Data(np.loadtxt(SHARED / "data/cora/edges.tsv", int), known, features[:, features.any(0)], truth)


def columns(data):
    """Of the edges, the labels and the features."""
    features = {f"x{i}": column for i, column in enumerate(data.features.T)}
    return (
        {"source": data.edges[:, 0], "target": data.edges[:, 1]},
        {"node": np.array(list(data.known)), "label": np.array(list(data.known.values()))},
        {"id": np.arange(len(data.features)), **features},
    )


def paths(data):
    edges, known, features = columns(data)
    tables = {"edges.csv": edges, "known.csv": known, "features.csv": features}
    return [write(name, ",".join(table), zip(*table.values(), strict=True)) for name, table in tables.items()]


def arrays(data):
    return data.edges, data.known, data.features


def pandas(data):
    pd = need("pandas")
    edges, _, features = map(pd.DataFrame, columns(data))
    return edges, pd.Series(data.known), features.set_index("id")


def polars(data):
    return [need("polars").DataFrame(table) for table in columns(data)]


def pyarrow(data):
    return [need("pyarrow").table(table).to_reader(max_chunksize=100) for table in columns(data)]


def duckdb(data):
    return [need("duckdb").connect().from_arrow(need("pyarrow").table(table)) for table in columns(data)]


def scipy(data):
    sparse = need("scipy.sparse")
    half = sparse.coo_array((np.ones(len(data.edges)), data.edges.T), shape=[len(data.features)] * 2)
    return half + half.T, data.in_order, sparse.csr_array(data.features)


def networkx(data):
    graph = need("networkx").empty_graph(len(data.features))
    graph.add_edges_from(data.edges.tolist())
    need("networkx").set_node_attributes(graph, data.known, "topic")
    return graph, "topic", data.features


def igraph(data):
    graph = need("igraph").Graph(len(data.features), data.edges.tolist(), vertex_attrs={"topic": data.in_order})
    return graph, "topic", data.features


def geometric(data):
    torch = need("torch")
    ends = torch.tensor(np.concatenate([data.edges, data.edges[:, ::-1]]).T)
    y = torch.tensor([label or 0 for label in data.in_order])
    train_mask = torch.tensor([label is not None for label in data.in_order])
    graph = need("torch_geometric.data").Data(edge_index=ends, y=y, train_mask=train_mask, num_nodes=len(y))
    return graph, "y", torch.tensor(data.features)


TABLES, MATRICES = [paths, pandas, polars, pyarrow, duckdb], [arrays, scipy, networkx, igraph, geometric]


@functools.cache
def from_the_command_line(source, features):
    """A table's columns are encoded otherwise than a matrix's, so each is compared with its own kind of file."""
    edges, known, _ = paths(source())
    np.save("features.npy", source().features)
    return cli_labels("run", edges, "--labels", known, *(["--features", features] if features else []))


@pytest.mark.parametrize("kind", TABLES + MATRICES)
@pytest.mark.parametrize("with_features", [False, True])
@pytest.mark.parametrize("source", [made_up, cora])
def test_gives_the_command_lines_labels(source, with_features, kind):
    data = source()
    graph, known, features = kind(data)
    labels = as_text(tvgraph.learn(graph, known, features=features if with_features else None).to_dict())
    expected = from_the_command_line(source, with_features and ("features.csv" if kind in TABLES else "features.npy"))
    assert labels.keys() == expected.keys()
    assert sum(labels[node] != expected[node] for node in labels) == 0
    right = np.mean([labels[node] == label for node, label in as_text(data.truth).items()])
    assert right > (0.78 if with_features else 0.7)


def test_weights_count_in_each_kind_of_graph():
    nx, ig, sparse = need("networkx"), need("igraph"), need("scipy.sparse")
    for heavy, winner in (([9.0, 1.0], "red"), ([1.0, 9.0], "blue")):
        triples = [(0, 1, heavy[0]), (1, 2, heavy[1])]
        weighted = nx.Graph()
        weighted.add_weighted_edges_from(triples)
        matrix = sparse.coo_array((heavy, ([0, 1], [1, 2])), shape=(3, 3))
        for graph in (triples, weighted, ig.Graph([(0, 1), (1, 2)], edge_attrs={"weight": heavy}), matrix):
            assert tvgraph.learn(graph, {0: "red", 2: "blue"}, method="lp").to_dict()[1] == winner


def test_a_data_object_brings_its_features():
    graph, _, graph.x = geometric(made_up())
    assert as_text(tvgraph.learn(graph, "y").to_dict()) == from_the_command_line(made_up, "features.npy")


def test_labels_may_be_a_column_of_the_features():
    people = need("pandas").DataFrame(
        {"id": range(6), "age": [20, 21, 22, 60, 61, 62], "team": map(KNOWN.get, range(6))}
    )
    assert tvgraph.learn(PAIRS, "team", features=people).to_dict() == SPLIT


def test_a_stream_is_read_a_batch_at_a_time():
    pa = need("pyarrow")
    held = []

    def batches():
        for first in range(0, 400_000, 10_000):
            held.append(pa.total_allocated_bytes())
            yield pa.record_batch({"source": pa.array(range(first, first + 10_000)), "target": pa.array([0] * 10_000)})

    stream = pa.RecordBatchReader.from_batches(pa.schema({"source": pa.int64(), "target": pa.int64()}), batches())
    with tvgraph.Store() as store:
        assert store.ingest(stream)["nodes"] == 400_000
    assert max(held) - held[0] <= 2 * 160_000


def test_a_stream_that_fails_leaves_no_graph():
    pa = need("pyarrow")
    batch = pa.record_batch({"source": [1], "target": [2]})

    def batches():
        yield batch
        raise RuntimeError("the cursor broke")

    with tvgraph.Store("graph.db") as store:
        with pytest.raises(tvgraph.InputError, match="the cursor broke"):
            store.ingest(pa.RecordBatchReader.from_batches(batch.schema, batches()))
        with pytest.raises(tvgraph.Error):
            store.info()


@pytest.mark.parametrize(
    ("graph", "known", "saying"),
    [
        ({"a": ["b"]}, KNOWN, "a dict is no graph"),
        ([(0, 1), (1, 2, 3)], KNOWN, "every edge must be a pair"),
        (np.ones((5, 7)), KNOWN, "pass it as features="),
        ([(0, 1, -1.0), (1, 5, 1.0)], KNOWN, "negative"),
        ([(0, 1), (None, 5)], KNOWN, "graph:2"),
        (np.ones((4, 4)), ["a", "b"], "has 2 rows, and the graph 4 nodes"),
        (PAIRS, "team", "no attribute of the nodes"),
        (PAIRS, 3, "holds no labels"),
    ],
)
def test_bad_input_says_why(graph, known, saying):
    with pytest.raises(ValueError, match=saying) as raised:
        tvgraph.learn(graph, known)
    assert isinstance(raised.value, tvgraph.Error)
