"""The estimator for scikit-learn."""

import tempfile
from pathlib import Path
from typing import Any, Self

import numpy as np

from ._errors import InputError
from ._result import Result, learn
from ._store import Store
from ._values import Array

try:
    from scipy.sparse import csr_matrix, issparse
    from sklearn.base import BaseEstimator, ClassifierMixin
    from sklearn.neighbors import NearestNeighbors
    from sklearn.utils.multiclass import check_classification_targets
    from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data
except ImportError as missing:
    raise ImportError("tvgraph.LabelLearner needs scikit-learn 1.6 or later") from missing

_CELLS_AT_ONCE = 1 << 20  # that are shown to the model, which holds them in memory
_USUAL_NEIGHBOURS = 10
_SHARPNESS = 7  # of the weights of a row's neighbours, as in the graph that the core makes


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
    """Semi-supervised classification, in place of `sklearn.semi_supervised.LabelSpreading`. In `y`, -1 is unlabelled.

    Args:
        n_neighbors: how many nearest rows each is joined to, when `fit` gets no graph; by default 10.
        metric: "euclidean" or "cosine"; by default the first for dense rows and the second for sparse ones.
        method: as the flag --method.
        memory: the most that a fit adds to the process, such as "1G".
        n_jobs: the most threads; None and -1 mean all the usable cores.
        options: a dict of any other options of `tvgraph.learn`.

    Attributes:
        classes_: the labels, sorted.
        label_distributions_: for each row of the fit, the probability of each class.
        transduction_: the label of each row of the fit; -1 for a node with no features that no seed reaches.
        summary_: as `Result.summary`.
        model_: the bytes of the exported model that `predict` applies. It is None when the fit made no model of `X`,
            as with a named method. A new row then takes the labels of its nearest rows of the fit.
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
    ) -> None:
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.method = method
        self.memory = memory
        self.n_jobs = n_jobs
        self.options = options

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def fit(self, X: Any, y: Any, graph: Any = None) -> Self:
        """Node i of `graph` is row i. With a graph, `X` may be None."""
        if X is None and graph is not None:
            y = column_or_1d(y, warn=True)
        else:
            X, y = validate_data(self, X, y, accept_sparse="csr", ensure_min_samples=2)
        known = np.flatnonzero(y != ("-1" if y.dtype.kind == "U" else -1))
        check_classification_targets(y[known])
        self.classes_, codes = np.unique(y[known], return_inverse=True)
        if len(self.classes_) < 2:
            raise InputError("y has one class or none, and two are needed; tvgraph.learn ranks nodes from one class")

        options = dict(self.options or {})
        if hasattr(options.get("class_shares"), "items"):
            code_of = {label: code for code, label in enumerate(self.classes_.tolist())}
            options["class_shares"] = {code_of.get(k, repr(k)): share for k, share in options["class_shares"].items()}
        if graph is None:
            options |= {"neighbours": self.n_neighbors, "metric": self._metric(X)}
        labels = np.ma.masked_all(len(y), np.int64)
        labels[known] = codes
        options |= {"method": self.method, **self._resources()}
        result = learn(graph, labels, features=X, task="classify", scores=True, **options)
        self._keep(result.to_numpy(), y)
        self.summary_ = result.summary
        model, lacking = (None, 1.0) if X is None else _exported(result)
        self.model_: bytes | None = model
        self._nearest_share = min(lacking, 1) if graph is None or self.model_ is None else 0
        self.X_ = X
        return self

    def _resources(self) -> dict[str, Any]:
        threads = None if self.n_jobs == -1 else self.n_jobs
        return {"memory": self.memory, "threads": threads, "temp_dir": (self.options or {}).get("temp_dir")}

    def _metric(self, X: Any) -> str:
        return self.metric or ("cosine" if issparse(X) else "euclidean")

    def _keep(self, columns: dict[str, Array], y: Array) -> None:
        rows = np.asarray(columns["node"])
        if rows.dtype.kind != "i" or rows.min() < 0 or rows.max() >= len(y):
            raise InputError(f"the nodes of the graph must be the numbers of the rows, from 0 to {len(y) - 1:,}")
        reached = ~np.ma.getmaskarray(columns["label"])
        self.label_distributions_ = self._distributions(columns, len(y))
        self.transduction_ = y.copy()
        self.transduction_[rows[reached]] = self.classes_[np.asarray(columns["label"])[reached]]

    def _distributions(self, columns: dict[str, Array], count: int) -> Array:
        reached = ~np.ma.getmaskarray(columns["label"])
        scores = np.column_stack([np.asarray(columns[f"score:{k}"], float) for k in range(len(self.classes_))])[reached]
        distributions = np.full((count, len(self.classes_)), 1 / len(self.classes_))
        distributions[np.asarray(columns["node"])[reached]] = scores / scores.sum(1, keepdims=True)
        return distributions

    def predict_proba(self, X: Any) -> Array:
        """For each new row, the probability of each class, by the model.

        As far as the fit relied on the graph of nearest rows, which no model holds, a new row's nearest rows count too.
        """
        check_is_fitted(self)
        if self.X_ is None:
            raise InputError("the fit had no X, so new rows cannot be placed; transduction_ has the nodes' labels")
        X = validate_data(self, X, accept_sparse="csr", reset=False)
        if self.model_ is None:
            return self._from_nearest(X)
        share, modelled = self._nearest_share, self._from_model(self.model_, X)
        return modelled if share == 0 else np.asarray(share * self._from_nearest(X) + (1 - share) * modelled)

    def _from_model(self, model: bytes, X: Any) -> Array:
        step = max(1, _CELLS_AT_ONCE * X.shape[0] // (X.size + 32 * X.shape[0]))
        parts = []
        with tempfile.TemporaryDirectory(prefix="tvgraph-") as directory, Store(**self._resources()) as store:
            path = Path(directory, "model")
            path.write_bytes(model)
            for start in range(0, X.shape[0], step):
                rows = X[start : start + step]
                if issparse(rows) != issparse(self.X_):
                    rows = rows.toarray() if issparse(rows) else csr_matrix(rows)
                columns = store.predict(features=rows, model=path, scores=True).to_numpy()
                parts.append(self._distributions(columns, rows.shape[0]))
        return np.vstack(parts)

    def _from_nearest(self, X: Any) -> Array:
        count = min(self.n_neighbors or _USUAL_NEIGHBOURS, self.X_.shape[0])
        search = NearestNeighbors(
            n_neighbors=count, metric=self._metric(self.X_), algorithm="brute", n_jobs=self.n_jobs
        )
        distances, nearest = search.fit(self.X_).kneighbors(X)
        squares = distances if search.metric == "cosine" else distances**2
        weights = np.exp(-_SHARPNESS * squares / np.maximum(squares[:, -1:], np.finfo(squares.dtype).tiny))
        sums: Array = np.einsum("ij,ijk->ik", weights, self.label_distributions_[nearest])
        return np.asarray(sums / sums.sum(1, keepdims=True))

    def predict(self, X: Any) -> Array:
        """The likeliest class of each new row."""
        likeliest = self.predict_proba(X).argmax(1)
        return np.asarray(self.classes_[likeliest])
