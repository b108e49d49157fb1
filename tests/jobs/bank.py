"""A small made-up bank, and what each aggregate of it should be, worked out from its name."""

import json
import re
import shutil
import tempfile
import unittest
from pathlib import Path

import numpy as np
from support import Job

COLUMNS = {"account": "id,at,age,boss", "payment": "payer,payee,at,amount,kind", "login": "account,device,at"}
LINKS = {
    "account": {"boss": "account"},
    "payment": {"payer": "account", "payee": "account"},
    "login": {"account": "account", "device": "device"},
}


def date(day):
    return str(np.datetime64("2021-01-01") + day)


def make_bank(random, accounts=80, days=200):
    """The rows of each table. Times are whole days, so that many fall on a question's day or a window's first."""

    def anyone():
        return int(random.integers(accounts))

    def day():
        return int(random.integers(10, days))

    def amount():
        return int(random.integers(4, 400)) / 4

    return {
        "account": [
            dict(id=n, at=int(random.integers(10)), age=int(random.integers(18, 80)), boss=anyone() if n % 3 else None)
            for n in range(accounts)
        ],
        "payment": [
            dict(payer=payer, payee=payee, at=day(), amount=amount(), kind=str(random.choice(["card", "wire"])))
            for payer, payee in (random.choice(accounts, 2, replace=False).tolist() for _ in range(5 * accounts))
        ],
        "login": [
            dict(account=anyone(), device=f"d{random.integers(accounts // 2)}", at=day()) for _ in range(2 * accounts)
        ],
    }


def received(bank, account, first=-np.inf, last=np.inf):
    return sum(row["amount"] for row in bank["payment"] if row["payee"] == account and first < row["at"] <= last)


def split(bank, is_first):
    return [{name: [row for row in rows if is_first(row) == side] for name, rows in bank.items()} for side in (1, 0)]


def mean(values):
    return np.mean(values) if len(values) else np.nan


class Aggregates:
    """As of a day. `labels` has the account, the day and the label of each that is known by then."""

    def __init__(self, bank, day=None, labels=()):
        self.day = day
        self.rows = {}
        for table, rows in bank.items():
            for row in rows:
                for end in (*LINKS[table], "id"):
                    if day is None or row["at"] <= day:
                        self.rows.setdefault((table, end, row.get(end)), []).append(row)
        self.labels = {account: label for account, _, label in sorted(labels)}

    def of(self, node, name):
        """NaN where there is no value. Raises NotImplementedError for a name that it does not know."""
        inner, _, last = name.rpartition(", ")
        if last == "of its boss":
            bosses = [row["boss"] for row in self.rows.get(("account", "id", node), []) if row["boss"] is not None]
            return self.over(bosses, inner, mean)
        if step := re.fullmatch(r"(mean|greatest) over (?:(\w+) of )?(\w+) as (\w+)", last):
            how, to, table, end = step.groups()
            others = [row[to or "id"] for row in self.rows.get((table, end, node), [])]
            return self.over(others, inner, mean if how == "mean" else lambda values: max(values, default=np.nan))
        if window := re.fullmatch(r"(?:last )?(\d+)(?: days?)?", last):
            return self.statistic(node, inner, int(window[1]))
        return self.statistic(node, name, None)

    def over(self, nodes, name, reduce):
        self.of(-1, name)  # an unknown name is unknown with no nodes too
        return reduce([value for value in (self.of(node, name) for node in nodes) if not np.isnan(value)])

    def statistic(self, node, name, window):
        if name in ("age", "account.age"):
            return mean([row["age"] for row in self.rows.get(("account", "id", node), [])])
        found = re.fullmatch(r"(.+?) (?:(\w+) of )??(account|payment|login)(?:\.(\w+)(?: = (\w+))?)? as (\w+)", name)
        if not found:
            raise NotImplementedError(name)
        what, other, table, column, category, end = found.groups()
        rows = self.rows.get((table, end, node), [])
        recent = [row for row in rows if window is None or row["at"] > self.day - window]
        times = sorted({row.get("at") for row in rows})

        def values(some):
            return [float(row[column] == category) if category else row[column] for row in some]

        def labels():
            return [self.labels[row[other or "id"]] for row in rows if row[other or "id"] in self.labels]

        of_column = {
            "sum of": lambda: sum(values(recent)),
            "count of": lambda: sum(values(recent)),
            "mean of": lambda: mean(values(recent)),
            "share of": lambda: mean(values(recent)),
            "least of": lambda: min(values(recent), default=np.nan),
            "greatest of": lambda: max(values(recent), default=np.nan),
            "deviation of": lambda: np.std(values(recent)) if recent else np.nan,
            "last of": lambda: mean(values(row for row in rows if row["at"] == times[-1])),
            "trend of": lambda: mean(values(recent)) - mean(values(rows)),
        }
        of_rows = {
            "count of": lambda: len(recent),
            "share of": lambda: len(recent) / len(rows) if rows else np.nan,
            "distinct": lambda: len({row["at" if other == "times" else other] for row in recent}),
            "time since the first of": lambda: self.day - times[0] if rows else np.nan,
            "time since the last of": lambda: self.day - times[-1] if rows else np.nan,
            "mean gap between": lambda: mean(np.diff(times)),
        }
        if self.labels:
            of_rows["known labels among"] = lambda: len(labels())
            of_rows["known cases of label bad among"] = lambda: labels().count("bad")
            of_rows["known cases of label good among"] = lambda: labels().count("good")
        if what == "time since the":
            what = f"{what} {other} of"
        known = of_column if column else of_rows
        if what not in known:
            raise NotImplementedError(name)
        return known[what]()


