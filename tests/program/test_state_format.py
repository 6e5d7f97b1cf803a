"""What a state from another version may have in it."""

import pytest
from state_bytes import Section, read_sections, write_sections

ALGORITHMS = ["shoal", "dynamo", "dslm", "gremod", "dyperm", "dcdem", "batch", "qca", "leiden", "maxperm"]
ALGORITHMS += ["lbtr-lr", "lbtr-svm", "fcddcn"]


@pytest.fixture
def night(program, calls):
    """Runs the first or the second half of a short log."""
    header, *rows = calls.read_text().splitlines(keepends=True)

    def run(half, *options, **how):
        name = program.write(f"{half}.csv", header + "".join(rows[600 * half : 600 * (half + 1)]))
        return program(
            "track",
            name,
            "--every",
            "2h",
            "--window",
            "3d",
            "--deterministic",
            "--state",
            "state",
            *options,
            **how,
        )

    return run


def steps_of(program):
    return [line.split(",") for line in (program.folder / "results/steps.csv").read_text().splitlines()[1:]]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_cache_that_is_not_known_is_passed_over(program, night, algorithm):
    night(0, "--algorithm", algorithm)
    state = program.folder / "state"
    facts = [section for section in read_sections(state) if not section.is_cache]
    before = steps_of(program)[-1]
    write_sections(state, [Section("later", 1, True, b"?"), *facts, Section("method", 99, True, b"?")])
    night(0, "--algorithm", algorithm)
    again = steps_of(program)[-1]
    assert again[:5] == before[:5]
    assert float(again[6]) == pytest.approx(float(before[6]), abs=0.02)
    night(1, "--algorithm", algorithm)
    assert sorted(program("export", "results").stdout.encode().splitlines()) == sorted(
        program.results()[0].splitlines()
    )


def test_facts_that_are_not_known_are_never_dropped(program, night):
    night(0)
    state = program.folder / "state"
    sections = read_sections(state)
    write_sections(state, [*sections, Section("later", 1, False, b"?")])
    assert "section 'later', from a newer Shoal" in night(1, status=1).stderr
    write_sections(state, sections[1:])
    assert "damaged" in night(1, status=1).stderr
    sections[4].version += 1
    write_sections(state, sections)
    assert "newer Shoal" in night(1, status=1).stderr


def test_loading_and_saving_changes_no_section(program, night):
    night(0, "--max-degree", 9)
    saved = read_sections(program.folder / "state")
    night(0, "--max-degree", 9)
    again = read_sections(program.folder / "state")
    # That one has a hash of steps.csv, with the seconds that the provisional step took.
    saved, again = ({one.name: one for one in own if one.name != "open.results"} for own in (saved, again))
    assert again == saved
