"""States that a release saved carry on. The README of each folder of samples says how they were made."""

import csv
import json
import shutil
from collections import defaultdict
from pathlib import Path

import pytest
from graph_oracle import graphs_of, modularity
from state_bytes import fields_of, read_sections, write_sections

SAMPLES = Path(__file__).resolve().parents[1] / "data/state-v1"
COMMANDS = json.loads((SAMPLES / "commands.json").read_text())


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def memberships(results):
    """The community of each vertex after each step."""
    moves, community_of = defaultdict(dict), {}
    for move in rows_of(results / "moves.csv"):
        moves[move["step"]][move["vertex"].removeprefix("'")] = move["community"]
    for step in rows_of(results / "steps.csv"):
        community_of = {v: id_ for v, id_ in (community_of | moves[step["step"]]).items() if id_}
        yield community_of


def closed_lines(path, closed_steps):
    header, *lines = path.read_bytes().splitlines(keepends=True)
    return header + b"".join(line for line in lines if int(line.split(b",")[0]) < closed_steps)


def share_kept(before, after):
    stayers = before.keys() & after.keys()
    return sum(before[v] == after[v] for v in stayers) / len(stayers)


def expect_carried_on(sample, results):
    steps, released = rows_of(results / "steps.csv"), rows_of(sample / "carried-on/steps.csv")
    sizes = ("step", "time", "vertices", "edges", "changes", "abnormal")
    assert [[step[name] for name in sizes] for step in steps] == [
        [s[name] for name in sizes] for s in released
    ]
    history = list(memberships(results))
    graphs = graphs_of(sample, COMMANDS[sample.name]["options"])
    for step, community_of, edges in zip(steps, history, graphs, strict=True):
        assert int(step["edges"]) == len(edges)
        assert float(step["modularity"]) == pytest.approx(modularity(edges, community_of), abs=2e-4)

    account = json.loads((sample / "results/run.json").read_text())
    closed = account["steps"] - account["last_step_provisional"]
    for name in ("moves.csv", "events.csv", "steps.csv"):
        assert (results / name).read_bytes().startswith(closed_lines(sample / "results" / name, closed))
    if (sample / "results/rejected.csv").exists():
        assert (results / "rejected.csv").read_bytes() == (sample / "results/rejected.csv").read_bytes()

    if closed > 0:
        assert share_kept(history[closed - 1], history[closed]) >= 0.85
    begun = [e["community"] for e in rows_of(results / "events.csv") if e["event"] in ("birth", "split")]
    assert len(begun) == len(set(begun)), "an id was used again"


def start_from(program, name):
    """Returns a function that runs the sample's first or next command."""
    shutil.copytree(SAMPLES / name, program.folder, dirs_exist_ok=True)
    command = COMMANDS[name]
    return lambda run, **how: program(
        "track", *command[run], *command["options"], "--state", "state.shoal", **how
    )


@pytest.mark.parametrize("name", COMMANDS)
def test_a_state_of_format_1_carries_on(program, name):
    assert "kept as state.shoal.v1" in start_from(program, name)("next").stderr
    expect_carried_on(SAMPLES / name, program.folder / "results")
    assert (program.folder / "state.shoal.v1").read_bytes() == (SAMPLES / name / "state.shoal").read_bytes()


@pytest.mark.parametrize("name", COMMANDS)
def test_the_facts_are_enough_to_carry_on(program, name):
    track = start_from(program, name)
    track("first")
    state = program.folder / "state.shoal"
    write_sections(state, [section for section in read_sections(state) if not section.is_cache])
    assert "kept as" not in track("next").stderr
    expect_carried_on(SAMPLES / name, program.folder / "results")


def test_a_failed_run_does_not_migrate_and_no_earlier_copy_is_replaced(program):
    track = start_from(program, "rows")
    saved, rows = ((program.folder / name).read_bytes() for name in ("state.shoal", "next.csv"))
    program.write("next.csv", rows + b"1,2,never\n")
    track("next", status=1)
    assert [path.read_bytes() for path in program.folder.glob("state.shoal*")] == [saved]

    program.write("next.csv", rows)
    program.write("state.shoal.v1", "another")
    assert "kept as state.shoal.v1.2" in track("next").stderr
    assert (program.folder / "state.shoal.v1").read_text() == "another"
    assert (program.folder / "state.shoal.v1.2").read_bytes() == saved


def test_the_old_file_is_kept_itself_and_not_a_link_to_it(program):
    track = start_from(program, "rows")
    state = program.folder / "state.shoal"
    state.symlink_to(state.rename(program.folder / "elsewhere"))
    track("next")
    (program.folder / "elsewhere").unlink()
    assert (program.folder / "state.shoal.v1").read_bytes() == (SAMPLES / "rows/state.shoal").read_bytes()


