"""usage: job_peers.py diffusion|propagation|gcn

The peers of jobs.py, on its files in this directory. Prints the seconds that learning took, with the graph already in
memory in the peer's own form, and the share of the other nodes that it got right.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse

Learn = Callable[[], Any]


def read_classes(name: str, nodes: int) -> Any:
    """Each node's community, or -1."""
    table = pd.read_csv(name, sep="\t")
    classes = np.full(nodes, -1)
    classes[table["node"]] = table["label"].str.removeprefix("community").astype(int)
    return classes


def read_adjacency(nodes: int) -> Any:
    ends = pd.read_csv("edges.tsv", sep="\t", header=None, dtype=np.int32).to_numpy().T
    half = scipy.sparse.csr_matrix((np.ones(ends.shape[1], bool), ends), (nodes, nodes))
    return (half + half.T).astype(np.float32)


def as_tensor(adjacency: Any) -> Any:
    import torch

    rows, columns = (torch.from_numpy(part).long() for part in (adjacency.indptr, adjacency.indices))
    return torch.sparse_csr_tensor(rows, columns, torch.from_numpy(adjacency.data), adjacency.shape)


def diffusion(adjacency: Any, known: Any) -> Learn:
    from sknetwork.classification import DiffusionClassifier

    return lambda: DiffusionClassifier().fit_predict(adjacency, known)


def propagation(adjacency: Any, known: Any) -> Learn:
    import torch
    from torch_geometric.nn import LabelPropagation

    graph, labels = as_tensor(adjacency), torch.from_numpy(known)
    model = LabelPropagation(num_layers=10, alpha=0.9)
    return lambda: model(labels.clamp(min=0), graph, mask=labels >= 0).argmax(1).numpy()


def gcn(adjacency: Any, known: Any) -> Learn:
    """With Kipf and Welling's settings."""
    import torch
    from torch_geometric.nn import GCN

    torch.manual_seed(1)
    graph, labels = as_tensor(adjacency), torch.from_numpy(known)
    features = torch.tensor(pd.read_csv("features.tsv", sep="\t", index_col=0, dtype=np.float32).sort_index().values)

    def learn() -> Any:
        model = GCN(features.shape[1], 16, 2, int(known.max()) + 1, dropout=0.5, cached=True)
        optimiser = torch.optim.Adam(model.parameters(), lr=0.01, weight_decay=5e-4)
        for _ in range(200):
            optimiser.zero_grad()
            loss: Any = torch.nn.functional.cross_entropy(model(features, graph), labels, ignore_index=-1)
            loss.backward()
            optimiser.step()
        return model.eval()(features, graph).argmax(1).numpy()

    return learn


def main() -> None:
    nodes = len(pd.read_csv("truth.tsv", sep="\t"))
    known, truth = (read_classes(name, nodes) for name in ("known.tsv", "truth.tsv"))
    learn = {peer.__name__: peer for peer in (diffusion, propagation, gcn)}[sys.argv[1]](read_adjacency(nodes), known)
    start = time.perf_counter()
    labels = learn()
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "accuracy": float(np.mean((labels == truth)[known < 0]))}))


if __name__ == "__main__":
    main()
