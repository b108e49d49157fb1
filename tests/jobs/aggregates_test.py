"""Every column that a model can see of related rows, against pandas, SciPy and DuckDB."""

import ctypes
import io
import itertools
import json
import os
import subprocess
import unittest
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from support import Job

BUILD = Path(os.environ["TVGRAPH"]).parent
STATISTICS = [
    *("count", "share", "distinct_ends", "distinct_times", "since_first", "since_last", "mean_gap", "overdue"),
    *("sum", "mean", "least", "greatest", "deviation", "last", "trend"),
    *("labelled_ends", "label_sum", "label_mean", "time"),
]
DELAY = 5  # of labels, in print_aggregates
ACCOUNTS = 25
ROOMY, TIGHT = (1 << 28, 2), (4096, 1)  # bytes and threads


def aggregate(statistic, rows="payment payee", column="- -", other="-", window=0, path=()):
    steps = " ".join(f"{step} {STATISTICS.index(reduce)}" for step, reduce in path)
    return f"aggregate {STATISTICS.index(statistic)} {rows} {column} {other} {window} {steps}"


def of_rows(rows, labels, node, time):
    """The aggregates of the payments to a node, by their requests."""
    rows = rows[(rows.payee == node) & (rows.time <= time)]
    recent = rows[rows.time > time - 20]
    times = rows.time.drop_duplicates().sort_values()
    gap = times.diff().mean()
    latest = labels[labels.time + DELAY <= time].sort_values("time").groupby("node").value.last()
    known = rows.payer[rows.payer != node].map(latest).dropna()
    own = labels[(labels.node == node) & (labels.time + DELAY <= time)].sort_values("time").value
    amount = {"column": "amount -"}
    return {
        aggregate("count"): len(rows),
        aggregate("count", window=20): len(recent),
        aggregate("share", window=20): len(recent) / len(rows) if len(rows) else np.nan,
        aggregate("distinct_ends", other="payer"): rows.payer.nunique(),
        aggregate("distinct_times"): len(times),
        aggregate("since_first"): time - times.min(),
        aggregate("since_last"): time - times.max(),
        aggregate("mean_gap"): gap,
        aggregate("overdue"): (time - times.max()) / gap,
        aggregate("sum", **amount): rows.amount.sum(),
        aggregate("sum", **amount, window=20): recent.amount.sum(),
        aggregate("mean", **amount): rows.amount.mean(),
        aggregate("mean", **amount, window=20): recent.amount.mean(),
        aggregate("least", **amount): rows.amount.min(),
        aggregate("greatest", **amount): rows.amount.max(),
        aggregate("deviation", **amount): rows.amount.std(ddof=0),
        aggregate("last", **amount): rows.amount[rows.time == times.max()].mean(),
        aggregate("trend", **amount, window=20): recent.amount.mean() - rows.amount.mean(),
        aggregate("mean", column="kind card"): (rows.kind == "card").mean(),
        aggregate("labelled_ends", other="payer"): len(known),
        aggregate("label_sum", other="payer"): known.sum(),
        aggregate("label_mean", other="payer"): known.sum() / (len(known) + 1),
        aggregate("last", rows="- -"): own.iloc[-1] if len(own) else np.nan,
        aggregate("time"): time,
    }


