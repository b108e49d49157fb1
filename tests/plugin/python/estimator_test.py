"""LabelLearner beside scikit-learn's own estimators."""

import pickle

import numpy as np
import pytest
import tvgraph
from conftest import PAIRS, planted

pytest.importorskip("sklearn", minversion="1.6")

from sklearn import base, datasets, model_selection, pipeline, preprocessing, semi_supervised  # noqa: E402
from sklearn.utils.estimator_checks import parametrize_with_checks  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::tvgraph.TvgraphWarning")


@parametrize_with_checks(
    [tvgraph.LabelLearner()],
    expected_failed_checks=lambda _: {"check_classifiers_classes": "it has -1 as a class, and here that is no label"},
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_stands_in_for_label_spreading():
    X, truth = datasets.load_digits(return_X_y=True)
    y = np.where(np.arange(len(truth)) < 50, truth, -1)
    ours = tvgraph.LabelLearner().fit(X[:1500], y[:1500])
    theirs = semi_supervised.LabelSpreading(kernel="knn").fit(X[:1500], y[:1500])
    assert np.mean(ours.transduction_ == truth[:1500]) >= np.mean(theirs.transduction_ == truth[:1500])
    assert ours.classes_.tolist() == theirs.classes_.tolist()
    assert ours.label_distributions_.shape == theirs.label_distributions_.shape
    np.testing.assert_allclose(ours.predict_proba(X[1500:]).sum(1), 1)
    assert pickle.loads(pickle.dumps(ours)).score(X[1500:], truth[1500:]) > 0.85


def test_new_rows_get_the_model_of_the_fit_and_not_their_nearest_rows():
    X = np.random.default_rng(1).normal(size=(1500, 30))
    truth = (abs(X[:, 0]) > 0.7).astype(int)
    learner = tvgraph.LabelLearner().fit(X[:1000], np.where(np.arange(1000) < 600, truth[:1000], -1))
    copy = pickle.loads(pickle.dumps(learner))
    np.testing.assert_array_equal(copy.predict_proba(X[1000:]), learner.predict_proba(X[1000:]))
    assert copy.score(X[1000:], truth[1000:]) > 0.95


@pytest.mark.parametrize("method", ["auto", "lp"])
def test_new_rows_follow_the_shape_that_two_labels_spread_along(method):
    X, truth = datasets.make_moons(800, noise=0.05, random_state=1)
    y = np.full(600, -1)
    y[[truth.argmin(), truth.argmax()]] = 0, 1
    learner = tvgraph.LabelLearner(method=method).fit(X[:600], y)
    assert (learner.model_ is None) == (method == "lp")
    assert learner.score(X[600:], truth[600:]) > 0.97


def test_takes_a_graph_also_through_a_pipeline():
    edges, classes, features = planted()
    y = np.where(np.arange(600) < 45, classes * 10, -1)
    steps = base.clone(pipeline.make_pipeline(preprocessing.StandardScaler(), tvgraph.LabelLearner(n_jobs=1)))
    with_graph = steps.fit(features, y, labellearner__graph=edges)[-1].transduction_
    without = steps.fit(features, y)[-1].transduction_
    assert np.mean(with_graph == classes * 10) > np.mean(without == classes * 10) > 0.7

    alone = tvgraph.LabelLearner().fit(None, y, graph=edges)
    assert dict(enumerate(alone.transduction_)) == tvgraph.learn(edges, y, unlabelled=-1).to_dict()
    with pytest.raises(tvgraph.InputError, match="the fit had no X"):
        alone.predict(features)


def test_row_i_is_node_i_whatever_the_graphs_order():
    graph = pytest.importorskip("networkx").Graph(PAIRS[::-1])
    for X in (None, np.arange(6.0)[:, None]):
        learner = tvgraph.LabelLearner(n_jobs=-2).fit(X, [0, -1, -1, -1, -1, 1], graph=graph)
        assert learner.transduction_.tolist() == [0, 0, 0, 1, 1, 1]


def test_unlabelled_rows_are_no_class_and_are_not_scored():
    pd, X = pytest.importorskip("pandas"), np.array([[0.0], [1], [2], [7], [8], [9]])
    for y in (pd.Series(["a", "-1", -1, None, pd.NA, "b"]), ["a", np.nan, -1, -1, -1, "b"], [1, np.nan, -1, -1, -1, 2]):
        learner = tvgraph.LabelLearner(2).fit(X, y)
        assert learner.classes_.tolist() == [y[0], y[5]] and learner.score(X, y) == 1


@pytest.mark.parametrize("method", ["auto", "lp"])
def test_takes_categories_words_and_gaps(method):
    pd, random = pytest.importorskip("pandas"), np.random.default_rng(1)
    truth = random.integers(2, size=200)
    X = pd.DataFrame({"land": pd.Categorical(np.array(["DE", "FR"])[truth]), "age": random.normal(size=200)})
    X["note"] = [f"{('calm', 'angry')[k]} call number w{random.integers(500)}" for k in truth]
    X.loc[::7, ["land", "age"]] = np.nan
    X.index = random.permutation(200)
    learner = tvgraph.LabelLearner(method=method).fit(X[:150], np.where(np.arange(150) < 60, truth[:150], -1))
    assert np.mean(learner.transduction_ == truth[:150]) > 0.9
    assert pickle.loads(pickle.dumps(learner)).score(X[150:], truth[150:]) > 0.9


def test_cross_validates_with_a_graph():
    pd, (edges, classes, _) = pytest.importorskip("pandas"), planted(300)
    y, noise = np.where(np.arange(300) % 5 < 3, classes, -1), pd.DataFrame(np.random.default_rng(1).random((300, 2)))
    shared = tvgraph.LabelLearner(graph=edges)
    for learner, X, params in (
        (shared, noise, {}),
        (shared, np.arange(300)[:, None], {}),
        (tvgraph.LabelLearner(), noise, {"graph": edges}),
    ):
        assert model_selection.cross_val_score(learner, X, y, cv=2, params=params, error_score="raise").min() > 0.75
    with pytest.raises(tvgraph.InputError, match="to cross-validate"):
        shared.fit(noise.to_numpy()[:100], y[:100])