def number(value):
    return np.nan if value == "none" else float(value.removesuffix(" days").removesuffix(" day"))


class Tables(Job):
    kept = {}

    def schema(self, name, **tables):
        (self.here / f"{name}.json").write_text(json.dumps({"tables": tables}))
        return f"--schema {name}.json"

    def save_bank(self, name, bank, spell=date):
        """With no `spell`, the times are left out."""
        tables = {}
        for table, rows in bank.items():
            columns = [column for column in COLUMNS[table].split(",") if spell or column != "at"]
            cells = [[spell(row[column]) if column == "at" else row[column] for column in columns] for row in rows]
            if rows:
                self.write(f"{name}_{table}.csv", ",".join(columns), cells)
                tables[table] = {"file": f"{name}_{table}.csv", "links": LINKS[table]}
                tables[table] |= ({"time": "at"} if spell else {}) | ({"key": "id"} if table == "account" else {})
        return self.schema(name, **tables)

    def once(self, make):
        """Gives this test the files that make() writes, and what it returns, though only the first test runs it."""
        if make.__qualname__ not in self.kept:
            directory = tempfile.TemporaryDirectory()
            unittest.addModuleCleanup(directory.cleanup)
            self.kept[make.__qualname__] = make(), shutil.copytree(self.here, Path(directory.name) / "kept")
        else:
            shutil.copytree(self.kept[make.__qualname__][1], self.here, dirs_exist_ok=True)
        return self.kept[make.__qualname__][0]

    def scores(self, words):
        """The score of the class "bad" for each node, or each node and time."""
        rows = self.table(words + " --scores")
        return {(row["node"], row.get("time")): float(row["score:bad"]) for row in rows}

    def assert_close(self, ours, theirs, tolerance=1e-5):
        self.assertEqual(ours.keys(), theirs.keys())
        np.testing.assert_allclose(list(ours.values()), [theirs[key] for key in ours], atol=tolerance)

    def values(self, words):
        return {row["part"]: row["value"] for row in self.table("explain " + words)}

    def check_values(self, values, account, aggregates):
        """Returns the parts that it could check."""
        checked, wrong = set(), []
        for part, value in values.items():
            try:
                wanted = aggregates.of(account, part)
            except NotImplementedError:
                continue
            checked.add(part)
            if not np.isclose(number(value), wanted, rtol=1e-3 if "day" in value else 2e-5, atol=1e-4, equal_nan=True):
                wrong.append(f"{part} of account {account} is {value}, not {wanted}")
        self.assertFalse(wrong, "\n".join(wrong[:8]))
        return checked
