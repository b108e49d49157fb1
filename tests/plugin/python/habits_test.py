"""What users of pandas, NetworkX, PyTorch Geometric and scikit-learn write without thinking."""

import pickle

import numpy as np
import pytest
import tvgraph
from conftest import KNOWN, PAIRS, SPLIT
from pytest import importorskip as need

ORDER = [4, 0, 3, 5, 1, 2]
LINKED = {"user": {"key": "id"}, "call": {"links": {"a": "user", "b": "user"}}}


def seeds(*arguments, **options):
    columns = tvgraph.learn(*arguments, method="lp", **options).to_numpy()
    is_seed = columns["status"] == "seed"
    return dict(zip(columns["node"][is_seed].tolist(), columns["label"][is_seed].tolist(), strict=True))


def users(first=0):
    """Its index numbers its rows, and not its nodes."""
    columns = {"id": np.array(ORDER) + first, "x": np.array(ORDER) + 0.5, "team": list(map(KNOWN.get, ORDER))}
    return need("pandas").DataFrame(columns)


def calls(first=0):
    return need("pandas").DataFrame(np.array(PAIRS) + first, columns=["a", "b"])


def relations(summary):
    return {each["name"]: (each["rows"], each["columns"]) for each in summary["relations"]}


# ---- Alignment


def test_a_column_of_a_frame_goes_to_the_ids_of_its_rows():
    frame = users()
    for known in (frame.team, frame[["team"]]):
        assert seeds(PAIRS, known, features=frame[["id", "x"]]) == KNOWN
    linked = {"user": frame[["id", "x"]], "call": calls()}
    assert seeds(linked, frame.team, schema=LINKED) == {f"user:{node}": team for node, team in KNOWN.items()}
    far = users(100)
    assert seeds(calls(100), far.team.dropna(), features=far[["id", "x"]]) == {100: "red", 105: "blue"}


@pytest.mark.parametrize("prefix", [None, "u"])
def test_features_go_to_the_ids_of_the_labels_that_they_came_with(prefix):
    frame, edges = users(), [(a, b) if prefix is None else (f"u{a}", f"u{b}") for a, b in PAIRS]
    frame["id"] = frame.id if prefix is None else prefix + frame.id.astype(str)
    for features in (frame.x, frame[["x"]]):
        parts = tvgraph.learn(edges, frame[["id", "team"]], features=features).model.contributions(frame.id[0])
        assert dict(zip(*list(parts.to_numpy().values())[:2], strict=True))["x"] == "4.5"


def test_an_index_that_can_be_read_two_ways_gets_a_warning():
    frame = users()
    with pytest.warns(tvgraph.TvgraphWarning, match="could also name rows of the frame"):
        assert seeds(PAIRS, need("pandas").Series(KNOWN), features=frame[["id", "x"]]) == KNOWN
    assert seeds(PAIRS, need("pandas").Series(KNOWN).rename_axis("id"), features=frame[["id", "x"]]) == KNOWN
    with pytest.warns(tvgraph.TvgraphWarning, match="read from the column 'rank'"):
        tvgraph.Store().ingest(PAIRS, features=need("pandas").DataFrame({"rank": range(6), "x": 0.5}, ORDER))


def test_a_mask_picks_nodes():
    mask = np.isin(range(6), [1, 4])
    assert tvgraph.learn(PAIRS, KNOWN).store.query(mask).to_dict() == {1: "red", 4: "blue"}
    assert tvgraph.learn(PAIRS, KNOWN).store.evaluate(SPLIT, nodes=mask)["nodes"] == 2
    frame = users(100)
    store = tvgraph.learn(calls(100), "team", features=frame).store
    assert list(store.query(frame.x > 4).to_dict()) == [104, 105]
    with pytest.warns(tvgraph.TvgraphWarning, match="the frame's own order"):
        assert list(store.query(list(frame.x > 4)).to_dict()) == [104, 105]


