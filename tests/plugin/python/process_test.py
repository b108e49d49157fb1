"""The package among the other things in a Python process."""

import importlib.util
import signal
import sys
import time

import pytest
import tvgraph
from conftest import KNOWN, PAIRS, in_new_python, start_python

# The second thread can count only while the job has let go of the GIL.
ENDLESS = """
import pathlib, sys, threading, time, tvgraph
store = tvgraph.Store("path.db", progress=True)
store.ingest([(i, i + 1) for i in range(20000)])

def count():
    for _ in range(40):
        time.sleep(0.05)
    print("counted", flush=True)

threading.Thread(target=count).start()
try:
    store.learn({0: "a", 20000: "b"}, method="lp", iterations=10**12)
except KeyboardInterrupt:
    print("interrupted", store.info()["nodes"])
"""


def test_a_job_lets_threads_run_shows_progress_and_stops_on_ctrl_c():
    process = start_python(ENDLESS)
    try:
        assert process.stdout.readline() == "counted\n"
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        printed, errors = process.communicate(timeout=60)
    finally:
        process.kill()
    assert printed == "interrupted 20001\n", errors
    assert "tvgraph: " in errors and " s)" in errors


def test_a_warning_points_at_the_caller_and_nothing_is_printed(capfd):
    with pytest.warns(tvgraph.TvgraphWarning, match="nobody") as heard:
        tvgraph.learn([(str(a), str(b)) for a, b in PAIRS], {"0": "red", "5": "blue", "nobody": "red"})
    assert heard[0].filename == __file__
    assert capfd.readouterr() == ("", "")


def test_only_numpy_is_imported():
    code = f"import sys, tvgraph; tvgraph.learn({PAIRS}, {KNOWN}).to_dict(); print(*sys.modules)"
    assert not {"pandas", "pyarrow", "scipy", "sklearn", "networkx"} & set(in_new_python(code).split())


@pytest.mark.parametrize("ours_first", [True, False])
def test_loads_before_and_after_other_native_libraries(ours_first):
    others = [name for name in ("pyarrow", "torch", "duckdb", "scipy.linalg") if importlib.util.find_spec(name)]
    ours = f"import tvgraph; print(tvgraph.learn({PAIRS}, {KNOWN}).to_dict()[4])"
    steps = [ours, f"import {', '.join(others)}"]
    assert in_new_python("; ".join(steps if ours_first else reversed(steps))) == "blue\n"


def test_the_package_runs_the_command():
    code = "import sys, runpy; sys.argv[1:] = ['--version']; runpy.run_module('tvgraph', run_name='__main__')"
    assert in_new_python(code).split()[:2] == ["tvgraph", tvgraph.__version__]


def test_data_frames_need_no_pyarrow():
    pytest.importorskip("pandas")
    code = f"""import sys; sys.modules["pyarrow"] = None
import pandas, tvgraph
edges = pandas.DataFrame({PAIRS}, columns=["source", "target"]).astype(str)
print(tvgraph.learn(edges, pandas.Series({{"0": 1, "5": 2}})).to_pandas().set_index("node").label["4"])"""
    assert in_new_python(code) == "2\n"


def test_no_python_runs_for_each_edge():
    np = pytest.importorskip("numpy")

    def calls(edges):
        count = 0

        def trace(frame, event, argument):
            nonlocal count
            count += "_job.py" not in frame.f_code.co_filename and "tvgraph" in frame.f_code.co_filename
            return trace

        pairs = np.column_stack([np.arange(edges), np.arange(edges) % 2]).astype(str)
        sys.settrace(trace)
        try:
            tvgraph.learn(pairs[2:], {"0": "a", "1": "b"}).to_dict()
        finally:
            sys.settrace(None)
        return count

    assert calls(20_000) < calls(20) + 1000


def test_a_forked_child_leaves_its_parents_store():
    code = f"""import os, pickle, tvgraph
result = tvgraph.learn({PAIRS}, {KNOWN})
model = pickle.loads(pickle.dumps(result.model))
if (child := os.fork()) == 0:
    result.store.close()
    del result, model
    os._exit(0)
os.waitpid(child, 0)
print(result.store.info()["nodes"], result.to_dict()[4], model.predict(nodes=4).to_dict()[4])"""
    assert in_new_python(code) == "6 blue blue\n"


def test_a_forked_child_can_work_and_end_as_usual():
    code = f"""import os, signal, sys, tvgraph
model = tvgraph.learn({PAIRS}, {KNOWN}).model
model.predict(nodes=4)
if (child := os.fork()) == 0:
    signal.alarm(60)
    own = tvgraph.learn({PAIRS}, {KNOWN})
    sys.exit(7 if own.to_dict()[4] == model.predict(nodes=4).to_dict()[4] == "blue" else 1)
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))"""
    assert in_new_python(code) == "7\n"


def test_a_child_that_is_forked_during_a_job_does_not_keep_its_lock(tmp_path):
    code = f"""import os, signal, time, pyarrow as pa, tvgraph
children = []
edges = pa.record_batch({{"source": [1, 2], "target": [2, 3]}})
def batches():
    if (child := os.fork()) == 0:
        time.sleep(60)
        os._exit(0)
    children.append(child)
    yield edges
store = tvgraph.Store({str(tmp_path / "g.db")!r})
try:
    store.ingest(pa.RecordBatchReader.from_batches(edges.schema, batches()))
    print(len(children), store.ingest([(3, 4)], append=True)["edges"])
finally:
    os.kill(children[0], signal.SIGKILL)"""
    pytest.importorskip("pyarrow")
    assert in_new_python(code) == "1 3\n"
