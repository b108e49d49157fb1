"""From scores to decisions: why a node has its score, where to cut, which result is better, and what has moved."""

import unittest

import numpy as np
from bank import Tables, date, make_bank, received
from scipy import stats
from support import average_precision, roc_auc

try:
    from sklearn.metrics import precision_recall_curve
except ImportError:
    precision_recall_curve = None

NODES, SEEDS = 240, 120
# Takes up what a stored score has beyond the kept model's. With it any parts add up, so some cases must do without.
REST = "the graph farther away"


def log_odds(row, name=None):
    scores = {key.removeprefix("score:"): float(value) for key, value in row.items() if key.startswith("score:")}
    own = scores.pop(name or max(scores, key=scores.get))
    return np.log(own / max(scores.values()))


def logit(row, name):
    return np.log(float(row["score:" + name]) / (1 - float(row["score:" + name])))


class Contributions(Tables):
    def setUp(self):
        super().setUp()
        self.classes = self.random.integers(3, size=NODES)
        self.link(self.classes, 3, self.loyal(0.5))
        self.x = (self.classes + self.random.normal(scale=0.8, size=NODES)).round(2)
        self.write("rows.csv", "id,x,noise", zip(range(NODES), self.x, self.random.normal(size=NODES).round(2)))

    def learn(self, labels, flags="", graph="edges.csv --features rows.csv"):
        self.seed(labels, SEEDS)
        self.out("ingest db " + graph)
        self.out("learn db --labels seeds.csv " + flags)

    def add_up(self, total, nodes=(200, 201), flags="", explaining="", stored=False):
        """Returns the parts of the last node."""
        for row in self.table(f"predict db {' '.join(map(str, nodes))} {flags}"):
            parts = self.table(f"explain db {row['node']} {flags.replace('--scores', '')} {explaining}")
            amounts = {part["part"]: float(part["contribution"]) for part in parts}
            self.assertEqual(len(amounts), len(parts))
            self.assertAlmostEqual(sum(amounts.values()), total(row), delta=2e-3, msg=parts)
            del amounts["base"]
            sizes = np.abs(list(amounts.values())).tolist()
            self.assertEqual(sizes, sorted(sizes, reverse=True))
            self.assertTrue(stored or REST not in amounts, parts)
        return {part["part"]: part for part in parts}

    def all_add_up(self, total, nodes=(200, 201), flags="--scores", explaining=""):
        """By the exported model, and as stored."""
        self.out("export db --format model --output db.model")
        self.add_up(total, nodes, flags + " --model db.model", explaining)
        return self.add_up(total, nodes[-1:], flags, explaining, stored=True)

    def test_two_classes_by_features_alone(self):
        self.learn(np.where(self.classes > 0, "high", "low"), graph="--features rows.csv --neighbours 0")
        greatest = SEEDS + np.argmax(self.x[SEEDS:])
        parts = self.all_add_up(log_odds, (200, greatest))
        self.assertEqual((next(iter(parts)), float(parts["x"]["value"])), ("x", self.x[greatest]))
        self.assertGreater(float(parts["x"]["contribution"]), 1)
        self.all_add_up(lambda row: log_odds(row, "low"), [greatest], explaining="--class low")
        self.assertEqual(self.table("explain db")[0]["part"], "x")

    def test_no_part_is_of_the_graph_where_there_is_none(self):
        self.learn(np.where(self.classes > 0, "high", "low"), graph="--features rows.csv --neighbours 0")
        self.assertNotIn(REST, self.values("db 200"))

    def test_several_classes_of_stored_and_unstored_nodes(self):
        self.learn(self.classes)
        self.all_add_up(log_odds)
        self.all_add_up(lambda row: log_odds(row, "0"), [200], explaining="--class 0")
        self.assertEqual(len(self.add_up(log_odds, [200], "--scores", "--first 1", stored=True)), 3)
        self.write("more.csv", "source,target", [("new", 3), ("new", 200), ("newer", "new")])
        self.write("more_rows.csv", "id,x,noise", [("newer", 0, 1), ("new", 2.25, 0)])
        parts = self.add_up(log_odds, ("newer", "new"), "--scores --edges more.csv --features more_rows.csv")
        self.assertEqual(parts["x"]["value"], "2.25")

    def test_real_values(self):
        self.learn((10 * self.classes + 3 * self.x + 100.5).round(2))
        self.all_add_up(lambda row: float(row["label"]), flags="")

    def test_several_labels(self):
        self.learn([f"t{k}|t{(k + 1) % 3}" for k in self.classes], "--task multilabel")
        for name in ("t0", "t2"):
            self.all_add_up(lambda row, name=name: logit(row, name), [200], explaining="--class " + name)

    def test_positives_only(self):
        self.write("known.csv", "node", [[node] for node in np.flatnonzero(self.classes[:SEEDS] == 2)])
        self.out("ingest db edges.csv --features rows.csv")
        self.out("learn db --labels known.csv")
        self.all_add_up(lambda row: logit(row, "positive"))

    def test_edges_alone(self):
        self.learn(self.classes, graph="edges.csv")
        self.add_up(log_odds, flags="--scores", stored=True)
        self.write("more.csv", "source,target", [("new", node) for node in np.flatnonzero(self.classes == 2)[:3]])
        parts = self.add_up(log_odds, ["new"], "--scores --edges more.csv")
        self.assertRegex(parts["labels nearby"]["value"], '3 seeds of "2" at 1 step')

    def test_relations_with_and_without_times(self):
        bank = make_bank(self.random, 70)
        schema = self.save_bank("bank", bank)
        new = {"account": [dict(id=70, at=20, age=33, boss=1)], "payment": [bank["payment"][0] | {"payee": 70}]}
        shown = self.save_bank("new", new)
        days = self.random.integers(100, 200, size=60).tolist()
        labels = ["bad" if received(bank, n, last=day) > 170 else "good" for n, day in enumerate(days)]
        self.write("dated.csv", "account,at,label", zip(range(60), map(date, days), labels))
        self.write("plain.csv", "account,label", enumerate(labels))
        self.out("ingest db " + schema)
        for learning, asking in (("plain.csv", ""), ("dated.csv --time-column at", f"--at {date(150)}")):
            self.out("learn db --labels " + learning)
            parts = self.add_up(log_odds, ("account:65", "account:66"), "--scores " + asking, stored=not asking)
            self.assertIn("sum of payment.amount as payee", parts)
            self.add_up(log_odds, ["account:70"], f"--scores {asking} {shown}")


