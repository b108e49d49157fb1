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
        self.assertIn("judy|chess", printed)
        guesses = self.psql("guide", "SELECT name, guess FROM person")
        self.assertLessEqual({"bob|cycling", "grace|chess", "ivan|"}, set(guesses))

    def test_the_readmes_example_runs(self):
        script = "".join(re.findall(r"```sql\n(.*?)```", (ROOT / "README.md").read_text(), re.S))
        tables = """
            CREATE TABLE account AS SELECT id, 20 + id % 2 * 30 + id % 7 AS age, 'peru' AS country, NULL::text AS guess,
                CASE WHEN id < 40 THEN (ARRAY['sound', 'fraud'])[id % 2 + 1] END AS verdict
                FROM generate_series(0::bigint, 199) id;
            CREATE TABLE payment AS SELECT id AS payer, (id + 2) % 200 AS payee, 9.99 AS amount FROM account;
            """
        self.db.rows("CREATE DATABASE readme")
        self.psql("readme", tables + script)
        guesses = self.psql("readme", "SELECT DISTINCT id % 2, guess FROM account ORDER BY 1")
        self.assertEqual(guesses, ["0|sound", "1|fraud"])

    def test_the_reference_has_every_function_and_setting(self):
        self.db.rows("LOAD 'tvgraph'")
        names = self.db.rows("""SELECT proname FROM pg_proc WHERE proname LIKE 'tvgraph%'
                                UNION SELECT name FROM pg_settings WHERE name LIKE 'tvgraph%'""")
        page = (ROOT / "docs/reference/postgresql.md").read_text()
        self.assertEqual(set(re.findall(r"`(tvgraph[._][a-z_]+)", page)), {name for (name,) in names})
