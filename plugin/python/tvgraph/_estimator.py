"""The estimator for scikit-learn."""

import contextlib
import dataclasses
import itertools
import tempfile
from pathlib import Path
from typing import Any, Self

import numpy as np

from ._errors import InputError, UsageError, warn
from ._frames import INDEX, is_frame, is_pandas, is_path, is_series, is_table
from ._inputs import Inputs, Recalled
from ._model import Model
from ._options import Options
from ._result import Result, learn
from ._store import Store
from ._values import Array, Originals, objects, text_of

try:
    from joblib import effective_n_jobs
    from scipy.sparse import csr_matrix, issparse
    from sklearn.base import BaseEstimator, ClassifierMixin
    from sklearn.metrics import accuracy_score
    from sklearn.utils.multiclass import check_classification_targets
    from sklearn.utils.validation import check_consistent_length, check_is_fitted, column_or_1d, validate_data

    from ._nearest import NearestRows
except ImportError as missing:
    raise ImportError("tvgraph.LabelLearner needs scikit-learn 1.6 or later") from missing

_CELLS_AT_ONCE = 1 << 20  # that are shown to the model, which holds them in memory
_USUAL_NEIGHBOURS = 10
_MOST_THREADS = 4096  # that the core takes
_OTHER_NODES = (
    "the nodes of the graph must be the numbers of the rows, from 0 to {:,} (to cross-validate, give the graph to "
    "LabelLearner, and X as a frame with the nodes as its index)"
)


def _labelled(y: Any, unlabelled: Any) -> tuple[Array, Array, Array]:
    """The labels as an array, the places of those that are known, and those alone."""
    if np.ma.is_masked(y):
        y = np.where(np.ma.getmaskarray(y), np.array(None), np.ma.getdata(y))
    if isinstance(y, list | tuple) and any(isinstance(each, str) for each in y):
        y = objects(y) if not all(isinstance(each, str | int) for each in y) else y  # or NaN would become a word
    if getattr(y, "ndim", 0) == 1 and hasattr(y, "isna") and y.isna().any():
        y = y.astype(object)
    y = column_or_1d(y, warn=True)
    marks = {"-1", "-1.0", "", "-1" if unlabelled is None else text_of(unlabelled)}
    if y.dtype.kind in "OUS" or unlabelled is not None:
        is_known = np.fromiter((text_of(each) not in marks for each in y), bool, len(y))
    else:
        is_known = y != -1
    known = np.flatnonzero(is_known)[~np.ma.getmaskarray(Originals().column(y[is_known]))]
    labels = y[known]
    if y.dtype == object and not any(isinstance(each, str) for each in labels):
        labels = np.array(labels.tolist())
    return y, known, labels


def _is_shuffled(index: Any, order: Any) -> bool:
    """Whether an index has the values of another, in another order."""
    return bool(len(index) == len(order) and (index != order).any() and index.is_unique and index.isin(order).all())


def _has_words(X: Any) -> bool:
    """Whether it is a frame with columns that are no plain numbers."""
    if is_pandas(X):
        return any(dtype.kind not in "biuf" for dtype in X.dtypes)
    return is_frame(X) and _has_words(X.to_pandas())


def _nodes_in(X: Any) -> Array | None:
    """Which node each row is, if it says so."""
    if is_pandas(X):
        return objects(X.index) if X.index.dtype.kind not in "iu" else np.asarray(X.index)
    column = None if X is None or issparse(X) else np.asarray(X)
    return column[:, 0] if column is not None and column.shape[1:] == (1,) and column.dtype.kind in "iu" else None


def _is_of_nodes(X: Array, nodes: Array) -> bool:
    return X.shape[1] == 1 and np.array_equal(X[:, 0], nodes)


def _places(nodes: Array, among: Array) -> Array:
    """-1 for a node that is not among them."""
    place = dict(zip(map(str, among.tolist()), itertools.count()))
    return np.fromiter(map(place.get, map(str, nodes.tolist()), itertools.repeat(-1)), np.int64, len(nodes))


