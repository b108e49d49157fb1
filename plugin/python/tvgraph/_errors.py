"""What can go wrong."""


class Error(Exception):
    """Any failure of tvgraph's. It leaves a store as it was."""

    __module__ = "tvgraph"


class UsageError(Error, ValueError):
    """An option is wrong, or does not go with the others."""

    __module__ = "tvgraph"


class InputError(Error, ValueError):
    """The edges, labels or features cannot be used."""

    __module__ = "tvgraph"


class StoreError(Error, OSError):
    """The store is missing, busy or damaged, or the disk failed."""

    __module__ = "tvgraph"


class NodeNotFoundError(Error, LookupError):
    """The graph has no such node."""

    __module__ = "tvgraph"


class TvgraphWarning(UserWarning):
    """The result may be other than expected."""

    __module__ = "tvgraph"