def test_damage_to_a_state_of_format_1_is_found(program):
    track = start_from(program, "filter")
    saved = (program.folder / "state.shoal").read_bytes()
    for at in range(16, len(saved), len(saved) // 20):
        for damaged in (saved[:at], saved[:at] + bytes([saved[at] ^ 4]) + saved[at + 1 :]):
            program.write("state.shoal", damaged)
            assert "damaged" in track("next", status=1).stderr


def test_the_migrated_facts_are_as_documented(program):
    start_from(program, "text-ids")("first")
    sections = read_sections(program.folder / "state.shoal")
    last = fields_of(sections, "steps").take("Q") - 1
    ids = fields_of(sections, "ids").ids()

    edges = fields_of(sections, "edges")
    assert edges.take("iBIQ") == (0, 1, len(ids), 1)
    rows = edges.chunk()
    count = rows.varint()
    sources = [u for u, head in enumerate(rows.narrow(len(ids))) for _ in range(head >> 1)]
    weights = {
        tuple(sorted((ids[u], ids[v]))): weight
        for u, v, weight in zip(sources, rows.narrow(count), rows.narrow(count), strict=True)
    }
    assert weights == graphs_of(SAMPLES / "text-ids", COMMANDS["text-ids"]["options"])[last]

    communities = fields_of(sections, "communities")
    community_ids, counts = communities.counts(2)[::2], communities.counts()
    members = zip((ids[v] for v, count in enumerate(counts) if count), communities.counts(), strict=True)
    history = list(memberships(SAMPLES / "text-ids/results"))
    assert {v: str(community_ids[entry]) for v, entry in members} == history[last]


def test_inspect_describes_a_state_of_either_format(program):
    track = start_from(program, "half-life")
    before = program("inspect", "state.shoal").stdout
    track("first")
    after = program("inspect", "state.shoal").stdout
    step = rows_of(SAMPLES / "half-life/results/steps.csv")[-2]
    size = (program.folder / "first.csv").stat().st_size
    for version, printed in ((1, before), (3, after)):
        assert f"version:   {version}" in printed
        assert "--deterministic --every 4h --half-life 8h --weight cost" in printed
        assert f"last step: {step['step']}, closed at 2024-03-04T20:00:00Z" in printed
        assert f"{step['vertices']} vertices, {step['edges']} edges" in printed
        assert f"{step['communities']} communities" in printed
        assert f"first.csv ({size:,} bytes)" in printed
    assert "method" in after
    assert "a partition of 40 vertices" in program("inspect", SAMPLES / "initial/state.shoal").stdout
    assert "this is a saved state" in program("detect", "state.shoal", "--out", "new", status=1).stderr
    assert "Tracker.load" in program("inspect", SAMPLES / "tracker-texts/state.shoal").stdout


@pytest.mark.parametrize("name", COMMANDS)
def test_a_state_of_format_1_knows_the_input_that_it_took_in(program, name):
    start_from(program, name)("first")
    assert json.loads((program.folder / "results/run.json").read_text())["rows"]["used"] == 0
    before, after = (list(memberships(folder / "results")) for folder in (SAMPLES / name, program.folder))
    assert after[:-1] == before[:-1]
    assert after[-1].keys() == before[-1].keys()
    if name == "initial":
        # Its only step was provisional, and the labels of --initial have since come to be ids.
        heirs = {before[-1][vertex]: community for vertex, community in after[-1].items()}
        before[-1] = {vertex: heirs[community] for vertex, community in before[-1].items()}
    assert share_kept(before[-1], after[-1]) >= 0.85


@pytest.mark.parametrize("algorithm", ["shoal", "gremod", "dyperm", "dcdem"])
def test_each_kind_of_algorithm_opens_whole(program, calls, algorithm):
    """The first thousand rows are in the state."""
    shutil.copy(SAMPLES / f"{algorithm}.shoal", program.folder / "calls.shoal")
    header, *rows = calls.read_text().splitlines(keepends=True)
    options = ("--every", "1h", "--window", "3d", "--deterministic", "--algorithm", algorithm)
    program(
        "track", program.write("first.csv", header + "".join(rows[:1000])), *options, "--state", "calls.shoal"
    )
    # The provisional step is done again, by today's method.
    now, released = (
        {row["vertex"]: row["community"] for row in rows_of(path)}
        for path in (program.folder / "results/membership.csv", SAMPLES / f"{algorithm}.csv")
    )
    assert now.keys() == released.keys()
    assert share_kept(released, now) >= (0.85 if algorithm == "shoal" else 1)
    program(
        "track",
        program.write("second.csv", header + "".join(rows[1000:])),
        *options,
        "--state",
        "calls.shoal",
    )
    program("track", calls, *options, "--out", "expected")
    sizes = [
        (program.folder / out / "steps.csv").read_text().splitlines()[-1].split(",")[:5]
        for out in ("results", "expected")
    ]
    assert sizes[0] == sizes[1]
