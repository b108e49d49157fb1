"""Ids and labels come back as what they were."""

import enum

import numpy as np
import pytest
import tvgraph
from conftest import KNOWN, PAIRS, SPLIT
from pytest import importorskip as need

Colour = enum.Enum("Colour", "RED BLUE")
AWKWARD = ["#a", " b ", 'c"\td', "e\nf", "=g,h", "é😀"]


def typed(labels):
    return {(type(node), node): (type(label), label) for node, label in labels.items()}


@pytest.mark.parametrize(
    "ids",
    [
        [-3, 0, 7, 2**40, 2**62, 9],
        ["10", "11", "12", "13", "14", "15"],
        AWKWARD,
        [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2)],
        [1, "a", 2, "b", 3, "c"],
        [2**64 + i for i in range(6)],
    ],
)
def test_ids(ids):
    labels = tvgraph.learn([(ids[a], ids[b]) for a, b in PAIRS], {ids[0]: "red", ids[5]: "blue"}).to_dict()
    assert typed(labels) == typed(dict(zip(ids, SPLIT.values(), strict=True)))


@pytest.mark.parametrize("pair", [(0, 1), ("0", "1"), (True, False), (0.0, 1.0), list(Colour), AWKWARD[:2]])
def test_classes(pair):
    labels = tvgraph.learn(PAIRS, {0: pair[0], 5: pair[1]}).to_dict()
    assert typed(labels) == typed({node: pair[node // 3] for node in range(6)})


def test_real_values_are_interpolated():
    labels = tvgraph.learn([(0, 1), (1, 2)], np.array([1.5, np.nan, 3.5]), method="lp").to_dict()
    assert labels == pytest.approx({0: 1.5, 1: 2.5, 2: 3.5}, abs=1e-3)


def test_two_values_with_one_spelling_are_refused():
    with pytest.raises(tvgraph.InputError, match="cannot be told apart"):
        tvgraph.learn([(1, 2), ("1", 3)], {2: "a", 3: "b"})


def test_a_node_with_no_label_keeps_a_column_whole():
    need("pandas")
    result = tvgraph.learn([*PAIRS, (8, 9)], {0: 1, 5: 2})
    frame = result.to_pandas().set_index("node")
    assert list(frame.columns) == ["label", "confidence", "status"]
    assert (str(frame.index.dtype), str(frame.label.dtype)) == ("int64", "Int64")
    assert frame.label.isna().to_dict() == {node: node > 5 for node in frame.index}
    assert result.to_dict()[9] is None


def test_the_result_is_an_arrow_stream_for_every_reader():
    pa, pl, duckdb = need("pyarrow"), need("polars"), need("duckdb")
    result = tvgraph.learn(PAIRS, KNOWN)
    table = pa.table(result)
    table.validate(full=True)
    assert table.schema.field("node").type == pa.int64()
    assert dict(zip(table["node"].to_pylist(), table["label"].to_pylist(), strict=True)) == SPLIT
    assert dict(pl.DataFrame(result).select("node", "label").rows()) == SPLIT
    assert dict(duckdb.sql("SELECT node, label FROM result").fetchall()) == SPLIT


def test_every_spelling_of_strings_is_read():
    pa = need("pyarrow")
    ends = [[f"a name that is long {pair[end]}" for pair in [(7, 7), *PAIRS]] for end in (0, 1)]
    expected = {f"a name that is long {node}": label for node, label in SPLIT.items()}
    known = {f"a name that is long {node}": label for node, label in KNOWN.items()}
    for kind in (pa.string(), pa.large_string(), pa.string_view(), pa.dictionary(pa.int8(), pa.string())):
        edges = pa.table({"source": pa.array(ends[0], kind), "target": pa.array(ends[1], kind)}).slice(1)
        assert tvgraph.learn(edges, known).to_dict() == expected


def test_scores_have_a_column_a_class():
    scores = tvgraph.learn(PAIRS, KNOWN).scores.to_numpy()
    np.testing.assert_allclose(scores["score:red"] + scores["score:blue"], 1, atol=1e-3)
    assert ((scores["score:red"] > 0.5) == (scores["node"] < 3)).all()


def test_a_set_of_nodes_gives_a_ranking():
    rows = tvgraph.learn(PAIRS, {0}).scores.to_numpy()
    score = dict(zip(rows["node"].tolist(), rows["score:positive"].tolist(), strict=True))
    assert min(score[1], score[2]) > max(score[4], score[5])


def test_labels_that_are_all_alike_get_a_warning():
    with pytest.warns(tvgraph.TvgraphWarning, match="a ranking"):
        tvgraph.learn(PAIRS, {0: "red"})


def test_lists_are_several_labels():
    scores = tvgraph.learn(PAIRS, {0: ["a", "b"], 5: ["c"]}, task="multilabel").scores.to_numpy()
    one, four = (scores["node"].tolist().index(node) for node in (1, 4))
    assert scores["score:b"][one] > scores["score:b"][four]
    assert scores["score:c"][one] < scores["score:c"][four]
