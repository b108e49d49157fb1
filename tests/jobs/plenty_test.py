"""What is done differently where the seeds are many, on the bank that `generate` makes and on a plain table."""

import json
import unittest

import numpy as np
import pandas as pd
from support import Job, average_precision

TIMED = "--time-column decided_at"


class Plenty(Job):
    def test_a_bank_keeps_the_columns_that_count_and_gives_one_result_on_any_threads(self):
        self.out("generate bank --accounts 45000 --output bank --json")
        payments = pd.read_csv(self.here / "bank/payments.csv", parse_dates=["paid_at"])
        opened = pd.read_csv(self.here / "bank/accounts.csv", index_col="id").opened.map(pd.Timestamp)
        self.assertEqual(json.loads(self.said), {"lines": len(payments)})
        for end in ("payer", "payee"):
            self.assertTrue((payments.paid_at.to_numpy() >= opened[payments[end]].to_numpy()).all())
        self.refused("generate bank --accounts 100 --output bank", 2, "new or empty")

        self.out("ingest db --schema bank/schema.json")
        rows = []
        for threads in (1, 2):
            summary = self.summary(f"learn db --labels bank/verdicts.csv {TIMED} --threads {threads}")
            rows.append(self.table(f"predict db --nodes bank/truth.csv {TIMED} --scores"))
        self.assertEqual(rows[0], rows[1])
        truth = pd.read_csv(self.here / "bank/truth.csv").verdict.to_numpy() == "fraud"
        precision = average_precision(np.array([float(row["score:fraud"]) for row in rows[0]]), truth)
        self.assertGreater(precision, 0.65)
        self.assertAlmostEqual(summary["estimates"]["average_precision"]["value"], precision, delta=0.1)

        parts = [row["part"] for row in self.table("explain db")]
        self.assertLess(len(parts), 60)
        self.assertTrue(any("payment.amount as payee" in part for part in parts[:3]), parts)
        self.assertTrue(any("login as device" in part for part in parts[:8]), parts)
        self.assertEqual(parts[-1], "region")

    def run_on(self, rows, labels):
        self.seed(labels.astype(int), 13000)
        self.out(f"run --labels seeds.csv {self.save(rows)} --output labels.csv")
        found = pd.read_csv(self.here / "labels.csv").sort_values("node").label.to_numpy()
        return np.mean((found == labels)[13000:])

    def test_run_joins_the_nearest_rows_only_where_they_help(self):
        rows = self.random.normal(size=(25000, 3))
        labels = rows[:, 0] + np.abs(rows[:, 1]) + self.random.normal(0, 0.3, len(rows)) > 0.8
        best = np.mean((rows[:, 0] + np.abs(rows[:, 1]) > 0.8) == labels)
        self.assertGreater(self.run_on(rows, labels), best - 0.012)
        self.assertIn("not joined to their nearest", self.said)

        self.assertGreater(self.run_on(rows, np.sin(4 * rows.sum(1)) * np.sin(4 * (rows[:, 0] - rows[:, 1])) > 0), 0.8)
        self.assertIn("each row is joined to its nearest", self.said)


if __name__ == "__main__":
    unittest.main()