def test_plain_keys_are_of_the_table_that_was_learned():
    frame = users().assign(part=7)
    schema = {"user": {"key": ["id", "part"]}, "call": {"links": {"a,part": "user", "b,part": "user"}}}
    tables = {"user": frame[["id", "part", "x"]], "call": calls().assign(part=7)}
    result = tvgraph.learn(tables, frame.set_index(["id", "part"]).team, schema=schema, method="lp")
    assert result.store.query([(4, 7), (1, 7)]).to_dict() == {"user:4,7": "blue", "user:1,7": "red"}
    model = pickle.loads(pickle.dumps(tvgraph.learn({"user": users(), "call": calls()}, "team", schema=LINKED).model))
    assert model.predict(nodes=[4]).to_dict() == model.predict(nodes="user:4").to_dict() == {"user:4": "blue"}
    assert model.contributions(4).to_dict() == model.contributions("user:4").to_dict()


def test_a_tuple_may_be_one_node():
    store = tvgraph.learn([((a, 0), (b, 0)) for a, b in PAIRS], {(0, 0): "red", (5, 0): "blue"}).store
    assert store.query((4, 0)).to_dict() == {(4, 0): "blue"}


# ---- What could be dropped or misread


def test_a_node_with_no_date_is_no_case():
    frame = users().assign(caught=need("pandas").to_datetime([None, "2024-01-01", None, None, "2024-02-01", None]))
    tables = {"user": frame[["id", "x"]], "call": calls()}
    for result in (
        tvgraph.learn(PAIRS, frame[["id", "caught"]]),
        tvgraph.learn(PAIRS, "caught", features=frame[["id", "x", "caught"]]),
        tvgraph.learn(tables, frame.id[frame.caught.notna()], schema=LINKED),
    ):
        assert (result.summary["ranking"], result.summary["seeds"]) == (True, 2)


@pytest.mark.filterwarnings("ignore::tvgraph.TvgraphWarning")
def test_cases_that_recur_get_a_warning():
    with pytest.warns(tvgraph.TvgraphWarning, match="pass a set"):
        tvgraph.learn([(i, i + 1) for i in range(30)], [3, 9, 12, 20, 27] * 2, method="lp")


def test_other_shapes_of_labels_features_and_edges():
    pd = need("pandas")
    assert seeds(PAIRS, zip(KNOWN, KNOWN.values(), strict=True)) == KNOWN
    by_level = pd.concat({"mean": users().set_index("id")[["x"]].rename_axis(None)}, axis=1)
    for features in (by_level, {node: {"x": node + 0.5} for node in ORDER}):
        assert tvgraph.Store().ingest(PAIRS, features=features)["nodes_with_features"] == 6
    assert tvgraph.learn(pd.crosstab(calls(10).a, calls(10).b), {10: "red", 15: "blue"}).to_dict() == {
        node + 10: team for node, team in SPLIT.items()
    }
    points = need("networkx").DiGraph()
    points.add_nodes_from((node, {"x": node + 9.0 * (node > 2)}) for node in range(6))
    with pytest.warns(tvgraph.TvgraphWarning, match="has no rows"):
        assert tvgraph.learn(points, KNOWN, features=["x"], neighbours=2).to_dict() == SPLIT


def test_attributes_of_edges_of_any_name_and_shape_are_kept_also_in_later_graphs():
    nx = need("networkx")

    def graph(pairs):
        return nx.MultiGraph([(a, b, "pays", {"source": a + 0.5, "v": [a, 0.5], "w": 2.0 + a}) for a, b in pairs])

    with tvgraph.Store() as store:
        first = graph(PAIRS)
        first.add_edge(0, 5, source=1.5, v=[1, 1.5])  # its key is a number
        assert relations(store.ingest(first, edge_columns=["source", "v"], weight="w")) == {
            "pays": (7, 3),
            "edge": (1, 3),
        }
        assert relations(store.ingest(graph([(5, 6)]), append=True))["pays"] == (8, 3)
        with pytest.warns(tvgraph.TvgraphWarning) as caught:
            assert store.ingest([(6, 7)], append=True)["edges"] == 10
        assert any("no value for it" in str(each.message) for each in caught)


