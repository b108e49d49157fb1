"""LabelLearner beside scikit-learn's own estimators."""

import pickle

import numpy as np
import pytest
import tvgraph
from conftest import planted

pytest.importorskip("sklearn", minversion="1.6")

from sklearn import base, datasets, pipeline, preprocessing, semi_supervised  # noqa: E402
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
