"""The commands and code samples of the README and the docs run as they are written."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PAGES += [page for folder in ("bench", "core", "run", "tools") for page in (ROOT / folder).rglob("README.md")]

# These build, install or take long. CI runs them apart, and the benchmarks are run small below.
SET_UP = re.compile(
    r"^(tools/(test|wheel|portability|build-commit)|bench/run|cmake|pip|sudo|tests/fuzz|\.ci)|^shoal bench"
)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_page_works(program, page):
    (program.folder / "examples").symlink_to(ROOT / "examples")
    lines = [line for block in blocks(page, "sh") for line in block.splitlines() if not SET_UP.match(line)]
    script = f'set -e\nshoal() {{ "{program.path}" "$@"; }}\n' + "\n".join(lines).replace(
        "tools/run", "shoal"
    )
    printed = subprocess.check_output(["bash", "-c", script], cwd=program.folder, text=True)
    for output in blocks(page, "text"):
        assert output in printed
    subprocess.run([sys.executable, "-c", "\n".join(blocks(page, "python"))], cwd=program.folder, check=True)
    for sample in blocks(page, "cpp"):
        assert " ".join(sample.split()) in " ".join((ROOT / "examples/stream.cpp").read_text().split())
    for link, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / link if link else page
        assert target.exists(), link
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"\(\.[^)]*\)|[^\w -]", "", title.lower()).replace(" ", "-") for title in titles
            ], anchor


def test_the_first_command_runs_through_the_script(tmp_path):
    command = blocks(ROOT / "README.md", "sh")[0].splitlines()[0].split("#")[0]
    command = command.replace("--out results", f"--out {tmp_path}")
    assert "Confirmed since" in subprocess.check_output(command, shell=True, cwd=ROOT, text=True)
    assert (tmp_path / "report.html").exists()


@pytest.mark.parametrize(
    "suite",
    [
        "speed --only gsm",
        "limits --only youtube",
        "methods",
        "ingest",
        "graphs --only baseline gsm",
        "baseline",
        "night --only half-life nights gsm",
        "server --only night files",
        "runtimes --only batches",
        "circles --only tenth",
        "changes",
        "nested",
        "people",
        "answers --only circles",
        "papers --only dslm-gsm dcdem-scaling",
    ],
)
def test_a_benchmark_runs_at_a_small_size(program, tmp_path, suite):
    environment = {name: value for name, value in os.environ.items() if name != "SHOAL_DATA_DIR"}
    command = [
        sys.executable,
        ROOT / "bench/main.py",
        *suite.split(),
        "--scale",
        "0.001",
        "--repeats",
        "1",
        "--work",
        tmp_path,
        "--baseline",
        program.path,
    ]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=environment).stdout
    assert re.search(r"\|---\|\n\| \S", printed)