class Aggregates(Job):
    def payments(self, count, first=-50, last=50):
        draw = self.random
        return pd.DataFrame(
            {
                "payer": draw.integers(ACCOUNTS, size=count),
                "payee": draw.integers(ACCOUNTS, size=count),
                "time": draw.integers(first, last, size=count),
                "amount": np.where(draw.random(count) < 0.1, np.nan, draw.normal(10, 30, count).round(2)),
                "kind": draw.choice(["card", "wire", "cash"], count),
            }
        )

    def labels(self, count, first=-50, last=50):
        draw = self.random
        rows = {"node": draw.integers(ACCOUNTS, size=count), "time": draw.integers(first, last, size=count)}
        return pd.DataFrame({**rows, "value": draw.integers(-8, 8, count) / 4}).drop_duplicates(["node", "time"])

    def ingest(self, payments):
        self.write("account.csv", "id,age", [(i, 20 + i % 7) for i in range(ACCOUNTS)])
        payments.to_csv(self.here / "payment.csv", index=False)
        payment = {"file": "payment.csv", "time": "time", "links": {"payer": "account", "payee": "account"}}
        tables = {"account": {"file": "account.csv", "key": "id"}, "payment": payment}
        (self.here / "schema.json").write_text(json.dumps({"tables": tables}))
        self.out("ingest db --schema schema.json --replace")

    def printed(self, lines, limits, index):
        command = [BUILD / "tests/print_aggregates", self.here / "db", *map(str, limits)]
        done = subprocess.run(command, input="\n".join(lines), capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        text = io.StringIO(done.stdout.replace("account:", ""))
        return pd.read_csv(text, sep="\t", header=None, index_col=index).sort_index().to_numpy()

    def answers(self, requests, labels, questions, limits=ROOMY):
        lines = [f"label account:{node} {time} {value}" for node, time, value in labels.itertuples(index=False)]
        lines += [f"question account:{node} {time}" for node, time in questions]
        return self.printed([*lines, *requests], limits, [0, 1])

    def test_each_statistic_agrees_with_pandas_in_any_memory(self):
        payments, labels = self.payments(300), self.labels(60)
        self.ingest(payments)
        questions = list(itertools.product(range(0, ACCOUNTS, 2), [-60, -40, -7, 0, 31, 70]))
        expected = pd.DataFrame([of_rows(payments, labels, *question) for question in questions])
        self.assertEqual({int(request.split()[1]) for request in expected}, set(range(len(STATISTICS))))
        found = self.answers(expected.columns, labels, questions)
        np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1e-4)
        np.testing.assert_array_equal(self.answers(expected.columns, labels, questions, TIGHT), found)

    def sql(self, query):
        if not (BUILD / "libduckdb.so").exists():
            self.skipTest("this build has no DuckDB")
        duckdb = ctypes.CDLL(BUILD / "libduckdb.so")
        database, connection = ctypes.c_void_p(), ctypes.c_void_p()
        self.assertEqual(duckdb.duckdb_open(None, ctypes.byref(database)), 0)
        self.addCleanup(duckdb.duckdb_close, ctypes.byref(database))
        duckdb.duckdb_connect(database, ctypes.byref(connection))
        self.addCleanup(duckdb.duckdb_disconnect, ctypes.byref(connection))
        script = f"CREATE TABLE payment AS FROM '{self.here}/payment.csv'; COPY ({query}) TO '{self.here}/sql.csv'"
        self.assertEqual(duckdb.duckdb_query(connection, script.encode(), None), 0)
        return pd.read_csv(self.here / "sql.csv").to_numpy()

    def test_windows_and_paths_agree_with_sql(self):
        self.ingest(self.payments(150))
        expected = self.sql(f"""
            WITH own AS (
              SELECT node, t, count(time) AS n, coalesce(sum(amount) FILTER (time > t - 20), 0) AS recent,
                     avg(amount) AS mean, t - max(time) AS idle, count(DISTINCT payer) AS payers
              FROM range({ACCOUNTS}) a(node) CROSS JOIN range(-45, 60, 15) b(t)
              LEFT JOIN payment ON payee = node AND time <= t GROUP BY node, t),
            near AS (
              SELECT payer AS node, t, avg(recent) AS recent, max(n) AS most
              FROM payment JOIN own ON node = payee AND time <= t GROUP BY payer, t),
            far AS (
              SELECT payer AS node, t, avg(recent) AS recent
              FROM payment JOIN near ON node = payee AND time <= t GROUP BY payer, t)
            SELECT n, own.recent, mean, idle, payers, near.recent, most, far.recent
            FROM own LEFT JOIN near USING (node, t) LEFT JOIN far USING (node, t) ORDER BY node, t""")
        recent = {"column": "amount -", "window": 20}
        step = "payment payer payee"
        requests = [
            aggregate("count"),
            aggregate("sum", **recent),
            aggregate("mean", column="amount -"),
            aggregate("since_last"),
            aggregate("distinct_ends", other="payer"),
            aggregate("sum", **recent, path=[(step, "mean")]),
            aggregate("count", path=[(step, "greatest")]),
            aggregate("sum", **recent, path=[(step, "mean")] * 2),
        ]
        questions = list(itertools.product(range(ACCOUNTS), range(-45, 60, 15)))
        for limits in (ROOMY, TIGHT):
            found = self.answers(requests, self.labels(0), questions, limits)
            np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1e-4)

    def test_no_later_row_or_label_changes_any_column(self):
        paths = ["", " payment payer payee 9", " payment payee payer 11 payment payer payee 9"]
        for _ in range(5):
            now = int(self.random.integers(-20, 30))
            past = self.payments(int(self.random.integers(100, 900)), last=now + 1)
            known = self.labels(50, last=now + 1 - DELAY)
            requests = [request + path for request in of_rows(past, known, 0, now) for path in paths]
            questions = list(itertools.product(range(ACCOUNTS), [now - 9, now]))
            seen = []
            for count in (0, 40, 400):
                future = self.payments(2 * count, first=now + 1)
                self.ingest(pd.concat([future[:count], past, future[count:]]))
                labels = pd.concat([known, self.labels(count, first=now + 1 - DELAY)])
                seen.append(self.answers(requests, labels, questions))
            self.assertLess(np.isnan(seen[0]).mean(), 0.5)
            for later in seen[1:]:
                np.testing.assert_allclose(later, seen[0], rtol=1e-4, atol=1e-4)  # later rows renumber the nodes

    def test_gathers_agree_with_scipy_in_any_memory(self):
        nodes = 300
        ends = np.column_stack([np.tile(np.arange(nodes), 4), self.random.integers(nodes, size=4 * nodes)])
        ends = ends[ends[:, 0] != ends[:, 1]]
        weights, kinds = self.random.integers(1, 9, len(ends)), self.random.choice(["cites", "likes"], len(ends))
        self.write("edges.csv", "source,target,weight,kind", zip(*ends.T, weights, kinds))
        values = np.sin(np.arange(nodes)[:, None] + np.arange(40))
        for flag, kind in itertools.product(["--directed", "--undirected"], ["cites", "likes"]):
            self.out(f"ingest db edges.csv --edge-type kind --replace {flag}")
            matrix = sparse.csr_matrix((weights[kinds == kind], tuple(ends[kinds == kind].T)), shape=(nodes, nodes))
            views = {"source target": matrix, "target source": matrix.T}
            for hop, view in (views if flag == "--directed" else {"source target": matrix + matrix.T}).items():
                found = self.printed([f"gather {kind} {hop}"], ROOMY, 0)
                np.testing.assert_allclose(found, view @ values / np.maximum(view.sum(axis=1), 1), atol=1e-5)
                np.testing.assert_array_equal(self.printed([f"gather {kind} {hop}"], TIGHT, 0), found)


if __name__ == "__main__":
    unittest.main()
