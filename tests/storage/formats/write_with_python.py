"""Writes one small graph, its labels and its features in the forms that Python's libraries have, into folders here."""

import json
import os
import sys
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse


def write_frame(frame, folder, blanks=True):
    os.mkdir(folder)
    for index in (True, False):
        stem = f"{folder}/{'indexed' if index else 'plain'}"
        frame.to_csv(f"{stem}.csv", index=index)
        frame.to_csv(f"{stem}.tsv.gz", index=index, sep="\t")
        frame.to_csv(f"{stem}.csv.zip", index=index, quoting=1)
        frame.to_csv(f"{stem}-german.csv", index=index, sep=";", decimal=",", encoding="utf-8-sig")
        if blanks:
            frame.to_csv(f"{stem}-blanks.txt", index=index, sep=" ", index_label="index")
        frame.to_excel(f"{stem}.xlsx", index=index)
    frame.to_excel(f"{folder}/offset.xlsx", index=False, startrow=2, startcol=1)
    frame.set_axis(range(70, 10, -10)[: len(frame)]).to_csv(f"{folder}/filtered.csv")
    frame.reset_index().to_csv(f"{folder}/reset.csv", index=False)
    frame.set_index(frame.columns[0]).to_csv(f"{folder}/keyed.csv")
    pd.read_csv(f"{folder}/indexed.csv").to_csv(f"{folder}/twice.csv")


def write_edges():
    frame = pd.DataFrame({"source": [0, 0, 1, 2, 3], "target": [1, 2, 2, 3, 4], "weight": [1.5, 2, 3, 4, 5]})
    write_frame(frame, "edges")
    frame.to_csv("edges/bare.csv", index=False, header=False)
    frame.set_index(["source", "target"]).to_csv("edges/grouped.csv")
    frame.rename(columns={"source": "from_id", "target": "to_id"}).to_csv("edges/renamed.csv")
    frame.to_json("edges/records.json", orient="records")
    frame.to_json("edges/lines.jsonl", orient="records", lines=True)
    with pd.ExcelWriter("edges/sheets.xlsx") as book:
        frame.head(1).to_excel(book, sheet_name="notes")
        frame.to_excel(book, sheet_name="Edges")
    graph = nx.from_pandas_edgelist(frame, edge_attr="weight", create_using=nx.DiGraph)
    for name, delimiter in {"blanks": " ", "commas": ",", "tabs": "\t"}.items():
        nx.write_edgelist(graph, f"edges/{name}.edgelist", delimiter=delimiter)
    with open("edges/node-link.json", "w") as file:
        json.dump(nx.node_link_data(graph), file, indent=1)
    square = nx.to_pandas_adjacency(graph)
    square.to_csv("edges/square.csv")
    square.to_csv("edges/square-plain.csv", index=False)
    square.to_excel("edges/square.xlsx")
    np.save("edges/square.npy", np.asfortranarray(square))
    np.save("edges/list.npy", frame.to_numpy())
    sparse = scipy.sparse.csr_matrix(square)
    for layout in ("csr", "csc", "coo"):
        scipy.sparse.save_npz(f"edges/{layout}.npz", sparse.asformat(layout), compressed=layout != "csc")
    np.savez(
        "edges/benchmark.npz",
        labels=np.zeros(5),
        adj_data=sparse.data,
        adj_indices=sparse.indices,
        adj_indptr=sparse.indptr,
        adj_shape=sparse.shape,
    )

    os.mkdir("pairs")
    ends = frame[["source", "target"]]
    np.save("pairs/edge_index.npy", np.ascontiguousarray(ends.T))
    np.savez("pairs/arrays.npz", edges=ends.to_numpy(), node_labels=np.zeros(5))
    pd.DataFrame(ends.to_numpy()).to_csv("pairs/nameless.csv")
    nx.write_adjlist(graph, "pairs/adjacency.txt")
    # A zip written to a pipe gives its members' sizes only after them.
    for method in (zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        with open(f"pairs/{method}.zip", "wb") as file:
            pipe = type("Pipe", (), {"write": lambda _, data: file.write(data), "flush": lambda _: None})()
            with zipfile.ZipFile(pipe, "w", method) as archive:
                archive.writestr("README.txt", "PK\x07\x08 and more")
                archive.writestr("données/arêtes.csv", ends.to_csv(index=False))


def write_labels():
    frame = pd.DataFrame({"account": [0, 1, 2], "segment": ["red", None, 'Zoë, "J"']})
    write_frame(frame, "labels")
    frame.to_csv("labels/bare.csv", index=False, header=False)
    frame.segment.to_csv("labels/series.csv")
    frame.segment.rename(None).to_csv("labels/nameless.csv")
    frame.set_axis(["id", "label"], axis=1).to_json("labels/lines.jsonl", orient="records", lines=True)
    np.save("labels/words.npy", frame.segment.fillna("").to_numpy(dtype=str))


def write_features():
    write_frame(
        pd.DataFrame(
            {
                "user_id": ["a", "b", "c"],
                "age": [31.5, None, 2],
                "member": [True, False, True],
                "city": ["Oslo", "Rome", None],
            }
        ),
        "table",
        blanks=False,  # which cannot show its empty cells
    )
    os.mkdir("matrix")
    matrix = np.array([[1, 0, 2], [0, 0, 0], [0, 3, 100], [4, 0, 0]])
    for kind in ("<f8", ">f4", "<f2", "i1", "<u2", ">i8"):
        np.save(f"matrix/{kind[-2:]}.npy", matrix.astype(kind))
    np.save("matrix/columns.npy", np.asfortranarray(matrix))
    np.save("matrix/images.npy", matrix.reshape(4, 1, 3))
    np.savez_compressed("matrix/one.npz", matrix)
    np.savez("matrix/several.npz", x=matrix, y=np.zeros(4))
    for layout in ("csr", "csc", "coo"):
        scipy.sparse.save_npz(f"matrix/{layout}.npz", scipy.sparse.coo_matrix(matrix).asformat(layout))
    scipy.io.mmwrite("matrix/dense.mtx", matrix)
    scipy.io.mmwrite("matrix/sparse.mtx", scipy.sparse.coo_matrix(matrix))
    np.savetxt("savetxt.txt", matrix)
    pd.DataFrame(matrix).to_csv("nameless.csv", index=False)
    np.save("objects.npy", np.array([{}, None]))
    scipy.sparse.save_npz("diagonals.npz", scipy.sparse.eye(3))


{"edges": write_edges, "labels": write_labels, "features": write_features}[sys.argv[1]]()
