import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


class Program:
    """Runs shoal in a folder of its own."""

    path = os.environ.get("SHOAL_PROGRAM", str(ROOT / "build/shoal"))

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, *arguments, status=0, stdin=b"", **options):
        done = subprocess.run(
            [self.path, *map(str, arguments)],
            cwd=self.folder,
            input=stdin,
            capture_output=True,
            check=False,
            **options,
        )
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert status in (None, done.returncode), done.stderr
        return done

    def start(self, *arguments):
        return subprocess.Popen(
            [self.path, *map(str, arguments)], cwd=self.folder, stderr=subprocess.PIPE, text=True
        )

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def table(self, name, out="results"):
        with (self.folder / out / name).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def column(self, name, out="results"):
        """Of steps.csv."""
        return [step[name] if name == "time" else float(step[name]) for step in self.table("steps.csv", out)]

    def sizes(self):
        return self.column("vertices")[-1], self.column("edges")[-1]

    def vertices(self):
        return sorted(row["vertex"] for row in self.table("membership.csv"))

    def account(self, out="results"):
        return json.loads((self.folder / out / "run.json").read_text())

    def results(self, out="results"):
        return [
            (self.folder / out / name).read_bytes() for name in ("membership.csv", "moves.csv", "events.csv")
        ]


@pytest.fixture
def program(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def calls():
    return ROOT / "examples/calls.csv"


@pytest.fixture
def data():
    if "SHOAL_DATA_DIR" not in os.environ:
        pytest.skip("set SHOAL_DATA_DIR to run the tests on real data")
    return Path(os.environ["SHOAL_DATA_DIR"])
