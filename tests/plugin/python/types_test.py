"""A type that a source declares is believed, and ids and labels come back as they went in."""

import decimal
import json
import uuid
from pathlib import Path

import numpy as np
import pytest
import tvgraph
from conftest import KNOWN, PAIRS, PROGRAM, SPLIT, call, cli
from stored_features import stored_features

pa, pq, pd = map(pytest.importorskip, ["pyarrow", "pyarrow.parquet", "pandas"])
needs_duckdb = pytest.mark.skipif(not PROGRAM.with_name("libduckdb.so").exists(), reason="DuckDB's library is absent")


def stored(features, **options):
    tvgraph.Store("features.db").ingest(features=features, neighbours=0, replace=True, **options)
    return stored_features(PROGRAM, "features.db")


def column(values, **options):
    rows = stored(pa.table({"id": range(len(values)), "x": values}), **options)
    return [rows.get(str(node), {}) for node in range(len(values))]


def edges_of(ids, kind=None):
    return pa.table(
        {"source": pa.array([ids[a] for a, _ in PAIRS], kind), "target": pa.array([ids[b] for _, b in PAIRS], kind)}
    )


def test_categories_of_numbers_are_categories():
    frame = pd.DataFrame({"id": [0, 1], "x": pd.Categorical([10115, 80331])})
    expected = {"0": {"x=10115": 1}, "1": {"x=80331": 1}}
    assert stored(frame) == expected
    mixed = frame.assign(y=pd.Series([1, "2"], dtype=object), t=pd.to_timedelta([90, None], unit="s"))
    assert stored(mixed) == {"0": expected["0"] | {"y": 1, "t": 90}, "1": expected["1"] | {"y": 2, "t": None}}


@needs_duckdb
def test_parquet_keeps_what_only_its_metadata_says():
    frame = pd.DataFrame(
        {"rank": [2, 0, 1], "x": pd.Categorical(["7", "8", "7"])}, pd.RangeIndex(10, 16, 2, name="who")
    )
    frame.to_parquet("f.parquet")
    expected = {"10": {"rank": 2, "x=7": 1}, "12": {"x=8": 1}, "14": {"rank": 1, "x=7": 1}}
    assert stored("f.parquet") == stored(pa.Table.from_pandas(frame)) == expected
    with pytest.raises(tvgraph.InputError, match="the index is lost"):
        stored(pa.Table.from_pandas(frame).slice(1))


def test_text_is_numbers_unless_that_would_lose_something():
    assert column(["1.5", "2"]) == [{"x": 1.5}, {"x": 2}]
    assert column(["01.5", "2"]) == [{"x=01.5": 1}, {"x=2": 1}]
    with pytest.warns(tvgraph.TvgraphWarning, match="nearly the same"):
        assert column(["250.1", "250.10"]) == [{"x=250.1": 1}, {"x=250.10": 1}]
    with pytest.warns(tvgraph.TvgraphWarning, match="nearly the same"):
        assert set(tvgraph.learn(PAIRS, {0: "250.1", 5: "250.10"}).to_dict().values()) == {"250.1", "250.10"}
    assert tvgraph.learn(PAIRS, {0: "0.5", 5: "1.5"}).summary["task"] == "regress"
    for known in ({0: "0.5", 5: "01.5"}, pd.Series({0: 0.5, 5: 1.5}, dtype="category")):
        assert tvgraph.learn(PAIRS, known).to_dict() == {node: known[0 if node < 3 else 5] for node in range(6)}
    with pytest.warns(tvgraph.TvgraphWarning, match="unlabelled"):
        assert tvgraph.learn(PAIRS, {0: "None", 5: "1"}).to_dict()[1] == "None"


def test_a_decimal_mark_is_no_business_of_typed_numbers():
    assert column([1.234, 2.5], decimal="comma") == [{"x": 1.234}, {"x": 2.5}]
    assert tvgraph.learn(PAIRS, {0: 1.234, 5: 2.5}, decimal="comma").to_dict()[0] == pytest.approx(1.234)


@pytest.mark.parametrize("kind", [pa.decimal128(30, 3), pa.decimal256(70, 3)])
def test_decimals_are_exact_as_ids_and_numbers_as_features(kind):
    ids = [decimal.Decimal(f"{sign}12345678901234567890123.00{i}") for i, sign in enumerate("+-+-+-")]
    assert tvgraph.learn(edges_of(ids, kind), {str(ids[0]): "red", str(ids[5]): "blue"}).to_dict() == {
        str(ids[node]): label for node, label in SPLIT.items()
    }
    assert column(pa.array([decimal.Decimal("-0.125"), decimal.Decimal(7)], kind)) == [{"x": -0.125}, {"x": 7}]


