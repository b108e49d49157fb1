"""The source keeps to the layers of docs/internals/architecture.md, and the manual's links lead somewhere."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PUBLIC = ["include/"]
STORAGE = ["storage/", *PUBLIC]
ALGORITHMS = ["algorithms/", *STORAGE]
CORE = ["plugin/core/", *ALGORITHMS]

# What the files under each prefix may include, directly or through others. The first prefix that fits counts.
LAYERS = {
    "include/": PUBLIC,
    "storage/base/": ["storage/base/", *PUBLIC],
    "storage/": STORAGE,
    "algorithms/engine/": ["algorithms/engine/", *STORAGE],
    "algorithms/": ALGORITHMS,
    "plugin/core/": CORE,
    "plugin/cpp/": CORE,
    "plugin/c/": ["plugin/c/", *CORE],
    "plugin/host/": ["plugin/host/", "include/tvgraph/c_api.h"],
    "plugin/kuzu/": ["plugin/kuzu/", "plugin/host/", "include/tvgraph/c_api.h"],
    "plugin/postgres/": ["plugin/postgres/", "plugin/host/", "include/tvgraph/c_api.h"],
    "tools/cli/": ["tools/cli/", "tools/generate/command.h", "plugin/core/", *PUBLIC],
    "tools/": ["tools/", *CORE],
}


def sources():
    tops = ("include", "storage", "algorithms", "plugin", "tools")
    files = (path for top in tops for path in (ROOT / top).rglob("*"))
    return {
        str(path.relative_to(ROOT)): path.read_text()
        for path in files
        if path.suffix in (".h", ".cc", ".def") and "node_modules" not in path.parts
    }


def reached(name, files):
    seen, open_files = set(), [name]
    while open_files:
        for header in re.findall(r'^\s*#\s*include ["<](.+?)[">]', files[open_files.pop()], re.MULTILINE):
            header = header if header in files else "include/" + header
            if header in files and header not in seen:
                seen.add(header)
                open_files.append(header)
    return seen


def violations(files):
    found = []
    for name in files:
        allowed = next((tuple(layers) for prefix, layers in LAYERS.items() if name.startswith(prefix)), ())
        found += [
            f"{name} includes {header}" for header in sorted(reached(name, files)) if not header.startswith(allowed)
        ]
    return found


class Layers(unittest.TestCase):
    files = sources()

    def test_includes_run_one_way(self):
        self.assertGreater(len(self.files), 100)
        self.assertEqual(violations(self.files), [])

    def test_an_include_through_another_header_is_found(self):
        files = {
            "tools/cli/a.cc": '#include "plugin/core/b.h"',
            "plugin/core/b.h": "#include <storage/c.h>",
            "storage/c.h": "",
        }
        self.assertEqual(violations(files), ["tools/cli/a.cc includes storage/c.h"])

    def test_only_the_database_layer_includes_rocksdb(self):
        users = {name for name, text in self.files.items() if "#include <rocksdb/" in text}
        self.assertEqual({str(Path(name).parent) for name in users}, {"storage/db"})

    def test_no_message_below_the_front_ends_spells_a_flag(self):
        for name, text in self.files.items():
            if name.startswith(("storage/", "algorithms/", "plugin/core/")) and not re.search("/(report|plot)/", name):
                literals = re.findall(r'"(?:\\.|[^"\\\n])*"', re.sub(r"// .*", "", text))
                self.assertEqual([each for each in literals if re.search(r"(?<!iconv )--[a-z]", each)], [], name)

    def test_every_option_that_a_message_names_is_declared(self):
        declared = set(re.findall(r'\.name = "(\w+)"', self.files["plugin/core/options.cc"]))
        declared |= set(re.findall(r'\{"(\w+)", "', self.files["algorithms/learn_options.cc"]))
        named = {name for text in self.files.values() for name in re.findall(r'\b(?:either_)?option\("(\w+)"', text)}
        self.assertGreater(len(named), 20)
        self.assertEqual(named - declared, {"labels", "export_format"})  # arguments of `run` and `export`


class Manual(unittest.TestCase):
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]

    def test_links_lead_to_files_and_headings(self):
        for page in self.pages:
            for link in re.findall(r"\]\(([^) ]+)\)", re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)):
                if link.startswith("https://"):
                    continue
                path, _, anchor = link.partition("#")
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {link}")
                if anchor:
                    headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                    slugs = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
                    self.assertIn(anchor, slugs, page.name)

    def test_the_readme_lists_every_page(self):
        readme = self.pages[0].read_text()
        self.assertEqual([page.name for page in self.pages[1:] if f"({page.relative_to(ROOT)})" not in readme], [])


if __name__ == "__main__":
    unittest.main()