class Results(Tables):
    """Two results from the same seeds: "default" sees the features, and "edges" does not."""

    def setUp(self):
        super().setUp()
        self.bad = self.once(self.prepare)

    def prepare(self):
        bad = self.random.random(300) < 0.3
        self.link(bad, 3, self.loyal(0.4))
        self.write("rows.csv", "id,x", enumerate((1.5 * bad + self.random.normal(size=300)).round(2)))
        self.seed(np.where(bad, "bad", "good"), SEEDS)
        self.out("ingest db edges.csv --features rows.csv")
        self.out("learn db --labels seeds.csv")
        self.out("learn db --labels seeds.csv --name edges --no-features")
        return bad

    def held_out(self, name="default"):
        """The score of "bad" and the truth, by rising node."""
        rows = sorted(self.table(f"query db --held-out --scores --name {name}"), key=lambda row: int(row["node"]))
        self.assertEqual([row["truth"] == "bad" for row in rows], self.bad[:SEEDS].tolist())
        return np.array([row["score:bad"] for row in rows], np.float32), self.bad[:SEEDS]

    def others(self, name="default"):
        return self.by_node(f"query db --all --scores --name {name}", "score:bad", np.float32)[SEEDS:], self.bad[SEEDS:]

    def thresholds(self):
        for flags, (scores, truth) in (("", self.held_out()), (" --truth truth.csv", self.others())):
            rows = self.summary("evaluate db --class bad --thresholds" + flags)["thresholds"]
            self.assertGreater(len(rows), 10)
            self.assertEqual(rows[-1]["flagged"], len(scores))
            yield from ((row, scores, truth) for row in rows)

    def test_thresholds_agree_with_counting(self):
        for row, scores, truth in self.thresholds():
            flagged = scores >= np.float32(row["threshold"])
            np.testing.assert_allclose(
                [row["flagged"], row["precision"], row["recall"]],
                [flagged.sum(), truth[flagged].mean(), flagged[truth].mean()],
            )

    @unittest.skipUnless(precision_recall_curve, "scikit-learn is absent")
    def test_thresholds_agree_with_scikit_learn(self):
        for row, scores, truth in self.thresholds():
            precision, recall, cuts = precision_recall_curve(truth, scores)
            at = np.searchsorted(cuts, np.float32(row["threshold"]))
            np.testing.assert_allclose([row["precision"], row["recall"]], [precision[at], recall[at]])

    def assert_measures(self, found, scores, truth):
        self.assertEqual(found["nodes"], len(scores))
        np.testing.assert_allclose(
            [found["accuracy"], found["average_precision"]["bad"], found["roc_auc"]["bad"]],
            [np.mean((scores > 0.5) == truth), average_precision(scores, truth), roc_auc(scores, truth)],
        )

    def test_with_no_truth_the_held_out_seeds_are_scored(self):
        found = self.summary("evaluate db")
        self.assert_measures(found, *self.held_out())
        self.assertTrue(found["held_out"])
        self.assertAlmostEqual(found["accuracy"], self.summary("evaluate db --truth truth.csv")["accuracy"], delta=0.1)

    def test_a_list_of_nodes_limits_scoring_ranking_and_suggestions(self):
        listed = range(0, 300, 3)
        self.write("listed.csv", "node", [[node] for node in listed])
        for flags, (scores, truth) in (("", self.held_out()), (" --truth truth.csv", self.others())):
            self.assert_measures(self.summary("evaluate db --nodes listed.csv" + flags), scores[::3], truth[::3])
        ranking = [row for row in self.table("query db --class bad") if int(row["node"]) in listed]
        limited = self.table("query db --class bad --first 20 --nodes listed.csv")
        self.assertEqual([row["node"] for row in limited], [row["node"] for row in ranking[:20]])
        for flags, wanted in (("", False), (" --nodes listed.csv", True)):
            nodes = {int(row["node"]) for row in self.table("suggest db --count 15" + flags)}
            self.assertEqual((len(nodes), nodes <= set(listed[SEEDS // 3 :])), (15, wanted))

    def test_a_difference_has_the_paired_interval(self):
        for flags, scored in (("", self.held_out), (" --truth truth.csv", self.others)):
            (ours, truth), (theirs, _) = scored(), scored("edges")
            found = self.summary("evaluate db --against edges --class bad" + flags)["differences"]
            gains = ((ours > 0.5) == truth).astype(int) - ((theirs > 0.5) == truth)
            wanted = gains.mean(), *stats.t.interval(0.9, len(gains) - 1, gains.mean(), stats.sem(gains))
            np.testing.assert_allclose([found["accuracy"][key] for key in ("value", "low", "high")], wanted, atol=1e-5)

            def gain(ours, theirs, truth):
                return roc_auc(ours, truth > 0) - roc_auc(theirs, truth > 0)

            area = found["roc_auc"]
            self.assertAlmostEqual(area["value"], gain(ours, theirs, truth))
            resampled = stats.bootstrap(
                (ours, theirs, truth), gain, paired=True, vectorized=False, n_resamples=500, random_state=self.random
            )
            self.assertAlmostEqual((area["high"] - area["low"]) / (2 * 1.645 * resampled.standard_error), 1, delta=0.15)

    def test_about_ten_of_100_pairs_that_are_equally_good_are_called_different(self):
        """Against labels that are tossed for, any two results are equally good."""
        different = {"accuracy": 0, "roc_auc": 0}
        for _ in range(100):
            self.write("tossed.csv", "node,label", zip(range(SEEDS, 220), self.random.choice(["bad", "good"], 100)))
            found = self.summary("evaluate db --against edges --truth tossed.csv")["differences"]
            for metric in different:
                different[metric] += not found[metric]["low"] <= 0 <= found[metric]["high"]
        for count in different.values():
            self.assertTrue(stats.binom.ppf(0.01, 100, 0.1) <= count <= stats.binom.ppf(0.99, 100, 0.1), different)


class Drift(Tables):
    def setUp(self):
        super().setUp()
        self.once(self.prepare)
        self.random = np.random.default_rng(2)
        self.new = self.people(1000, 120)

    def people(self, first, count):
        return {
            "id": list(range(first, first + count)),
            "age": self.random.integers(18, 80, size=count).tolist(),
            "spend": self.random.lognormal(3, 1, size=count).round(2).tolist(),
            "plan": self.random.choice(["basic", "plus", "pro"], count).tolist(),
        }

    def features(self, columns):
        self.write("rows.csv", ",".join(columns), zip(*columns.values()))
        return " --features rows.csv"

    def prepare(self):
        old = self.people(0, 300)
        risk = np.array(old["age"]) / 20 + np.log(old["spend"]) + 2 * (np.array(old["plan"]) == "pro")
        self.seed(np.where(risk > 6, "bad", "good"), 200)
        self.out("ingest db --neighbours 0" + self.features(old))
        self.out("learn db --labels seeds.csv")

    def warned(self):
        """The warnings about the new rows when they are only shown, and when they are stored."""
        self.assertEqual(len(self.table("predict db" + self.features(self.new))), 120)
        shown = self.warnings
        self.out("ingest db --append --features rows.csv")
        on_storing = self.warnings
        self.write("asked.csv", "node", [[node] for node in self.new["id"]])
        self.out("predict db --nodes asked.csv")
        return shown, on_storing + self.warnings

    def assert_warned_once(self, pattern):
        for warnings in self.warned():
            self.assertEqual(len(warnings), 1, warnings)
            self.assertRegex(warnings[0], pattern)

    def moved(self):
        moved = self.summary("info db")["results"][0]["moved"]
        self.assertEqual(self.out("info db").count("moved"), len(moved))
        return {each["column"]: each["rows"] for each in moved}

    def test_rows_like_the_old_give_no_warning(self):
        self.assertEqual((*self.warned(), self.moved()), ([], [], {}))

    def test_a_shifted_column_is_reported_and_the_others_are_not(self):
        self.new["age"][:45] = [365 * age for age in self.new["age"][:45]]
        self.assert_warned_once('45 of 120 rows.*"age"')
        self.assertEqual(self.moved(), {"age": 120})

    def test_a_shift_within_the_old_range_is_shown_by_info(self):
        self.new["age"] = self.random.integers(50, 80, size=120).tolist()
        self.assertEqual((*self.warned(), self.moved()), ([], [], {"age": 120}))

    def test_an_unseen_category_is_counted(self):
        self.new["plan"][:40] = ["gold"] * 40
        self.assert_warned_once('40 of 120 rows.*"plan".*"gold"')
        self.assertEqual(self.moved(), {"plan": 120})

    def test_a_missing_column_is_named_once(self):
        del self.new["spend"]
        self.assert_warned_once('"spend"')
        self.assertEqual(self.moved(), {"spend": 120})


if __name__ == "__main__":
    unittest.main()
