"""For the estimator: the scores of new rows, from those of the nearest rows of the fit."""

from typing import Any

import numpy as np
from scipy.sparse import issparse
from sklearn.compose import ColumnTransformer
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.impute import SimpleImputer
from sklearn.neighbors import NearestNeighbors
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

from ._frames import is_pandas
from ._values import Array

_SHARPNESS = 7  # of the weights of a row's neighbours, as in the graph that the core makes


def _encoder(frame: Any) -> Any:
    """A frame's columns as numbers of like size."""
    steps: list[tuple[str, Any, Any]] = []
    for place, (_, values) in enumerate(frame.items()):
        if values.dtype.kind == "f":
            steps.append(
                (str(place), make_pipeline(SimpleImputer(keep_empty_features=True), StandardScaler()), [place])
            )
        elif values.nunique() > len(values) / 2 and values.str.contains(r"\w \w").any():
            steps.append((str(place), TfidfVectorizer(token_pattern=r"\w+"), place))
        else:
            steps.append((str(place), OneHotEncoder(handle_unknown="ignore"), [place]))
    return ColumnTransformer(steps)


class NearestRows:
    def __init__(self, rows: Any, scores: Array, count: int, metric: str, n_jobs: int | None) -> None:
        self._scores = scores
        self._encoder = None
        if is_pandas(rows):
            self._are_numbers = [dtype.kind in "biufMm" for dtype in rows.dtypes]
            rows = self._plain(rows)
            self._encoder = _encoder(rows).fit(rows)
        elif np.isnan(rows.data if issparse(rows) else rows).any():
            self._encoder = SimpleImputer(keep_empty_features=True).fit(rows)
        rows = self._as_numbers(rows)
        self._means = np.asarray(rows.mean(0)).ravel()
        search = NearestNeighbors(
            n_neighbors=min(count, rows.shape[0]), metric=metric, algorithm="brute", n_jobs=n_jobs
        )
        self._search = search.fit(rows)

    def _plain(self, frame: Any) -> Any:
        """With floats and texts alone."""
        plain = frame.set_axis(range(frame.shape[1]), axis=1)
        for place, is_number in enumerate(self._are_numbers):
            values = plain[place]
            if values.dtype.kind in "Mm":
                values = values.dt.as_unit("s").astype("int64").where(values.notna())
            plain[place] = values.astype(float) if is_number else values.astype(object).fillna("").astype(str)
        return plain

    def _as_numbers(self, rows: Any) -> Any:
        return rows if self._encoder is None else self._encoder.transform(rows)

    def scores(self, rows: Any) -> Array:
        rows = self._as_numbers(self._plain(rows) if is_pandas(rows) else rows).astype(float)
        if issparse(rows):
            rows.data = np.where(np.isnan(rows.data), self._means[rows.indices], rows.data)
        else:
            rows = np.where(np.isnan(rows), self._means, rows)
        distances, nearest = self._search.kneighbors(rows)
        squares = distances if self._search.metric == "cosine" else distances**2
        weights = np.exp(-_SHARPNESS * squares / np.maximum(squares[:, -1:], np.finfo(squares.dtype).tiny))
        sums: Array = np.einsum("ij,ijk->ik", weights, self._scores[nearest])
        return np.asarray(sums / sums.sum(1, keepdims=True))