def _by_number(graph: Any, X: Any, rows: int, options: Options) -> Any:
    """The graph, with its nodes in the order of their numbers; None if it is seen to have others than the rows'."""
    is_opaque = is_table(graph) and not (is_frame(graph) and is_pandas(X))
    if is_path(graph) or is_opaque or (isinstance(graph, list | tuple) and all(map(is_path, graph))):
        return graph
    inputs = Inputs({k: v for k, v in options.items() if v is not None or k == "weight"}, Recalled())
    with contextlib.closing(inputs.streams):
        inputs.read_graph(graph)
    if inputs.graph is None:  # a frame of edges, in which other columns may look like nodes too
        readings = (X.index if is_pandas(X) else range(rows), range(rows))
        by_index, by_place = (inputs.share_in_graph(Originals().column(ids)) or 0 for ids in readings)
        return None if by_index > by_place else graph
    if not (inputs.graph_nodes or set()) <= set(map(str, range(rows))):
        return None
    options.clear()
    options.update(inputs.options)
    return dataclasses.replace(inputs.graph, nodes=np.arange(rows))


def _exported(result: Result) -> tuple[bytes | None, float]:
    """The model, and the share of the result's evidence that it lacks."""
    with tempfile.TemporaryDirectory(prefix="tvgraph-") as directory:
        path = Path(directory, "model")
        try:
            left_out = result.store.export(path, format="model")["left_out"]
        except InputError:
            return None, 1
        return path.read_bytes(), sum(each["weight"] for each in result.summary["evidence"] if each["name"] in left_out)