def test_large_ids_and_uuids_come_back_with_their_types():
    large = [2**64 - 1 - i for i in range(6)]
    uuids = [uuid.UUID(int=i << 100 | 0xAB) for i in range(6)]
    for ids, edges in ((large, edges_of(large, pa.uint64())), (uuids, edges_of([u.bytes for u in uuids], pa.uuid()))):
        known = {ids[node]: label for node, label in KNOWN.items()}
        assert tvgraph.learn(edges, known).to_dict() == {ids[node]: label for node, label in SPLIT.items()}


@pytest.mark.parametrize(("kind", "first"), [(np.float64, 2**53), (np.float32, 2**24)])
def test_floats_that_cannot_hold_their_ids_get_a_warning(kind, first):
    edges = (first + 2 * np.array(PAIRS)).astype(kind)
    with pytest.warns(tvgraph.TvgraphWarning, match="lost the last digits"):
        tvgraph.Store().ingest(pa.table(list(edges.T), ["source", "target"]))
    np.save("edges.npy", edges)
    assert "lost the last digits" in call("ingest", "a.db", "edges.npy").stderr
    np.savetxt("edges.csv", 1e17 + 1e3 * np.array(PAIRS), "%.15g", ",")
    assert "lost its last digits" in call("ingest", "b.db", "edges.csv").stderr


def test_runs_json_and_nested_lists_are_read():
    runs = pytest.importorskip("pyarrow.compute").run_end_encode(pa.array([5, 5, 7, 7, 7, None, 9])).slice(1)
    assert column(runs) == [{"x": value} for value in (5, 7, 7, 7, None, 9)]
    assert column(pa.array(['"a b"', "null", '"\\u00e9"'], pa.json_())) == [{"x=a b": 1}, {}, {"x=é": 1}]
    assert column([[[1.0, 2.0], [3.0, 4.0]]]) == [{f"matrix={i}": i + 1 for i in range(4)}]
    assert column([pa.MonthDayNano([12, 1, 10**9])]) == [{"x": pytest.approx(366.25 * 86400 + 1)}]


def test_an_option_may_name_one_element_of_a_list():
    table = pa.table({"id": [0], "x": [[1.0, 2.0, 3.0]], "y": [9]})
    assert sorted(stored(table, feature_columns=["x[2]", "y"])["0"].values()) == [3, 9]
    assert sorted(stored(table, ignore_columns="x[0]")["0"].values()) == [2, 3, 9]


def test_a_type_that_cannot_be_read_is_named():
    with pytest.raises(tvgraph.InputError, match='column "source" has the type struct'):
        tvgraph.Store().ingest(pa.table({"source": [{"a": 1}], "target": [1]}))
    with pytest.warns(tvgraph.TvgraphWarning, match='"x" has the type list of struct'):
        assert stored(pa.table({"id": [0], "x": [[{"a": 1}]], "y": [2]})) == {"0": {"y": 2}}


def test_an_empty_list_is_a_seed_with_no_label():
    result = tvgraph.learn(PAIRS, {0: [1, 2], 1: [2], 5: []}, task="multilabel")
    assert result.summary["seeds"] == 3
    assert result.to_pandas().set_index("node").status[5] == "seed"


def test_the_schema_and_its_options():
    people = pd.DataFrame({"id": [1, 2, 3], "zip": [10115, 80331, 10115], "age": [30, -1, 50]})
    options = {"column_type": {"zip": "category"}, "missing": [-1, "?"]}
    found = tvgraph.schema({"people": people, "knows": edges_of(range(6))}, **options)["tables"]
    assert (found["people"]["key"], found["people"]["types"]) == ("id", {"zip": "category", "age": "number"})
    assert found["knows"]["links"] == {"source": "people", "target": "people"}
    assert stored(people, **options)["2"] == {"zip=80331": 1, "age": None}


def write_parts(**parts):
    for path, table in parts.items():
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        pq.write_table(pa.table(table), path)


@needs_duckdb
def test_parts_keep_their_own_types_and_columns():
    large = 2**60 + 1
    write_parts(
        **{
            "x=above/t/land=a%20b/0123456789abcdef0123456789abcdef-0.parquet": {"id": [large], "x": [1]},
            "x=above/t/land=__HIVE_DEFAULT_PARTITION__/data.parquet": {"y": ["red"], "x": [0.5], "id": [2.0]},
        }
    )
    assert stored("x=above/t") == {str(large): {"x": 1, "land=a b": 1}, "2": {"x": 0.5, "y=red": 1}}


