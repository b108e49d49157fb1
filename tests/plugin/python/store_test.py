"""A store does what the commands do."""

import datetime
import json
import pickle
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


def test_decisions_are_the_command_lines(store):
    for node in ([99], []):
        ours = store.contributions(*node, first=3).to_numpy()["part"].tolist()
        assert ours == [row["part"] for row in cli_rows("explain", "graph.db", *node, "--first", 3)]
    assert store.evaluate() == json.loads(cli("evaluate", "graph.db", "--json"))
    flags = ["--class", 1, "--thresholds", "--json"]
    assert store.evaluate(class_=1, thresholds=True) == json.loads(cli("evaluate", "graph.db", *flags))
    assert store.evaluate("truth.csv", nodes=range(100, 150))["nodes"] == 50
    assert store.query(held_out=True).to_numpy()["node"].tolist() == nodes_of(
        cli_rows("query", "graph.db", "--held-out")
    )


# ---- Linked tables

SCHEMA = {
    "account": {"key": "id", "time": "opened"},
    "payment": {"time": "paid", "links": {"payer": "account", "payee": "account"}},
}


def bank():
    """An account is a fraud if it is paid much. Those from 280 come later."""
    pd, random = pytest.importorskip("pandas"), np.random.default_rng(1)
    opened, fraud = pd.date_range("2024-01-01", periods=300), random.random(300) < 0.3
    payee = np.repeat(np.arange(300), 3)
    accounts = pd.DataFrame({"id": range(300), "opened": opened, "land": random.choice(["DE", "FR"], 300)})
    payments = pd.DataFrame({"payer": (payee * random.random(900)).astype(int), "payee": payee})
    payments["amount"] = random.normal(20 + 30 * fraud[payee], 9).round(2)
    payments["paid"] = opened[payee] + pd.Timedelta(hours=5)
    verdicts = pd.DataFrame({"account": range(300), "decided": opened + pd.Timedelta(days=1)})
    verdicts["verdict"] = np.where(fraud, "fraud", "fine")
    old, new = (
        {"account": accounts[:280], "payment": payments[:840]},
        {"account": accounts[280:], "payment": payments[840:]},
    )
    return old, new, verdicts


def as_files(tables, folder):
    Path(folder).mkdir()
    for name, frame in tables.items():
        frame.to_csv(f"{folder}/{name}.csv", index=False)
    path = Path(folder, "schema.json")
    path.write_text(json.dumps({"tables": {name: SCHEMA[name] | {"file": f"{name}.csv"} for name in tables}}))
    return path


def assert_same(table, rows):
    columns = table.to_numpy()
    ours = dict(zip(columns["node"].tolist(), zip(columns["label"], columns["confidence"])))
    assert ours == {row["node"]: (row["label"], pytest.approx(float(row["confidence"]), abs=1e-3)) for row in rows}


def test_frames_give_what_their_files_do_and_the_model_pickles():
    old, new, verdicts = bank()
    verdicts[:200].to_csv("verdicts.csv", index=False)
    cli("ingest", "bank.db", "--schema", as_files(old, "old"))
    cli("learn", "bank.db", "--labels", "verdicts.csv", "--time-column", "decided", "--label-delay", "2d")
    delay = datetime.timedelta(days=2)
    result = tvgraph.learn(old, verdicts[:200], schema="old/schema.json", time_column="decided", label_delay=delay)
    assert_same(result, cli_rows("query", "bank.db", "--all"))
    assert list(result.to_dict()) == [f"account:{key}" for key in range(280)]

    expected = cli_rows("predict", "bank.db", "--schema", as_files(new, "new"))
    pickled = pickle.dumps(result.model)
    assert_same(result.model.predict(new), expected)
    del result
    assert_same(pickle.loads(pickled).predict(new), expected)
    assert np.mean([row["label"] for row in expected] == verdicts.verdict[280:]) > 0.85

    model, one = pickle.loads(pickled), {"account": new["account"][:1], "payment": new["payment"][:3]}
    parts = cli_rows("explain", "bank.db", "account:280", "--schema", as_files(one, "one"))
    assert model.contributions(one).to_dict() == {
        row["part"]: pytest.approx(float(row["contribution"])) for row in parts
    }
    assert "payment.amount" in next(iter(model.contributions().to_dict()))
    assert "base" in model.contributions("account:3").to_dict()
    assert list(model.predict(new["account"][:1]).to_dict()) == ["account:280"]
    timed = model.predict(new, nodes=verdicts[["account", "decided"]][290:], time_column="decided")
    assert list(timed.to_numpy())[:2] == ["node", "time"] and len(timed.to_dict()) == 10
    with pytest.raises(tvgraph.UsageError, match="say which"):
        model.contributions(new)


def test_labels_find_their_table():
    old, new, verdicts = bank()
    options = {"schema": SCHEMA, "at": "2025-01-01"}
    known = verdicts.verdict[:280].where(np.arange(280) < 40)
    expected = tvgraph.learn(old, {f"account:{key}": known[key] for key in range(40)}, **options).to_dict()
    by_key = known.rename_axis("id")
    for labels in (by_key, by_key.reset_index(), known.to_numpy(), {"account": known}):
        assert tvgraph.learn(old, labels, **options).to_dict() == expected
    indexed = old | {"account": old["account"].drop(columns="id").assign(verdict=known)}
    assert tvgraph.learn(indexed, "verdict", **options | {"schema": {"tables": SCHEMA}}).to_dict() == expected
    with tvgraph.Store() as store:
        assert [each["name"] for each in store.ingest(old)["relations"]] == ["account", "payment"]
        assert store.ingest({"account": new["account"]}, append=True)["nodes"] == 300
    with pytest.raises(tvgraph.UsageError, match="no table 'login'"):
        tvgraph.learn(old | {"login": old["payment"]}, known, schema=SCHEMA)


def test_a_model_numbers_rows_with_no_ids_after_the_graphs():
    edges, classes, features = planted()
    for kind in (np.array, pytest.importorskip("pandas").DataFrame):
        model = tvgraph.learn(edges, dict(enumerate(classes[:45])), features=kind(features)).model
        assert model.predict(kind(features[4:6]), graph=[(600, 4), (601, 5)]).to_dict() == {600: 1, 601: 2}