class LabelLearner(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Semi-supervised classification, in place of `sklearn.semi_supervised.LabelSpreading`.

    `X` is a matrix, or a frame whose columns may hold categories, words and times. Either may have NaN. In `y`, -1 and
    any mark for a missing value are unlabelled.

    Args:
        n_neighbors: how many nearest rows each is joined to, when there is no graph; by default 10.
        metric: "euclidean" or "cosine"; by default the first for dense rows and the second for sparse ones.
        method: as the flag --method.
        memory: the most that a fit adds to the process, such as "1G".
        n_jobs: the most threads; None and -1 mean all the usable cores, and -2 all but one.
        options: a dict of any other options of `tvgraph.learn`.
        graph: one that every fit and prediction shares, as cross-validation needs. The index of a frame `X` then says
            which node each row is, and so does an `X` of one column of whole numbers.

    Attributes:
        classes_: the labels, sorted.
        label_distributions_: for each row of the fit, the probability of each class.
        transduction_: the label of each row of the fit; -1 for a node with no features that no seed reaches.
        summary_: as `Result.summary`.
        model_: the bytes of the exported model that `predict` applies. It is None when the fit made no model of `X`,
            as with a named method, and a new row then takes the labels of its nearest rows of the fit. It is None too
            where the rows name their nodes, since the estimator then keeps the whole graph.
    """

    __module__ = "tvgraph"

    def __init__(
        self,
        n_neighbors: int | None = None,
        *,
        metric: str | None = None,
        method: str = "auto",
        memory: str | int | None = None,
        n_jobs: int | None = None,
        options: dict[str, Any] | None = None,
        graph: Any = None,
    ) -> None:
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.method = method
        self.memory = memory
        self.n_jobs = n_jobs
        self.options = options
        self.graph = graph

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.input_tags.allow_nan = True
        return tags

    def fit(self, X: Any, y: Any, graph: Any = None) -> Self:
        """Node i of `graph` is row i. With a graph, `X` may be None."""
        if y is None:
            raise InputError("LabelLearner requires y to be passed, but the target y is None")
        if graph is not None and self.graph is not None:
            raise UsageError("the estimator has a graph already; give it to one of LabelLearner and fit")
        options = dict(self.options or {}) | {"method": self.method, **self._resources()}
        given, shared = X, self.graph is not None
        graph = self.graph if shared else graph
        if X is not None or graph is None:
            X = self._checked(X, reset=True)
        if is_pandas(given) and is_series(y) and _is_shuffled(y.index, given.index):
            warn("y is read by position, as scikit-learn does, though its index has another order than that of X")
        y, known, labels = _labelled(y, options.pop("unlabelled", None))
        check_consistent_length(X, y)
        check_classification_targets(labels)
        self.classes_, codes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise InputError("y has one class or none, and two are needed; tvgraph.learn ranks nodes from one class")
        for mark in {"nan", "None", "<NA>"}.intersection(self.classes_.tolist()):
            warn(f"{mark!r} is read as a class (if it means no label, use options={{'unlabelled': {mark!r}}})")
        if hasattr(options.get("class_shares"), "items"):
            code_of = {label: code for code, label in enumerate(self.classes_.tolist())}
            options["class_shares"] = {code_of.get(k, repr(k)): share for k, share in options["class_shares"].items()}

        nodes = _nodes_in(given) if shared else None
        if graph is None:
            options |= {"neighbours": self.n_neighbors, "metric": self._metric(X)}
        elif nodes is None and (numbered := _by_number(graph, given, len(y), options)) is not None:
            graph = numbered
            if is_pandas(given) and _is_shuffled(given.index, np.arange(len(y))):
                warn("row i of X is node i, whatever its index says (to go by the index, use LabelLearner(graph=...))")
        elif is_pandas(given):  # a fold of a frame has too few rows for the graph, but its index still tells them
            nodes = _nodes_in(given)
        elif nodes is None:
            raise InputError(_OTHER_NODES.format(len(y) - 1))
        seeds = dict(zip((known if nodes is None else nodes[known]).tolist(), codes.tolist(), strict=True))
        if (features := self._features(X, nodes)) is not None:
            options["features"] = features
        result = learn(graph, seeds, task="classify", scores=True, **options)
        self.summary_ = result.summary
        self.X_ = X
        self._keep(result.to_numpy(), y, nodes)
        self._keep_model(result, has_graph=graph is not None, by_node=nodes is not None)
        return self

    def _checked(self, X: Any, reset: bool) -> Any:
        """A matrix, or a frame of pandas where the fit's was no matrix."""
        has_no_columns = self.graph is not None and is_pandas(X) and X.shape[1] == 0
        if not (has_no_columns or (_has_words(X) if reset else is_pandas(self.X_))):
            return validate_data(
                self, X, reset=reset, accept_sparse="csr", ensure_all_finite="allow-nan", ensure_min_samples=1 + reset
            )
        validate_data(self, X, reset=reset, skip_check_array=True)
        if not is_frame(X):
            raise InputError("the fit had a frame with words or categories, so X must be a frame too")
        return (X if is_pandas(X) else X.to_pandas()).reset_index(drop=True)

    def _features(self, X: Any, nodes: Array | None) -> Any:
        if X is None or X.shape[1] == 0 or (nodes is not None and not is_pandas(X) and _is_of_nodes(X, nodes)):
            return None
        if nodes is None and not is_pandas(X):
            return X
        import pandas as pd

        return pd.DataFrame(X).set_axis(pd.Index(range(len(X)) if nodes is None else nodes, name=INDEX))

    def _resources(self) -> dict[str, Any]:
        threads = None if self.n_jobs in (None, -1) else min(effective_n_jobs(self.n_jobs), _MOST_THREADS)
        return {"memory": self.memory, "threads": threads, "temp_dir": (self.options or {}).get("temp_dir")}

    def _metric(self, X: Any) -> str:
        return self.metric or ("cosine" if issparse(X) else "euclidean")

    def _keep(self, columns: dict[str, Array], y: Array, nodes: Array | None) -> None:
        found = np.asarray(columns["node"])
        if nodes is None and (found.dtype.kind != "i" or found.min() < 0 or found.max() >= len(y)):
            raise InputError(_OTHER_NODES.format(len(y) - 1))
        rows = _places(np.arange(len(y)) if nodes is None else nodes, found)
        self.label_distributions_ = self._distributions(columns, rows)
        reached = (rows >= 0) & ~np.ma.getmaskarray(columns["label"])[rows]
        self.transduction_ = y.copy()
        self.transduction_[reached] = self.classes_[np.asarray(columns["label"])[rows[reached]]]

    def _keep_model(self, result: Result, has_graph: bool, by_node: bool) -> None:
        self._of_graph: Model | None = result.model if by_node else None
        model, lacking = (None, 1.0) if self.X_ is None or by_node else _exported(result)
        self.model_: bytes | None = model
        self._nearest_share = min(lacking, 1) if not has_graph or model is None else 0
        self._nearest = None
        if self.X_ is not None and not by_node and self._nearest_share > 0:
            count, metric = self.n_neighbors or _USUAL_NEIGHBOURS, self._metric(self.X_)
            self._nearest = NearestRows(self.X_, self.label_distributions_, count, metric, self.n_jobs)

    def _distributions(self, columns: dict[str, Array], rows: Array) -> Array:
        """Of those rows of the columns; even for -1, and where a row has no label."""
        distributions = np.full((len(rows), len(self.classes_)), 1 / len(self.classes_))
        reached = (rows >= 0) & ~np.append(np.ma.getmaskarray(columns["label"]), True)[rows]
        scores = np.column_stack([np.asarray(columns[f"score:{k}"], float) for k in range(len(self.classes_))])
        distributions[reached] = scores[rows[reached]] / scores[rows[reached]].sum(1, keepdims=True)
        return distributions

    def predict_proba(self, X: Any) -> Array:
        """For each new row, the probability of each class, by the model.

        As far as the fit relied on the graph of nearest rows, which no model holds, a new row's nearest rows count too.
        """
        check_is_fitted(self)
        if self.X_ is None:
            raise InputError("the fit had no X, so new rows cannot be placed; transduction_ has the nodes' labels")
        if self._of_graph is not None:
            return self._from_graph(self._of_graph, self._checked(X, reset=False), _nodes_in(X))
        X = self._checked(X, reset=False)
        nearest = 0 if self._nearest is None else self._nearest_share * self._nearest.scores(X)
        modelled = 0 if self.model_ is None else (1 - self._nearest_share) * self._from_model(self.model_, X)
        return np.asarray(nearest + modelled)

    def _from_graph(self, model: Model, X: Any, nodes: Array | None) -> Array:
        if nodes is None:
            raise InputError("the fit's X said which node each row is, so this one must too")
        columns = model.predict(self._features(X, nodes), nodes=nodes, scores=True).to_numpy()
        return self._distributions(columns, _places(nodes, np.asarray(columns["node"])))

    def _from_model(self, model: bytes, X: Any) -> Array:
        step = max(1, _CELLS_AT_ONCE * X.shape[0] // (X.size + 32 * X.shape[0]))
        parts = []
        with tempfile.TemporaryDirectory(prefix="tvgraph-") as directory, Store(**self._resources()) as store:
            path = Path(directory, "model")
            path.write_bytes(model)
            for start in range(0, X.shape[0], step):
                rows = X.iloc[start : start + step] if is_pandas(X) else X[start : start + step]
                if issparse(rows) != issparse(self.X_):
                    rows = rows.toarray() if issparse(rows) else csr_matrix(rows)
                columns = store.predict(features=self._features(rows, None), model=path, scores=True).to_numpy()
                parts.append(self._distributions(columns, _places(np.arange(rows.shape[0]), columns["node"])))
        return np.vstack(parts)

    def predict(self, X: Any) -> Array:
        """The likeliest class of each new row."""
        likeliest = self.predict_proba(X).argmax(1)
        return np.asarray(self.classes_[likeliest])

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The accuracy on the rows that `y` has a label for."""
        _, known, labels = _labelled(y, (self.options or {}).get("unlabelled"))
        check_consistent_length(X, y, sample_weight)
        weights = None if sample_weight is None else np.asarray(sample_weight)[known]
        return float(accuracy_score(labels, self.predict(X)[known], sample_weight=weights)) if len(known) else np.nan
