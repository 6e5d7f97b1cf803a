"""States of format 3 carry on. The README of the samples says how they were made."""

import shutil

import pytest
from state_bytes import read_sections, write_sections
from test_released_states import memberships, rows_of, share_kept
from test_states_of_format_2 import COMMANDS, SIZES
from test_states_of_format_2 import SAMPLES as EARLIER

SAMPLES = EARLIER.with_name("state-v3")


@pytest.mark.parametrize("with_caches", [True, False])
@pytest.mark.parametrize("name", ["window", "half-life"])
def test_it_carries_on(program, name, with_caches):
    for folder in (EARLIER / "inputs", SAMPLES / name):
        shutil.copytree(folder, program.folder, dirs_exist_ok=True)
    state, results = program.folder / "state.shoal", program.folder / "results"
    before = list(memberships(results))
    if not with_caches:
        write_sections(state, [section for section in read_sections(state) if not section.is_cache])
    program("track", *COMMANDS[name]["next"], *COMMANDS[name]["options"], "--state", state)

    ours, released = (
        [[step[size] for size in SIZES] for step in rows_of(path)]
        for path in (results / "steps.csv", EARLIER / name / "carried-on.csv")
    )
    assert ours == released
    after = list(memberships(results))
    assert after[: len(before) - 1] == before[:-1]
    assert share_kept(before[-2], after[len(before) - 1]) >= 0.7


def test_profiles_and_a_late_limit_carry_on(program, root):
    shutil.copytree(SAMPLES / "profiles", program.folder, dirs_exist_ok=True)
    options = ("--every", "1d", "--window", "7d", "--circles", "--profiles", "--deterministic")
    program("track", "next.csv", *options, "--max-degree", 12, "--state", "state.shoal")

    calls = [row for row in rows_of(root / "examples/calls.csv") if row["timestamp"] < "2024-03-07"]
    last_seen = {row[end]: row["timestamp"] for row in calls for end in ("caller", "callee")}
    joined = {row["vertex"]: row["time"] for row in program.table("moves.csv")}
    profiles = program.table("profiles.csv")
    assert any(row["last_seen"] < "2024-03-04" for row in profiles)
    for row in profiles:
        assert (row["joined"], row["last_seen"]) == (joined[row["vertex"]], last_seen[row["vertex"]])
        assert int(row["contacts"]) <= 12
