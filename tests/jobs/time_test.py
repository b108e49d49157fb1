"""Labels and questions as of a time, which must see nothing later."""

import ctypes
import os
import re
import unittest
from collections import Counter
from pathlib import Path

import numpy as np
from bank import Aggregates, Tables, date, make_bank, number, received, split
from support import roc_auc

ACCOUNTS, DAYS, DELAY = 60, 200, 10
DUCKDB = Path(os.environ["TVGRAPH"]).with_name("libduckdb.so")


def select(statements):
    """The number in the first row and column of each statement's result, by DuckDB's C interface."""
    library = ctypes.CDLL(str(DUCKDB))
    library.duckdb_value_double.restype = ctypes.c_double
    library.duckdb_value_is_null.restype = ctypes.c_bool
    library.duckdb_result_error.restype = ctypes.c_char_p
    database, connection, first = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_uint64(0)
    library.duckdb_open(None, ctypes.byref(database))
    library.duckdb_connect(database, ctypes.byref(connection))
    numbers = []
    for statement in statements:
        result = (ctypes.c_uint64 * 6)()  # a duckdb_result
        if library.duckdb_query(connection, statement.encode(), result) != 0:
            raise ValueError(library.duckdb_result_error(result))
        is_null = library.duckdb_value_is_null(result, first, first)
        numbers.append(np.nan if is_null else library.duckdb_value_double(result, first, first))
        library.duckdb_destroy_result(result)
    library.duckdb_disconnect(ctypes.byref(connection))
    library.duckdb_close(ctypes.byref(database))
    return numbers


def is_bad(bank, account, day):
    """By what it has received in the last 30 days, and by how much its devices have been used."""
    logins = [row for row in bank["login"] if row["at"] <= day]
    uses = Counter(row["device"] for row in logins)
    busiest = max((uses[row["device"]] for row in logins if row["account"] == account), default=0)
    return received(bank, account, day - 30, day) > 60 or busiest > 4


class Timed(Tables):
    def verdicts(self, bank, last=DAYS, each=3):
        days = [(n, int(day)) for n in range(ACCOUNTS) for day in self.random.permutation(range(40, last))[:each]]
        return [(n, day, "bad" if is_bad(bank, n, day) else "good") for n, day in days]

    def learn(self, db, labels, flags="", spell=date):
        self.write("labels.csv", "account,at,label", [(n, spell(day), label) for n, day, label in labels])
        return self.summary(f"learn {db} --labels labels.csv --time-column at {flags}")

    def ask(self, questions, spell=date):
        self.write("asked.csv", "account,at", [(n, spell(day)) for n, day, *_ in questions])
        return " --nodes asked.csv --time-column at"


