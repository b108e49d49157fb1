"""Each kind of input gives the labels that the command line gives to the same data in files."""

import functools
import gzip
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
import tvgraph
from conftest import KNOWN, PAIRS, PROGRAM, ROOT, SPLIT, as_text, cli_labels, planted, write
from pytest import importorskip as need
from stored_features import stored_features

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


# ---- Alignment

SHUFFLED = [3, 0, 5, 1, 4, 2]
NAMES = list("abcdef")
NAMED_PAIRS = [(NAMES[a], NAMES[b]) for a, b in PAIRS]
NAMED_SPLIT = dict(zip(NAMES, SPLIT.values(), strict=True))


def stored(graph, features, **options):
    """Each node's only feature."""
    tvgraph.Store("features.db").ingest(graph, features=features, replace=True, **options)
    return {node: next(iter(row.values()), None) for node, row in stored_features(PROGRAM, "features.db").items()}


def test_features_land_on_the_nodes_of_their_index():
    pd = need("pandas")
    shuffled, falling, plain = (
        pd.Series([20 + node for node in index], index, name="age") for index in (SHUFFLED, range(5, -1, -1), range(6))
    )
    for features in (shuffled, falling.to_frame(), plain.to_frame(), shuffled.to_dict()):
        assert stored(PAIRS, features) == {str(node): 20 + node for node in range(6)}
    frame = pd.DataFrame({"age": [20.5 + node for node in SHUFFLED], "account": SHUFFLED}, index=range(1, 7))
    assert stored(PAIRS, frame) == {str(node): 20.5 + node for node in range(6)}
    assert stored(PAIRS, need("polars").DataFrame({"age": np.arange(20.5, 26)}))["4"] == 24.5


def test_a_frame_of_one_column_is_labels_by_its_index_or_else_cases():
    pd = need("pandas")
    assert tvgraph.learn(PAIRS, pd.Series(KNOWN).to_frame("team")).to_dict() == SPLIT
    assert tvgraph.learn(PAIRS, pd.DataFrame({"fraud": [1, 1, 0, 0]}, [1, 0, 5, 4])).to_dict()[2] == 1
    assert tvgraph.learn(PAIRS, pd.DataFrame({"account": [0, 1]}, [7, 9])).summary["ranking"]
    wide = pd.DataFrame({"age": [1.5, 2.5], "team": ["blue", "red"]}, [5, 0])
    assert tvgraph.learn(PAIRS, wide, label_column="team").to_dict() == SPLIT
    flags = pd.DataFrame({"blue": [1, 0], "red": [0, 1]}, [5, 0])
    assert tvgraph.learn(PAIRS, flags, task="multilabel").store.query([5, 0]).to_dict() == KNOWN


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_an_array_follows_the_frame_beside_it(library):
    labels = [KNOWN.get(node) for node in SHUFFLED]
    frame = need(library).DataFrame({"who": [NAMES[node] for node in SHUFFLED], "x": np.array(SHUFFLED) / 2})
    result = tvgraph.learn(NAMED_PAIRS, labels, features=frame)
    assert result.to_dict() == NAMED_SPLIT and list(result.to_dict()) == list(frame["who"])
    with pytest.warns(tvgraph.TvgraphWarning, match="the frame's own order"):
        assert (
            tvgraph.learn(PAIRS, labels, features=need(library).DataFrame({"id": SHUFFLED, "x": 0.5})).to_dict()
            == SPLIT
        )
    with pytest.raises(tvgraph.InputError, match="has 2 rows, and the frame 6 nodes"):
        tvgraph.learn(NAMED_PAIRS, labels[:2], features=frame)


def test_a_matrix_follows_the_series_beside_it():
    known = need("pandas").Series([KNOWN.get(node) for node in SHUFFLED], [NAMES[node] for node in SHUFFLED])
    with tvgraph.Store("features.db") as store:
        store.run(NAMED_PAIRS, known, features=np.array(SHUFFLED) + 1.0)
    rows = stored_features(PROGRAM, "features.db")
    assert [list(rows[name].values()) for name in NAMES] == [[node + 1] for node in range(6)]


