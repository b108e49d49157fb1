"""The manual's SQL runs as printed, and its reference is complete."""

import re
import subprocess

from support import ROOT, Case, server


class Manual(Case):
    def psql(self, database, script):
        words = [
            server().psql,
            "-XAtq",
            "-v",
            "ON_ERROR_STOP=1",
            "-h",
            server().home,
            "-p",
            "5432",
            "-U",
            "admin",
            database,
        ]
        done = subprocess.run(words, input=script, cwd=ROOT, text=True, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout.splitlines()

    def test_the_guide_runs_in_a_new_database(self):
        sections = (ROOT / "docs/guide/postgresql.md").read_text().split("\n## ")
        text = "".join(section for section in sections if not section.startswith("Apache AGE"))
        script = "".join(re.findall(r"```sql\n(.*?)```", text, re.S))
        self.db.rows("CREATE DATABASE guide")
        printed = self.psql("guide", script)
        self.assertIn("zoe|chess", printed)
        self.assertEqual(sum(bool(re.fullmatch(r"a\d+\|fraud\|0\.\d+", line)) for line in printed), 5)
        [risk] = self.psql("guide", "SELECT risk FROM payment WHERE risk IS NOT NULL")
        self.assertGreater(float(risk), 0.5)
        guesses = self.psql("guide", "SELECT name, guess FROM person")
        self.assertLessEqual({"bob|cycling", "grace|chess", "ivan|"}, set(guesses))

    def test_the_readmes_example_runs(self):
        script = "".join(re.findall(r"```sql\n(.*?)```", (ROOT / "README.md").read_text(), re.S))
        tables = """
            CREATE TABLE account (id int PRIMARY KEY, verdict text);
            CREATE TABLE payment (payee int REFERENCES account, amount numeric);
            INSERT INTO account SELECT id, CASE WHEN id < 80 THEN (ARRAY['sound', 'fraud'])[id % 2 + 1] END
                FROM generate_series(0, 199) id;
            INSERT INTO payment SELECT id, 10 + id % 7 + id % 2 * 500 FROM account;
            """
        self.db.rows("CREATE DATABASE readme")
        rows = [line.split("|") for line in self.psql("readme", tables + script)]
        self.assertEqual({int(row[0]): row[1] for row in rows}, {i: ["sound", "fraud"][i % 2] for i in range(200)})

    def test_the_reference_has_every_function_and_setting(self):
        self.db.rows("LOAD 'tvgraph'")
        names = self.db.rows("""SELECT proname FROM pg_proc WHERE proname LIKE 'tvgraph%'
                                UNION SELECT name FROM pg_settings WHERE name LIKE 'tvgraph%'""")
        page = (ROOT / "docs/reference/postgresql.md").read_text()
        self.assertEqual(set(re.findall(r"`(tvgraph[._][a-z_]+)", page)), {name for (name,) in names})
