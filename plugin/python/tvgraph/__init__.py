"""Labels for every node of a graph, from the labels of a few.

    labels = tvgraph.learn(edges, known, features=accounts).to_pandas()

`learn` does one whole job, `Store` keeps a graph on disk for many, and `LabelLearner` is an estimator for scikit-learn.
Notes on how the inputs were read go to the logger "tvgraph".
"""

from typing import TYPE_CHECKING, Any

from . import _library
from ._errors import Error, InputError, NodeNotFoundError, StoreError, TvgraphWarning, UsageError
from ._model import Model
from ._result import Result, learn
from ._store import Store, schema
from ._table import Table

if TYPE_CHECKING:
    from ._estimator import LabelLearner as LabelLearner

    __version__: str

__all__ = [
    "Error",
    "InputError",
    "Model",
    "NodeNotFoundError",
    "Result",
    "Store",
    "StoreError",
    "Table",
    "TvgraphWarning",
    "UsageError",
    "learn",
    "schema",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return _library.load().tvgraph_version().decode()
    if name == "LabelLearner":  # it alone needs scikit-learn, which is slow to import
        from ._estimator import LabelLearner

        return LabelLearner
    raise AttributeError(f"module 'tvgraph' has no attribute {name!r}")