def test_a_graph_keeps_its_own_order_and_says_so():
    graph = need("networkx").empty_graph(SHUFFLED)
    graph.add_edges_from(PAIRS)
    assert list(tvgraph.learn(graph, KNOWN).to_dict()) == SHUFFLED
    with pytest.warns(tvgraph.TvgraphWarning, match="the graph's own order"):
        assert tvgraph.learn(graph, [KNOWN.get(node) for node in SHUFFLED]).to_dict() == SPLIT
        for kind in (np.array, need("scipy.sparse").csr_array):
            assert stored(graph, kind(np.c_[SHUFFLED] + 1.0)) == {str(node): node + 1 for node in range(6)}


def test_arrays_that_miss_the_nodes_get_a_warning():
    edges, labels = np.array(PAIRS) + 1, [None, "red", None, None, "blue", None]
    with pytest.warns(tvgraph.TvgraphWarning, match="features.*0 to 5.*first_id"):
        tvgraph.Store().ingest(edges, features=np.eye(6))
    with pytest.warns(tvgraph.TvgraphWarning, match="known.*0 to 5.*first_id"):
        tvgraph.learn(edges, labels)
    result = tvgraph.learn(edges, labels, features=np.arange(6.0), first_id=1)
    assert result.to_dict() == {node + 1: label for node, label in SPLIT.items()}


@pytest.mark.parametrize("kind", MATRICES)
def test_rows_come_in_the_order_of_the_nodes(kind):
    graph, known, _ = kind(made_up())
    result = tvgraph.learn(graph, known, method="lp")
    for rows in (result, result.scores, result.store.query()):
        assert rows.to_numpy()["node"].tolist() == list(range(600))
    assert need("pyarrow").table(result)["node"].to_pylist() == list(range(600))


# ---- What could be dropped or misread


def relations(graph, **options):
    found = tvgraph.Store().ingest(graph, **options)["relations"]
    return {each["name"]: (each["rows"], each["columns"], each["directed"]) for each in found}


def test_directed_and_multi_graphs():
    nx, ig = need("networkx"), need("igraph")
    for graph in (nx.DiGraph(PAIRS), ig.Graph(PAIRS, directed=True)):
        assert relations(graph) == {"edge": (7, 0, True)} and relations(graph, undirected=True) == {}
        assert tvgraph.learn(graph, KNOWN).to_dict() == SPLIT
    typed = [(a, b, kind, {"kind": kind, "sum": a + 0.5, "day": b}) for a, b in PAIRS for kind in ("pays", "calls")]
    assert relations(nx.MultiDiGraph(typed)) == {"pays": (7, 0, True), "calls": (7, 0, True)}
    options = {"edge_type": "kind", "edge_columns": ["sum"], "edge_time": "day"}
    for graph in (nx.MultiGraph(typed), ig.Graph.from_networkx(nx.MultiGraph(typed))):
        assert relations(graph, **options) == {"pays": (7, 1, False), "calls": (7, 1, False)}
    with tvgraph.Store() as store:
        store.ingest(PAIRS)
        assert store.ingest(nx.DiGraph([(5, 6)]), append=True)["edges"] == 8


def test_the_keys_of_a_multigraph_are_no_weights():
    graph = need("networkx").MultiGraph([*PAIRS, (2, 3)])
    views = (graph.edges, graph.edges(keys=True), graph.edges(data=True), graph.edges(keys=True, data=True))
    for edges in (*views, list(graph.edges), np.array(graph.edges)):
        summary = tvgraph.Store().ingest(edges)
        assert (summary["edges"], summary["weighted"]) == (7, False)


def test_weight_none_is_no_weight():
    triples = [(a, b, 2.0 + a) for a, b in PAIRS]
    graph = need("networkx").Graph((a, b, {"weight": weight}) for a, b, weight in triples)
    assert not tvgraph.learn(graph, KNOWN, weight=None).summary["ingest"]["weighted"]
    with pytest.warns(tvgraph.TvgraphWarning, match="unweighted=True"):
        tvgraph.learn(triples, KNOWN, weight=None)
    assert tvgraph.learn(need("networkx").to_pandas_adjacency(graph), KNOWN).to_dict() == SPLIT


