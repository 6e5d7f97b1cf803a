"""States of format 2 carry on. The README of the samples says how they were made."""

import json
import shutil
from pathlib import Path

import pytest
from state_bytes import read_sections, write_sections
from test_released_states import closed_lines, memberships, rows_of, share_kept

SAMPLES = Path(__file__).resolve().parents[1] / "data/state-v2"
COMMANDS = json.loads((SAMPLES / "commands.json").read_text())
SIZES = ("step", "time", "vertices", "edges", "changes")


def start_from(program, name):
    """Returns a function that runs the sample's first or next command."""
    for folder in ("inputs", name):
        shutil.copytree(SAMPLES / folder, program.folder, dirs_exist_ok=True)
    command = COMMANDS[name]
    return lambda run: program("track", *command[run], *command["options"], "--state", "state.shoal")


@pytest.mark.parametrize("with_caches", [True, False])
@pytest.mark.parametrize("name", COMMANDS)
def test_it_carries_on(program, name, with_caches):
    track, results = start_from(program, name), program.folder / "results"
    if not with_caches:
        state = program.folder / "state.shoal"
        write_sections(state, [section for section in read_sections(state) if not section.is_cache])
    saved = (program.folder / "state.shoal").read_bytes()
    assert "kept as state.shoal.v2" in track("next").stderr
    assert (program.folder / "state.shoal.v2").read_bytes() == saved

    steps, released = (rows_of(path) for path in (results / "steps.csv", SAMPLES / name / "carried-on.csv"))
    assert [[step[size] for size in SIZES] for step in steps] == [
        [step[size] for size in SIZES] for step in released
    ]
    assert float(steps[-1]["quality"]) == pytest.approx(float(released[-1]["quality"]), rel=0.1)
    account = json.loads((SAMPLES / name / "results/run.json").read_text())
    # Intervals run on past the last row, and all those steps stay open.
    closed = 2 if name == "intervals" else account["steps"] - account["last_step_provisional"]
    for table in ("moves.csv", "events.csv", "steps.csv", "communities.csv"):
        assert (
            (results / table)
            .read_bytes()
            .startswith(closed_lines(SAMPLES / name / "results" / table, closed))
        )
    history = list(memberships(results))
    assert share_kept(history[closed - 1], history[closed]) >= 0.7
    begun = [
        event["community"]
        for event in rows_of(results / "events.csv")
        if event["event"] in ("birth", "split")
    ]
    assert len(begun) == len(set(begun)), "an id was used again"


@pytest.mark.parametrize("name", COMMANDS)
def test_it_knows_the_input_that_it_took_in(program, name):
    start_from(program, name)("first")
    assert json.loads((program.folder / "results/run.json").read_text())["rows"]["used"] == 0


def test_its_result_folder_answers_questions(program):
    folder = SAMPLES / "window/results"
    row = rows_of(folder / "membership.csv")[0]
    answer = program("show", folder, "--vertex", row["vertex"]).stdout
    assert f"community {row['community']}" in answer


def test_its_last_night_can_be_taken_back(program):
    start_from(program, "two-nights")
    program("undo", "--state", "state.shoal")
    sizes = (
        [[step[size] for size in SIZES] for step in rows_of(folder / "results/steps.csv")]
        for folder in (program.folder, SAMPLES / "window")
    )
    assert next(sizes) == next(sizes)
