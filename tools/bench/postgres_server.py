"""A real PostgreSQL with the extension, on a socket of its own, that leaves the system's installation alone."""

import os
import pwd
import re
import shutil
import subprocess
import tempfile
from pathlib import Path


def link_missing(source: Path, target: Path) -> None:
    """Fills `target` with links to whatever it lacks of `source`."""
    target.mkdir(parents=True, exist_ok=True)
    for entry in source.iterdir():
        twin = target / entry.name
        if not os.path.lexists(twin):
            twin.symlink_to(entry)
        elif entry.is_dir() and not twin.is_symlink():
            link_missing(entry, twin)


class Server:
    """`stage` is a root under which the extension has been installed or unpacked."""

    def __init__(self, pg_config: str, stage: Path, settings: dict[str, str]) -> None:
        self.home = Path(tempfile.mkdtemp(prefix="tvgraph-postgres."))
        self.data = self.home / "data"
        self.stores = self.home / "stores"
        self.log = self.home / "log"
        # PostgreSQL refuses to run as root.
        self.owner = pwd.getpwnam("nobody") if os.geteuid() == 0 else pwd.getpwuid(os.geteuid())
        self.environment = {"PATH": os.defpath, "LC_ALL": "C"}
        self.environment |= {name: value for name, value in os.environ.items() if name.startswith("MALLOC_")}
        try:
            paths = self.place_extension(pg_config, stage)
            self.own(self.home)
            self.own(self.stores)
            self.run("initdb", "--auth=trust", "--username=admin", "--encoding=UTF8", "--locale=C", "--no-sync")
            settings = {
                "listen_addresses": "",
                "unix_socket_directories": str(self.home),
                "fsync": "off",
                "dynamic_shared_memory_type": "mmap",
                "tvgraph.directory": str(self.stores),
                **paths,
                **settings,
            }
            with open(self.data / "postgresql.conf", "a") as file:
                file.writelines(f"{name} = '{value}'\n" for name, value in settings.items())
            self.run("pg_ctl", "start", "--wait", "--log", str(self.log))
        except BaseException:
            shutil.rmtree(self.home)
            raise

    def place_extension(self, pg_config: str, stage: Path) -> dict[str, str]:
        """Chooses the programs to run, and returns the settings that they need to find the extension."""
        answers = subprocess.check_output([pg_config, "--version", "--bindir", "--pkglibdir", "--sharedir"], text=True)
        version, *places = answers.splitlines()
        root = self.home / "root"
        shutil.copytree(stage, root, symlinks=True)
        self.environment["LD_LIBRARY_PATH"] = str(next(root.rglob("libtvgraph_c.so.0")).parent)
        programs, libraries, shared = (root / place.lstrip("/") for place in places)
        self.bin = Path(places[0])
        self.psql = self.bin / "psql"
        if int(re.findall(r"\d+", version)[0]) >= 18:
            return {"extension_control_path": f"{shared}:$system", "dynamic_library_path": f"{libraries}:$libdir"}
        # Earlier versions look only relative to their program, so that is copied too.
        link_missing(Path(places[1]), libraries)
        link_missing(Path(places[2]), shared)
        programs.mkdir(parents=True, exist_ok=True)
        for program in ("postgres", "initdb", "pg_ctl"):
            shutil.copy(self.bin / program, programs)
        self.bin = programs
        return {}

    def own(self, directory: Path) -> Path:
        directory.mkdir(exist_ok=True)
        os.chown(directory, self.owner.pw_uid, self.owner.pw_gid)
        return directory

    def run(self, program: str, *words: str) -> None:
        ids = (self.owner.pw_uid, self.owner.pw_gid) if os.geteuid() == 0 else (None, None)
        done = subprocess.run(
            [self.bin / program, "--pgdata", self.data, *words],
            env=self.environment,
            cwd=self.home,
            user=ids[0],
            group=ids[1],
            capture_output=True,
            text=True,
        )
        if done.returncode != 0:
            logged = self.log.read_text(errors="replace") if self.log.exists() else ""
            raise RuntimeError(done.stdout + done.stderr + logged)

    def stop(self) -> None:
        self.run("pg_ctl", "stop", "--mode=immediate")
        shutil.rmtree(self.home)