def test_every_place_where_a_data_object_has_edges():
    torch, Data = need("torch"), need("torch_geometric.data").Data

    def edges_of(data, **options):
        with tvgraph.Store() as store:
            store.ingest(data, **options)
            store.export("edges.csv")
        return sorted(Path("edges.csv").read_text().splitlines())

    ends, weights = torch.tensor(PAIRS).T, torch.arange(1.0, 8)
    expected = edges_of(Data(edge_index=ends, edge_weight=weights, num_nodes=6), directed=True)
    adj = torch.sparse_coo_tensor(ends, weights, (6, 6), check_invariants=True)
    for members in ({"edge_index": ends, "edge_attr": weights[:, None]}, {"adj_t": adj.t()}, {"adj": adj.to_dense()}):
        assert edges_of(Data(num_nodes=6, **members), directed=True) == expected
    data = Data(edge_index=ends, edge_attr=torch.rand(7, 3), edge_type=torch.arange(7) % 2, num_nodes=6)
    assert relations(data) == {"0": (4, 3, False), "1": (3, 3, False)}
    with pytest.raises(tvgraph.InputError, match="to 5, and there are 5 nodes"):
        relations(Data(edge_index=ends, num_nodes=5))


def test_every_mark_for_a_missing_value_is_unlabelled():
    pd = need("pandas")
    for mark in (pd.NA, pd.NaT, np.float32("nan"), np.datetime64("NaT"), np.ma.masked, Decimal("NaN")):
        for red, blue in (("red", "blue"), (1, 2)):
            for known in ({0: red, 1: mark, 5: blue}, [red, mark, mark, mark, mark, blue]):
                assert list(tvgraph.learn(PAIRS, known, method="lp").to_dict().values()) == [red] * 3 + [blue] * 3


def test_known_cases_are_not_so_many_classes():
    pd = need("pandas")
    edges, cases = planted(60)[0], list(range(3, 24, 3))
    days = pd.date_range("2024-01-01", periods=len(cases))
    expected = tvgraph.learn(edges, set(cases)).to_dict()
    dated = pd.Series(days, cases)
    for known in (cases, np.array(cases), pd.Series(cases), dated, dated.to_dict(), dated.reset_index()):
        assert tvgraph.learn(edges, known).to_dict() == expected
    path = write("edges.csv", "source,target", edges)
    for known in (cases, list(zip(cases, days.strftime("%Y-%m-%d")))):
        assert tvgraph.learn(path, known).summary["ranking"]
    assert tvgraph.learn(PAIRS, pd.Series({0: 0, 5: 1})).summary["classes"] == 2
    assert tvgraph.learn(PAIRS, list(KNOWN.items())).to_dict() == SPLIT


def test_a_node_may_lack_a_vector():
    graph = need("networkx").Graph(PAIRS)
    need("networkx").set_node_attributes(graph, {1: [2.0], 2: np.array([3.0])}, "v")
    assert {node: value for node, value in stored(graph, ["v"]).items() if value} == {"1": 2, "2": 3}
    graph.nodes[0]["v"] = [1.0, 2.0]
    with pytest.raises(tvgraph.InputError, match="not equally long"):
        stored(graph, ["v"])


@pytest.mark.parametrize(
    "arguments",
    [{"features": [[1.0], [1.0, 2.0]]}, {"graph": [(0, 1), None]}, {"known": np.array(3)}, {"nodes": 7}],
)
def test_no_other_library_speaks_to_the_caller(arguments):
    with pytest.raises(tvgraph.InputError, match=f"{next(iter(arguments))} "):
        tvgraph.learn(**{"graph": PAIRS, "known": KNOWN} | arguments)


def test_a_hetero_data_is_linked_tables():
    torch, random = need("torch"), np.random.default_rng(1)
    area, author = np.arange(120) % 2, np.repeat(np.arange(120), 2)
    data = need("torch_geometric.data").HeteroData()
    data["author"].update({"num_nodes": 120, "y": torch.tensor(area), "train_mask": torch.arange(120) < 60})
    data["paper"].x = torch.tensor(random.normal(3 * area[author, None], 1, (240, 1)))
    data["author", "writes", "paper"].edge_index = torch.tensor(np.array([author, np.arange(240)]))
    result = tvgraph.learn(need("torch_geometric.transforms").ToUndirected()(data), "y")
    links = {each["name"]: each["links"] for each in result.summary["ingest"]["relations"]}
    assert links == {"author": {}, "paper": {}, "author__writes__paper": {"source": "author", "target": "paper"}}
    assert list(result.to_dict()) == [f"author:{node}" for node in range(120)] and result.summary["seeds"] == 60
    assert (
        result.store.evaluate(data["author"].y)["accuracy"]
        == np.mean(result.to_numpy()["label"][60:] == area[60:])
        > 0.9
    )
