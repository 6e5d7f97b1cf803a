"""What the commands say to a slip or a damaged folder."""

import shutil

import pandas as pd
import pytest


def test_a_damaged_folder_and_unknown_ids_get_a_clear_error(program, calls):
    program("track", calls, "--every", "1w")
    assert "there is no vertex '999'" in program("show", "results", "--vertex", 999, status=1).stderr
    assert "there is no community 999" in program("show", "results", "--community", 999, status=1).stderr
    shutil.copytree(program.folder / "results", program.folder / "damaged")
    lines = (program.folder / "results/moves.csv").read_text().splitlines(keepends=True)
    program.write("damaged/moves.csv", "".join([*lines[:6], "0,someone,x,\n", *lines[6:]]))
    assert "moves.csv:7: this is not as Shoal wrote it" in program("show", "damaged", status=1).stderr


def test_the_command_line_helps_with_slips(program, calls):
    assert "did you mean track?" in program("trakc", calls, status=2).stderr
    assert (
        "did you mean --window?"
        in program("track", calls, "--every", "1d", "--widnow", "7d", status=2).stderr
    )
    assert "which is for `shoal track`" in program("detect", calls, "--every", "1d", status=2).stderr
    assert program("help", "track").stdout == program("track", "--help").stdout
    assert (
        "--window 20000m is taken as minutes"
        in program("track", calls, "--every", "1w", "--window", "20000m", "-o", "short").stderr
    )
    assert (
        "cannot write a table as .parquet" in program("export", "short", "-o", "x.parquet", status=2).stderr
    )
    assert not (program.folder / "x.parquet").exists()
    for name, read in (
        ("x.tsv", lambda path: pd.read_csv(path, sep="\t", dtype=str)),
        ("x.jsonl", lambda path: pd.read_json(path, lines=True, dtype=str)),
    ):
        program("export", "short", "-o", name)
        assert set(read(program.folder / name).vertex) == {
            row["vertex"] for row in program.table("membership.csv", "short")
        }


@pytest.mark.parametrize("odd", ["anonymous", "NULL", "s", "1;2", "4.91511E+12"])
@pytest.mark.parametrize("command", ["detect", "inspect"])
def test_an_excluded_id_brings_no_warning(program, command, odd):
    log = program.write("log.csv", "from,to\n" + "".join(f"{i},{i + 1}\n" for i in range(20)) + f"{odd},3\n")
    plain, excluding = (
        program(command, log, *more, *["--overwrite"] * (command == "detect"))
        for more in ((), ("--exclude", odd))
    )
    assert "some ids" in plain.stdout + plain.stderr
    assert "some ids" not in excluding.stdout + excluding.stderr


def test_a_state_names_every_option_that_differs(program):
    log = program.write("log.csv", "from,to,time\na,b,2024-03-01\n")
    nightly = ("track", log, "--every", "1d", "--state", "state.shoal")
    program(*nightly, "--window", "7d", "--circles")
    refusal = program(*nightly, status=1).stderr
    assert "without --circles" in refusal
    assert "without --window" in refusal
