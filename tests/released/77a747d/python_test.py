"""A program that was written against the release's Python package."""

import json
import pickle

import numpy as np
import pytest
import tvgraph

pytestmark = pytest.mark.filterwarnings("ignore::tvgraph.TvgraphWarning")

PAIRS = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (2, 3)]
KNOWN = {0: "red", 5: "blue"}
SPLIT = dict(enumerate(["red"] * 3 + ["blue"] * 3))
ROWS = np.array([[0.0], [1], [2], [7], [8], [9]])


def test_one_whole_job():
    result = tvgraph.learn(PAIRS, KNOWN, features=ROWS, nodes=None, progress=False, memory="256M", top=2)
    assert isinstance(result, tvgraph.Result) and isinstance(result, tvgraph.Table) and result.to_dict() == SPLIT
    assert list(result.to_numpy()) == ["node", "label", "confidence", "status", "label_2", "confidence_2"]
    assert list(result.scores.to_numpy())[4:] == ["score:blue", "score:red"]
    assert (result.summary["seeds"], result.summary["ingest"]["nodes"]) == (2, 6)
    assert "<html" in result.report(truth=SPLIT) and isinstance(result.store, tvgraph.Store)
    assert hasattr(result, "to_pandas") and hasattr(result, "__arrow_c_stream__") and tvgraph.__version__


def test_a_store(tmp_path):
    with tvgraph.Store(tmp_path / "db", progress=False, threads=1) as store:
        assert store.ingest(PAIRS[:-1], features=None, nodes=[9])["edges"] == 6
        assert store.ingest(PAIRS[-1:], append=True)["edges"] == 7
        assert store.learn(KNOWN, name="team", fresh=True, no_features=True)["unreached"] == 1
        assert store.query([4, 1], name="team").to_dict() == {4: "blue", 1: "red"}
        assert store.query(output=tmp_path / "rows.jsonl", name="team") is None
        assert json.loads((tmp_path / "rows.jsonl").read_text().splitlines()[0]).keys() >= {"node", "label"}
        assert list(store.explain(2, name="team").to_numpy())[4:6] == ["weight", "share"]
        assert list(store.suggest(count=1, name="team").to_numpy())[:2] == ["node", "guess"]
        assert store.evaluate(SPLIT, name="team")["accuracy"] == 1
        assert store.export(tmp_path / "graph.txt", format="csv", name="team")["edges"] == 7
        assert (store.info()["nodes"], store.check(), store.remove("team")) == (7, {"ok": True}, {"removed": "team"})
        assert store.run(PAIRS, KNOWN, replace=True).keys() == {"ingest", "learn"} and store.path == tmp_path / "db"
        with pytest.raises(tvgraph.NodeNotFoundError):
            store.explain("nobody")
    assert all(issubclass(kind, tvgraph.Error) for kind in (tvgraph.InputError, tvgraph.StoreError, tvgraph.UsageError))


def test_the_estimator():
    pytest.importorskip("sklearn", minversion="1.6")
    y = np.array([0, -1, -1, -1, -1, 1])
    learner = tvgraph.LabelLearner(2, metric="euclidean", method="auto", memory="256M", n_jobs=1, options={})
    learner = pickle.loads(pickle.dumps(learner.fit(ROWS, y)))
    assert learner.transduction_.tolist() == [0, 0, 0, 1, 1, 1] and learner.classes_.tolist() == [0, 1]
    assert learner.label_distributions_.shape == (6, 2) and learner.summary_["seeds"] == 2
    assert (
        learner.predict([[0.5], [8.5]]).tolist() == learner.predict_proba([[0.5], [8.5]]).argmax(1).tolist() == [0, 1]
    )
    assert tvgraph.LabelLearner().fit(None, y, graph=PAIRS).transduction_.tolist() == [0, 0, 0, 1, 1, 1]
