"""usage: networkx_harmonic.py EDGES SEEDS

Prints a label for each node, from NetworkX's harmonic function at its defaults: the peer of `tvgraph run`.
"""

import sys
from pathlib import Path

import networkx
from networkx.algorithms import node_classification


def main() -> None:
    graph = networkx.read_edgelist(sys.argv[1], data=False)
    for row in Path(sys.argv[2]).read_text().splitlines()[1:]:
        node, label = row.split("\t")
        graph.nodes[node]["label"] = label
    labels = node_classification.harmonic_function(graph)
    sys.stdout.writelines(f"{node}\t{label}\n" for node, label in zip(graph, labels))


if __name__ == "__main__":
    main()
