"""One whole job."""

import functools
from typing import Any

from . import _options
from ._model import Model
from ._report import Report
from ._store import FilePath, Store, Summary
from ._table import Table


class Result(Table):
    """The columns node, label, confidence and status, with a row for every node.

    Attributes:
        summary: what `tvgraph learn --json` prints, such as "estimated_accuracy" and "evidence". Its key "ingest"
            tells what was read.
        store: the temporary store behind the rows, for `explain`, `suggest`, `evaluate` and the rest.
        model: what labels and explains new rows.
    """

    __module__ = "tvgraph"

    def __init__(self, store: Store, summary: Summary, table: Table, model: Model) -> None:
        vars(self).update(vars(table))
        self._table = table  # which closes the rows
        self.store = store
        self.summary = summary
        self.model = model

    @functools.cached_property
    def scores(self) -> Table:
        """The same rows, with a column score:CLASS for every class."""
        return self.store.query(scores=True)

    def report(self, output: FilePath | None = None, *, truth: Any = None) -> Report:
        """As `Store.report`."""
        return self.store.report(output, truth=truth)

    def __repr__(self) -> str:
        return f"<tvgraph.Result: {self.summary['ingest']['nodes']:,} nodes, from {self.summary['seeds']:,} seeds>"

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()


def learn(
    graph: Any = None,
    known: Any = None,
    *,
    features: Any = None,
    nodes: Any = None,
    progress: bool | None = None,
    **options: Any,
) -> Result:
    """Gives every node a label, from the labels of a few.

    Args:
        graph: a path; a table of edges from pandas, Polars, pyarrow, DuckDB or anything else with an Arrow stream; an
            array or a list of pairs; a SciPy sparse matrix; a graph of NetworkX, igraph or PyTorch Geometric; or a
            dict of linked tables by name, which `schema=` describes. With none, each row of the features is joined to
            its nearest.
        known: a path; a table of node and label; a dict or a Series; an array with a label for each node, in which
            None and NaN are unlabelled; a set of nodes, to rank the others by; or the name of an attribute of the
            nodes, or of a column of the features or of a linked table.
        features: a path; a table with ids in a column or its index; a matrix with a row for each node; or names of
            attributes.
        nodes: further nodes, which may have no edge.
        progress: whether a long job shows how far it is; by default it does in a terminal or a notebook.
        **options: the flags of `tvgraph run`, such as `memory="1G"`, `task="multilabel"` or `unlabelled=-1`.

    Raises:
        InputError: the data cannot be used.
        UsageError: an option is wrong.
    """
    options = _options.checked(options, "ingest", "learn", "run")
    of_rows = {name: options.pop(name) for name in _options.names_for(["run"]) & options.keys()}
    lasting = {name: options.pop(name) for name in _options.names_for(["query"]) & options.keys()}
    store = Store(progress=progress, **lasting)
    try:
        summary = store.run(graph, known, features=features, nodes=nodes, **options)
        model = Model(store, features, has_features=summary["ingest"]["features"] > 0)
        return Result(store, summary["learn"] | {"ingest": summary["ingest"]}, store.query(**of_rows), model)
    except BaseException:
        store.close()
        raise