def test_a_model_takes_the_kind_of_rows_that_it_learned_from():
    assert tvgraph.learn(PAIRS, KNOWN).model.predict([(9, 5)]).to_dict() == {9: "blue"}
    model = tvgraph.learn(None, KNOWN, features={node: [node + 9.0 * (node > 2)] for node in range(6)}).model
    assert model.predict({8: [0.5], 9: [13.5]}).to_dict() == {8: "red", 9: "blue"}


def test_no_value_of_an_edge_of_pytorch_geometric_is_lost():
    torch, geometric = need("torch"), need("torch_geometric.data")
    ends, values = torch.tensor(PAIRS).T, torch.arange(1.0, 8)
    data = geometric.Data(edge_index=ends, edge_attr=values, num_nodes=6)
    assert relations(tvgraph.Store().ingest(data, weight=None)) == {"edge": (7, 1)}

    data = geometric.HeteroData()
    data["a"].update({"num_nodes": 6, "time": torch.zeros(6)})
    data["b"].num_nodes = 6
    data["a", "to", "b"].update({"edge_index": ends, "amount": values, "time": torch.arange(7)})
    data["b", "back", "a"].update({"edge_index": ends.flip(0), "edge_attr": values})
    summary = tvgraph.Store().ingest(data)
    assert relations(summary) == {"a": (6, 0), "b": (6, 0), "a__to__b": (7, 0), "b__back__a": (7, 1)}
    assert [each["name"] for each in summary["relations"] if "last_time" in each] == ["a", "a__to__b"]
    assert relations(tvgraph.Store().ingest(data, edge_columns=["amount"]))["a__to__b"] == (7, 1)
    with pytest.raises(tvgraph.InputError, match="no edge has the attribute 'amuont'"):
        tvgraph.Store().ingest(data, edge_columns=["amuont"])


# ---- The estimator


def test_the_estimator_heeds_every_mark_for_no_label():
    need("sklearn", minversion="1.6")
    X, hidden = np.array([[0.0], [1], [2], [7], [8], [9]]), np.array([0, 1, 1, 1, 1, 0], bool)
    for y, options in (
        (np.ma.array([1, 2, 2, 1, 1, 2], mask=hidden), None),
        (np.where(hidden, "", list("111222")), None),
        (np.where(hidden, 0, [1, 1, 1, 2, 2, 2]), {"unlabelled": 0}),
    ):
        learner = tvgraph.LabelLearner(2, options=options, n_jobs=5000).fit(X, y)
        assert list(map(int, learner.transduction_)) == [1, 1, 1, 2, 2, 2] and learner.score(X, y) == 1
    with pytest.warns(tvgraph.TvgraphWarning, match="'nan' is read as a class"):
        tvgraph.LabelLearner(2).fit(X, np.array(["a", np.nan, -1, -1, -1, "b"]))


def test_the_estimator_says_when_it_passes_over_an_index():
    need("sklearn", minversion="1.6")
    X, y = users().set_index("id")[["x"]], [0, -1, -1, -1, -1, 1]
    with pytest.warns(tvgraph.TvgraphWarning, match="row i of X is node i"):
        tvgraph.LabelLearner(method="lp").fit(X, y, graph=PAIRS)
    with pytest.warns(tvgraph.TvgraphWarning, match="y is read by position"):
        tvgraph.LabelLearner(2).fit(X, need("pandas").Series(y))
    learner = tvgraph.LabelLearner(method="lp").fit(X.set_axis(X.index + 100), [-1, 0, -1, 1, -1, -1], graph=calls(100))
    assert learner.transduction_.tolist() == [1, 0, 1, 1, 0, 0]
