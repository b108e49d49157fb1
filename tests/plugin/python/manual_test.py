"""The manual's Python runs, and prints what it shows."""

import doctest
import os
import re
import shutil

import pytest
from conftest import ROOT, in_new_python


@pytest.fixture(autouse=True)
def examples(in_a_directory):
    shutil.copytree(ROOT / "examples", "examples")
    os.mkdir("build")


def test_the_readme():
    pytest.importorskip("pandas")
    [code] = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    assert re.search(r"grace +chess", in_new_python(code))


def test_the_guide():
    for name in ("duckdb", "networkx", "polars", "torch_geometric"):
        pytest.importorskip(name)
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/guide/python.md").read_text(), re.DOTALL)
    page = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "python.md", None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS).run(page)
    assert failed == 0 and tried > 20