@needs_duckdb
def test_a_wide_file_is_read_in_groups_of_columns():
    values = np.random.default_rng(1).integers(1, 100, (5000, 70))
    pq.write_table(pa.table({"id": range(5000)} | {f"c{i}": values[:, i] for i in range(70)}), "wide.parquet")
    rows = stored("wide.parquet", memory="128M")
    assert np.array_equal([[rows[str(node)][f"c{i}"] for i in range(70)] for node in range(5000)], values)


@needs_duckdb
def test_a_lake_gives_no_deleted_row():
    write_parts(**{f"t/day=1/part {i}.parquet": {"source": [i], "target": [9]} for i in range(3)})
    Path("t/_delta_log").mkdir()

    def commit(version, *actions):
        Path(f"t/_delta_log/{version:020}.json").write_text("".join(json.dumps(each) + "\n" for each in actions))

    commit(0, {"add": {"path": "day=1/part%200.parquet"}}, {"add": {"path": "day=1/part%201.parquet"}})
    commit(1, {"remove": {"path": "day=1/part%200.parquet"}})
    for folder in ("t", "t/day=1/"):
        cli("ingest", "graph.db", folder, "--replace")
        assert sorted(cli("export", "graph.db", "--format", "tsv").split()[2:]) == ["1", "9"]
    commit(2, {"add": {"path": "day=1/part%201.parquet", "deletionVector": {"storageType": "u"}}})
    assert "deletion vectors" in call("ingest", "other.db", "t").stderr
    Path(f"t/_delta_log/{0:020}.json").unlink()
    assert "lacks some commits" in call("ingest", "other.db", "t").stderr
    write_parts(**{"ice/data/0.parquet": {"source": [1], "target": [2]}, "ice/metadata/v1.metadata.json": {}})
    assert all("Iceberg" in call("ingest", "other.db", folder).stderr for folder in ("ice", "ice/data"))


@pytest.mark.parametrize("source", ["stream", pytest.param("parquet", marks=needs_duckdb)])
def test_long_runs_of_numbers_are_the_edges_that_their_text_is(source):
    random = np.random.default_rng(3)
    rows = 40_000
    frame = pd.DataFrame(
        {
            "source": pd.array(random.integers(-50, 3000, rows), "Int16"),
            "target": random.integers(3000, size=rows) ** 5,
            "weight": random.integers(1, 9, rows).astype(np.float32) / 4,
        }
    )
    frame.loc[20_007, "weight"] = -1
    frame.loc[30_007, "source"] = None
    frame.iloc[7:].to_csv("edges.csv", index=False)
    edges = pa.Table.from_pandas(frame, preserve_index=False).slice(7)
    if source == "parquet":
        pq.write_table(edges, "edges.parquet")
        edges = "edges.parquet"
    with pytest.raises(tvgraph.InputError, match=r":20001: weight .-1. is negative"):
        tvgraph.Store("typed.db").ingest(edges)
    with pytest.warns(tvgraph.TvgraphWarning, match="skipped 2"):
        tvgraph.Store("typed.db").ingest(edges, skip_bad_lines=True)
    cli("ingest", "text.db", "edges.csv", "--skip-bad-lines")
    assert cli("export", "typed.db", "--format", "tsv") == cli("export", "text.db", "--format", "tsv")


@pytest.mark.parametrize("frequency", ["Q", "M", "D", "h"])
def test_periods_are_their_starts(frequency):
    periods = pd.period_range("1969-02", periods=900, freq=frequency)
    frame = pd.DataFrame({"id": range(900), "x": periods})
    assert stored(frame) == stored(frame.assign(x=periods.to_timestamp()))


def test_bins_are_categories():
    frame = pd.DataFrame({"id": ["a", "b"], "x": pd.cut([1, 7], [0, 5, 10])})
    assert stored(frame) == {"a": {"x=(0, 5]": 1}, "b": {"x=(5, 10]": 1}}
    assert frame.x[0] == pd.Interval(0, 5)


def test_a_frames_text_can_be_appended_to_it():
    frame = pd.DataFrame({"id": ["a", "b"], "x": pd.to_timedelta([999, 90_000], unit="s")})
    rows = stored(frame)
    frame.to_csv("rows.csv", index=False)
    tvgraph.Store("features.db").ingest(features="rows.csv", append=True)
    assert stored_features(PROGRAM, "features.db") == rows == {"a": {"x": 999}, "b": {"x": 90_000}}