class Future(Timed):
    def future(self, cut):
        """Rows after the cut, the first of them on the very next day, with new accounts and new devices."""
        bank = make_bank(self.random, ACCOUNTS + 20, 60)
        bank["account"] = bank["account"][ACCOUNTS:]
        for table, rows in bank.items():
            for row in rows:
                row["at"] = cut + 1 + (0 if table == "account" else (row["at"] - 10) // 5)
        return bank

    def test_appending_later_rows_changes_nothing_as_of_an_earlier_time(self):
        for seed in range(3):
            with self.subTest(seed=seed):
                self.random = np.random.default_rng(seed)
                cut = int(self.random.integers(100, DAYS))
                bank = make_bank(self.random, ACCOUNTS, cut + 1)
                self.out("ingest db --replace " + self.save_bank("past", bank))
                self.learn("db", self.verdicts(bank, cut))
                asked = self.ask([(n, day) for n in range(ACCOUNTS) for day in (self.random.integers(10, cut), cut)])
                earlier = ["predict db --scores" + asked, f"explain db account:{seed + 1} --at {date(cut)}"]
                later = f"predict db --scores account:1 account:2 --at {date(cut + 12)}"
                *before, before_later = map(self.out, (*earlier, later))
                for hop in ("over payer of payment", "over device of login", "of its boss", "known cases"):
                    self.assertIn(hop, before[1])
                schema = self.save_bank("future", self.future(cut))
                self.assertEqual(self.out(f"{earlier[0]} {schema}"), before[0])
                self.out("ingest db --append " + schema)
                self.assertEqual(list(map(self.out, earlier)), before)
                self.assertNotEqual(self.out(later), before_later)

    def test_a_row_after_the_label_that_gives_it_away_is_not_used(self):
        bank = make_bank(self.random, 160)
        labels = [(n, int(self.random.integers(20, DAYS)), "bad" if n % 2 else "good") for n in range(160)]
        del bank["payment"][200:], bank["login"][100:]
        for n, day, _ in labels[1::2]:
            bank["payment"].append(dict(payer=n, payee=0, at=day + 1, amount=999, kind="refund"))
            bank["login"].append(dict(account=n, device="auditor", at=day + 1))
        self.out("ingest db " + self.save_bank("bank", bank))
        self.assertLess(self.learn("db", labels)["estimates"]["roc_auc"]["value"], 0.68)
        a_day_late = [(n, day + 1, label) for n, day, label in labels]
        self.assertGreater(self.learn("db", a_day_late)["estimates"]["roc_auc"]["value"], 0.97)

    def test_the_labels_of_others_count_only_once_they_are_known(self):
        """Six accounts share each device and its label, and are judged on six days in a row."""
        kinds, starts = self.random.choice(["bad", "good"], 40), self.random.integers(10, DAYS, size=40)
        logins = [dict(account=n, device=n // 6, at=0) for n in range(240)]
        labels = [(n, int(starts[n // 6]) + n % 6, kinds[n // 6]) for n in range(240)]
        self.out("ingest db " + self.save_bank("bank", {"login": logins}))
        self.assertGreater(self.learn("db", labels)["estimates"]["roc_auc"]["value"], 0.9)
        self.assertLess(self.learn("db", labels, "--label-delay 6d")["estimates"]["roc_auc"]["value"], 0.7)

    def test_a_node_s_own_past_labels_are_evidence_and_its_later_ones_are_not(self):
        bad = self.random.random(ACCOUNTS) < 0.5
        logins = [dict(account=n, device=n, at=0) for n in range(ACCOUNTS)]
        labels = [(n, day, "bad" if bad[n] else "good") for n in range(ACCOUNTS) for day in range(20, 100, 20)]
        self.out("ingest db " + self.save_bank("bank", {"login": logins}))
        self.assertEqual(self.learn("db", labels)["seeds"], len(labels))
        for day, wanted in ((19, 0.5), (20, 0.5), (21, 1), (150, 1)):
            scores = self.scores("predict db" + self.ask([(n, day) for n in range(ACCOUNTS)]))
            self.assertEqual(roc_auc(np.array(list(scores.values())), bad), wanted, day)


class Bank(Timed):
    def setUp(self):
        super().setUp()
        self.bank, self.labels, self.learned = self.once(self.prepare)

    def prepare(self):
        bank = make_bank(self.random, ACCOUNTS, DAYS)
        labels = self.verdicts(bank, each=6)
        self.out("ingest db " + self.save_bank("bank", bank))
        learned = self.learn("db", labels, f"--label-delay {DELAY}d")
        self.assertEqual(self.warnings, [])
        self.out("export db --format model --output bank.model")
        return bank, labels, learned

    def edge_cases(self):
        """Questions on the day of a payment, the day before, and the day on which it leaves a window of 30."""
        rows = [row for row in self.bank["payment"] if 60 < row["at"] < 160]
        return [(row["payee"], row["at"] + days) for row, days in zip(rows, (0, -1, 30, 29))]

    def test_explained_values_agree_with_numpy_at_every_hop(self):
        days = {n: day for n, day, _ in self.labels}
        paid = [row for row in self.bank["payment"] if row["at"] < days[row["payer"]]]
        as_known = [(row["payee"], days[row["payer"]] + DELAY - early) for row, early in zip(paid, (0, 1, 0, 1))]
        checked = set()
        for account, day in self.edge_cases() + as_known:
            known = [label for label in self.labels if label[1] + DELAY <= day]
            values = self.values(f"db account:{account} --at {date(day)}")
            checked |= self.check_values(values, account, Aggregates(self.bank, day, known))
        for part in ("amount as payee, 30 days", "time since", "known cases", "over device", "of its boss", "trend"):
            self.assertIn(part, "\n".join(checked))

    @unittest.skipUnless(DUCKDB.exists(), "DuckDB's library is absent")
    def test_windows_agree_with_sql(self):
        formulas = {
            "count of payment": "count(*)",
            "sum of payment.amount": "coalesce(sum(amount), 0)",
            "mean of payment.amount": "avg(amount)",
            "greatest of payment.amount": "max(amount)",
            "deviation of payment.amount": "stddev_pop(amount)",
            "share of payment.kind = wire": "avg((kind = 'wire')::int)",
            "count of login": "count(*)",
            "distinct device of login": "count(DISTINCT device)",
        }
        cases = {}
        for account, day in self.edge_cases():
            for part, value in self.values(f"db account:{account} --at {date(day)}").items():
                found = re.fullmatch(r"(.*(payment|login).*) as (\w+)(?:, (\d+) days)?", part)
                if found and found[1] in formulas:
                    what, table, end, window = found.groups()
                    sql = f"SELECT {formulas[what]} FROM {table} WHERE {end} = {account} AND \"at\" <= '{date(day)}'"
                    cases[sql + (f" AND \"at\" > DATE '{date(day)}' - {window}" if window else "")] = number(value)
        self.assertGreater(sum("DATE" in sql for sql in cases), 20)
        loads = [f"CREATE TABLE {table} AS FROM '{self.here}/bank_{table}.csv'" for table in ("payment", "login")]
        np.testing.assert_allclose(list(cases.values()), select([*loads, *cases])[2:], rtol=2e-5)

    def test_changing_or_removing_later_rows_and_labels_changes_no_earlier_value(self):
        cut = 130
        past, _ = split(self.bank, lambda row: row["at"] <= cut)
        _, other = split(make_bank(self.random, ACCOUNTS, DAYS), lambda row: row["at"] <= cut)
        asked = " --model bank.model" + self.ask([(n, day) for n in range(ACCOUNTS) for day in (70, cut)])
        for db, bank in (("removed", past), ("changed", {table: past[table] + other[table] for table in past})):
            self.out(f"ingest {db} " + self.save_bank(db, bank))
            self.assert_close(self.scores(f"predict {db}" + asked), self.scores("predict db" + asked))
        labels = [label for label in self.labels if label[1] + DELAY <= cut]
        labels += [label for label in self.verdicts(bank, each=6) if label[1] + DELAY > cut]
        self.learn("changed", labels, f"--label-delay {DELAY}d")
        for account in (1, 2):
            ours, theirs = (self.values(f"{db} account:{account} --at {date(cut)}") for db in ("db", "changed"))
            # A rate is drawn towards a prior, which is fitted with the model.
            parts = [part for part in ours if part in theirs and not part.startswith("rate of")]
            self.assertIn("known", "\n".join(parts))
            self.assertEqual({part: ours[part] for part in parts}, {part: theirs[part] for part in parts})

    def test_one_node_may_be_asked_about_at_many_times_in_any_order(self):
        days = self.random.permutation(range(40, DAYS)).tolist()
        rows = self.table("predict db --scores" + self.ask([(7, day) for day in days]))
        self.assertEqual([row["time"] for row in rows], list(map(date, days)))
        truth = np.array([is_bad(self.bank, 7, day) for day in days])
        self.assertGreater(roc_auc(np.array([float(row["score:bad"]) for row in rows]), truth), 0.85)
        for row in rows[:3]:
            (alone,) = self.table(f"predict db account:7 --scores --at {row['time']}")
            self.assertEqual(alone["score:bad"], row["score:bad"])

    def test_rows_may_come_in_any_order_and_late(self):
        def shuffled(rows):
            return [rows[i] for i in self.random.permutation(len(rows))]

        payments = shuffled(self.bank["payment"])
        self.out("ingest late " + self.save_bank("first", self.bank | {"payment": payments[:150]}))
        self.out("ingest late --append " + self.save_bank("second", {"payment": payments[150:]}))
        self.learn("late", shuffled(self.labels), f"--label-delay {DELAY}d")
        asked = self.ask([(n, day + 1) for n, day, _ in self.labels])
        self.assert_close(self.scores("predict late" + asked), self.scores("predict db" + asked))
        self.out("ingest mixed " + self.save_bank("mixed", {name: shuffled(rows) for name, rows in self.bank.items()}))
        self.assert_close(*(self.scores(f"predict {db} --model bank.model" + asked) for db in ("mixed", "db")))

    def test_a_moment_is_the_same_with_or_without_a_clock_or_a_zone(self):
        def spell(day):
            today, eve = date(day), date(day - 1)
            forms = [today, f"{today} 00:00:00", f"{today}T00:00Z", f"{today}T05:30:00+05:30", f"{eve}T16:00:00-0800"]
            return forms[self.random.integers(len(forms))]

        self.out("ingest zones " + self.save_bank("zones", self.bank, spell))
        wanted = self.scores("predict db --model bank.model" + self.ask(self.labels))
        self.assert_close(self.scores("predict zones --model bank.model" + self.ask(self.labels, spell)), wanted)

    def test_times_may_be_before_1970_or_plain_numbers(self):
        for spell in (lambda day: str(np.datetime64("1969-08-01") + day), lambda day: day - 150.5):
            self.out("ingest other --replace " + self.save_bank("other", self.bank, spell))
            learned = self.learn("other", self.labels, spell=spell)
            self.assertEqual(learned["backtest"][-1]["last_time"], str(spell(max(day for _, day, _ in self.labels))))
            self.assertGreater(learned["estimates"]["roc_auc"]["value"], 0.85)
            for account, day in ((3, 90), (4, 170)):
                values = self.values(f"other account:{account} --at={spell(day)}")
                checked = self.check_values(values, account, Aggregates(self.bank, day))
                self.assertRegex("\n".join(checked), r"amount as payee, (last \d+|\d+ days)")

    def test_the_backtest_scores_the_later_labels_period_by_period(self):
        periods, held_out = self.learned["backtest"], self.table("query db --held-out")
        self.assertGreater(len(periods), 1)
        for period, following in zip(periods, periods[1:]):
            self.assertLess(period["last_time"], following["first_time"])
        later = [(f"account:{n}", date(day), k) for n, day, k in self.labels if date(day) >= periods[0]["first_time"]]
        self.assertCountEqual([(row["node"], row["time"], row["truth"]) for row in held_out], later)
        self.assertLess(len(later), 0.75 * len(self.labels))
        for period in periods:
            rows = [row for row in held_out if period["first_time"] <= row["time"] <= period["last_time"]]
            self.assertEqual(period["seeds"], len(rows))
            right = np.mean([row["label"] == row["truth"] for row in rows])
            self.assertAlmostEqual(period["estimates"]["accuracy"]["value"], right)


class Faults(Timed):
    def setUp(self):
        super().setUp()
        self.bank = {"account": [dict(id=n, at=10, age=20 + n, boss=(n + 1) % 8) for n in range(8)]}
        self.labels = [(n, 20 + n, "bad" if n % 2 else "good") for n in range(8)]
        self.out("ingest db " + self.save_bank("bank", self.bank))

    def test_a_time_that_is_unreadable_or_of_another_kind_is_refused_at_its_line(self):
        for time, saying in (("soon", '"soon"'), ("2021-02-30", '"2021-02-30"'), ("17", "among dates"), ("", "empty")):
            logins = [dict(account=1, device="d", at=at) for at in (date(30), date(31), time)]
            words = "ingest db --append " + self.save_bank("new", {"login": logins}, str)
            self.refused(words, 1, saying)
            self.refused(words, 1, "new_login.csv:4")
            labels = [(1, date(30), "bad"), (2, date(31), "good"), (3, time, "bad")]
            self.write("labels.csv", "account,at,label", labels)
            self.refused("learn db --labels labels.csv --time-column at", 1, "labels.csv:4")

    def test_numbers_do_not_mix_with_stored_dates(self):
        schema = self.save_bank("new", {"login": [dict(account=1, device="d", at=30)]}, str)
        self.refused("ingest db --append " + schema, 1, "numbers")
        self.write("labels.csv", "account,at,label", self.labels)
        self.refused("learn db --labels labels.csv --time-column at", 1, "numbers")
        self.learn("db", self.labels)
        self.refused("predict db --all --at 30", 2, "times are dates")
        self.refused("predict db --all --at soon", 2, '"soon"')
        self.refused("predict db" + self.ask([(1, 30)], str), 1, "dates")

    def test_labels_earlier_than_their_nodes_are_counted_in_a_warning(self):
        self.learn("db", [*self.labels, (3, 9, "bad"), (4, 2, "good"), (5, 10, "bad")])
        (warning,) = [line for line in self.warnings if "earlier" in line]
        self.assertRegex(warning, '2 labels.*"account:[34]"')

    def test_labels_with_no_time_on_dated_rows_are_warned_of(self):
        self.write("plain.csv", "account,label", [(n, label) for n, _, label in self.labels])
        for flags, count in (("", 1), (f" --at {date(30)}", 0)):
            self.out("learn db --labels plain.csv" + flags)
            self.assertEqual(sum("give the labels away" in line for line in self.warnings), count)


if __name__ == "__main__":
    unittest.main()
