"""A store does what the commands do."""

import json
from pathlib import Path

import numpy as np
import pytest
import tvgraph
from conftest import KNOWN, PAIRS, SPLIT, as_text, cli, cli_labels, cli_rows, planted, write


@pytest.fixture
def store():
    edges, classes, features = planted()
    write("truth.csv", "node,label", enumerate(classes))
    with tvgraph.Store("graph.db", memory="256M") as opened:
        opened.ingest(edges, features=features)
        opened.learn(dict(enumerate(classes[:45])))
        yield opened


def nodes_of(rows):
    return [int(row["node"]) for row in rows]


def test_predicts_as_the_command_line_does(store):
    edges, classes, features = planted()
    write("new.csv", "source,target", [(600, 3), (600, 4), (601, 600)])
    np.save("new.npy", features[:2])
    shown = store.predict(graph=[(600, 3), (600, 4), (601, 600)], features=features[:2], first_id=600).to_dict()
    assert list(shown) == [600, 601]
    flags = ["--edges", "new.csv", "--features", "new.npy", "--first-id", "600"]
    assert as_text(shown) == cli_labels("predict", "graph.db", *flags)
    assert store.predict(graph=[]).to_dict() == {}
    with pytest.warns(tvgraph.TvgraphWarning, match="2 stored nodes.*first_id"):
        store.predict(features=features[:2])
    assert store.predict([7, 99]).to_dict() == store.query([7, 99]).to_dict()

    assert "diffusion" in store.export("kept.model", format="model")["left_out"]
    moved = tvgraph.Store().predict(graph=edges, features=features, model="kept.model").to_dict()
    assert np.mean([moved[node] == label for node, label in enumerate(classes)]) > 0.85


def test_rows_are_the_command_lines(store):
    assert as_text(store.query().to_dict()) == cli_labels("query", "graph.db", "--all")
    assert as_text(store.query([7, 99]).to_dict()) == cli_labels("query", "graph.db", 7, 99)
    assert store.suggest(count=5).to_numpy()["node"].tolist() == nodes_of(cli_rows("suggest", "graph.db", "--count", 5))
    assert store.explain(99).to_numpy()["node"].tolist() == nodes_of(cli_rows("query", "graph.db", "--explain", 99))
    best = store.query(class_=2, first=4).to_numpy()["node"].tolist()
    assert best == nodes_of(cli_rows("query", "graph.db", "--class", 2, "--first", 4))


def test_summaries_are_the_command_lines(store):
    expected = json.loads(cli("evaluate", "graph.db", "--truth", "truth.csv", "--json"))
    assert store.evaluate(np.arange(600) % 3)["accuracy"] == expected["accuracy"] > 0.9
    assert store.info()["edges"] == len(planted()[0])
    assert store.check().keys() == json.loads(cli("check", "graph.db", "--json")).keys()


def test_files_are_the_command_lines(store):
    store.export("ours.graphml")
    cli("export", "graph.db", "--output", "theirs.graphml")
    assert Path("ours.graphml").read_text() == Path("theirs.graphml").read_text()
    store.query(output="ours.tsv")
    assert Path("ours.tsv").read_text() == cli("query", "graph.db", "--all")
    assert store.report("report.html") == Path("report.html").read_text()


def test_appends_and_named_results(store):
    assert store.ingest([(0, 1000)], append=True)["nodes"] == 601
    store.learn({0: "a", 1: "b"}, name="second", method="poisson-tv")
    assert store.query(1000, name="second").to_dict() == {1000: "a"}
    store.remove("second")
    with pytest.raises(tvgraph.Error, match="second"):
        store.query(name="second")


def test_failures_have_their_kinds(store):
    with pytest.raises(tvgraph.NodeNotFoundError):
        store.explain("nobody")
    with pytest.warns(tvgraph.TvgraphWarning, match="lacks 1 of"):
        assert list(store.query([3, 5000]).to_dict()) == [3]
    with pytest.raises(tvgraph.UsageError, match="no option 'lambda'"):
        store.query(lambda_=1)
    with pytest.raises(tvgraph.Error, match="append=True"):
        store.ingest(PAIRS)
    with pytest.raises(tvgraph.UsageError, match="lots"):
        tvgraph.Store(memory="lots")
    with pytest.raises(tvgraph.StoreError):
        tvgraph.Store("absent.db").info()


def test_rows_outlast_their_store():
    with tvgraph.Store() as temporary:
        temporary.run(PAIRS, KNOWN)
        rows = temporary.query()
    assert rows.to_dict() == SPLIT
    with pytest.raises(tvgraph.UsageError, match="closed"):
        temporary.info()


def test_a_temporary_store_goes_with_its_result():
    Path("scratch").mkdir()
    result = tvgraph.learn(PAIRS, KNOWN, temp_dir="scratch")
    assert list(Path("scratch").iterdir())
    del result
    assert not list(Path("scratch").iterdir())


def test_a_notebook_shows_the_report_with_names_as_text():
    shown = tvgraph.learn(PAIRS, {0: '"><script>', 5: "blue"})._repr_html_()
    assert shown.startswith("<iframe sandbox") and shown.count("<") == 2
    assert "blue" in shown
