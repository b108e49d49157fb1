"""The peer of tables.py, on the bank in this directory: columns written by hand in DuckDB, and LightGBM on those.

Prints the seconds from the files to the scores, and their average precision.
"""

import json
import time

import duckdb
from lightgbm import LGBMClassifier
from sklearn.metrics import average_precision_score

SIDE = """SELECT account, count(*) AS {0}_count, sum(amount) AS {0}_sum, avg(amount) AS {0}_mean, max(amount) AS {0}_max
    FROM asked JOIN payment ON {0} = account AND paid_at <= decided_at GROUP BY account"""
COLUMNS = f"""
    WITH payment AS MATERIALIZED (FROM 'bank/payments.csv'), login AS (FROM 'bank/logins.csv'),
    asked AS (SELECT *, true AS known FROM 'bank/verdicts.csv' UNION ALL SELECT *, false FROM 'bank/truth.csv'),
    paid AS ({SIDE.format("payer")}), received AS ({SIDE.format("payee")}),
    users AS (SELECT *, rank() OVER (PARTITION BY device ORDER BY "at") AS users FROM login),
    shared AS (SELECT account, count(*) AS devices, max(users) AS users FROM asked JOIN users USING (account)
        WHERE "at" <= decided_at GROUP BY account)
    SELECT COLUMNS('pay|known|age|devices|users'), verified::int AS verified, verdict = 'fraud' AS fraud,
        payer_sum / payee_sum AS passed
    FROM asked JOIN 'bank/accounts.csv' ON id = account
        LEFT JOIN paid USING (account) LEFT JOIN received USING (account) LEFT JOIN shared USING (account)"""


def main() -> None:
    start = time.perf_counter()
    rows = duckdb.sql(COLUMNS).df()
    known, fraud = rows.pop("known"), rows.pop("fraud")
    rows = rows.astype(float)
    model = LGBMClassifier(n_estimators=300, learning_rate=0.05, verbose=-1).fit(rows[known], fraud[known])
    scores = model.predict(rows[~known], raw_score=True)
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "precision": average_precision_score(fraud[~known], scores)}))


if __name__ == "__main__":
    main()
