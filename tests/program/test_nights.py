"""What goes wrong between one night and the next: rows that come again, cut files, wrong files and faults."""

import errno
import os
import random
import re
import shutil
import stat
import subprocess
import threading
from pathlib import Path

import pytest

TRACK = ("--every", "6h", "--window", "2d", "--deterministic", "--threads", 1)
SAVED = ("--state", "state")
HEADER = "time,caller,callee\n"


def make_rows(seed, count=600, tick=1):
    """Five days in time order. With a coarse tick, many rows are equal."""
    chance = random.Random(seed)
    times = sorted(1_700_006_400 + chance.randrange(5 * 86400) // tick * tick for _ in range(count))
    return [f"{time},p{chance.randrange(100, 125)},{chance.randrange(100, 125)}\n" for time in times]


ROWS = make_rows(1)


@pytest.fixture
def night(program):
    def run(rows, *options, **how):
        return program(
            "track", program.write("tonight.csv", HEADER + "".join(rows)), *TRACK, *SAVED, *options, **how
        )

    return run


def one_run(program, rows, *options):
    program(
        "track",
        program.write("all.csv", HEADER + "".join(rows)),
        *TRACK,
        *options,
        "--out",
        "expected",
        "--overwrite",
    )
    return program.results("expected")


def files_of(program):
    paths = [program.folder / "state", *(program.folder / "results").glob("[!.]*")]
    return {path.name: path.read_bytes() for path in paths if path.exists()}


def shuffled(rows):
    return random.Random(0).sample(rows, len(rows))


@pytest.mark.parametrize("tick", [1, 3600, 86400])
@pytest.mark.parametrize(
    ("again", "passed_over"),
    [
        (lambda rows: rows[250:], 50),
        (lambda rows: shuffled(rows[:300]) + rows[300:], 300),
        (lambda rows: [row.replace("\n", "\r\n") for row in rows], 300),
    ],
    ids=["overlap", "re-sorted", "line ends"],
)
def test_rows_that_come_again_count_once(program, night, tick, again, passed_over):
    rows = make_rows(2, tick=tick)
    night(rows[:300])
    assert f"not counted again: {passed_over}" in night(again(rows)).stderr
    assert program.results() == one_run(program, rows)


def test_files_of_one_run_may_overlap_too(program):
    parts = [
        program.write(f"{first}.csv", HEADER + "".join(ROWS[first : first + 300])) for first in (150, 0, 300)
    ]
    program("track", *parts, *TRACK, *SAVED)
    assert program.results() == one_run(program, ROWS)


def test_a_corrected_row_replaces_the_old_one_while_its_step_is_open(program, night):
    night(ROWS)
    corrected = [*ROWS[:-3], ROWS[-3].replace("p", "q"), *ROWS[-2:]]
    assert "replaced by their corrected or completed form: 1" in night(corrected).stderr
    assert program.results() == one_run(program, corrected)
    corrected[100] = corrected[100].replace("p", "q")
    before = files_of(program)
    assert "shoal undo" in night(corrected, status=1).stderr
    assert files_of(program) == before


@pytest.mark.parametrize(
    ("again", "words"),
    [
        (ROWS[:-3] + ROWS[-2:], "lacks 1 of them"),
        ([*ROWS[:-1], "1700438500,1,2\n"], "lacks 1 of them"),
        ([row.replace("p", "q") for row in ROWS[-5:]], "the very times"),
    ],
)
def test_a_correction_that_cannot_be_carried_out_is_warned_of(night, again, words):
    night(ROWS)
    assert words in night(again).stderr


def test_equal_rows_on_both_sides_of_a_cut_both_count(program, night):
    rows = [*ROWS[:300], ROWS[299], ROWS[299], *ROWS[300:]]
    night(rows[:301])
    assert "--repeated-rows skip" in night(rows[301:]).stderr
    assert program.results() == one_run(program, rows)


@pytest.mark.parametrize("policy", ["skip", "count"])
def test_a_doubt_is_settled_by_the_user(program, night, policy):
    last = [f"1700500000,{pair}\n" for pair in ("1,2", "3,4")]
    night(ROWS + last)
    again = [*last, "1700500001,5,6\n"]
    assert "--repeated-rows" in night(again, status=1).stderr
    night(again, "--repeated-rows", policy)
    assert program.results() == one_run(program, ROWS + (last if policy == "count" else []) + again)


@pytest.mark.parametrize("times_last", [False, True])
def test_a_file_may_be_cut_at_any_byte_and_come_again(program, times_last):
    rows = [HEADER, *ROWS[:62]]
    if times_last:
        rows = [
            "caller,callee,time\n",
            *(f"{i % 9},{i % 7},2024-03-{10 + i // 4} {10 + 3 * (i % 4)}:30\n" for i in range(42)),
        ]
    text = "".join(rows)
    program("track", program.write("whole.csv", text), *TRACK, "--out", "expected")
    end = len("".join(rows[:-1]))
    for cut in range(end - len(rows[-2]), end + 1):
        (program.folder / "state").unlink(missing_ok=True)
        program("track", program.write("log.csv", text[:cut]), *TRACK, *SAVED, "--overwrite", status=None)
        program("track", program.write("log.csv", text), *TRACK, *SAVED, "--overwrite")
        assert program.results() == program.results("expected"), text[:cut][-30:]


@pytest.mark.parametrize("first_night", [False, True])
@pytest.mark.parametrize("years", [18, 1])
def test_a_mistyped_year_changes_nothing(program, night, first_night, years):
    if not first_night:
        night(ROWS[:300])
    before = files_of(program)
    rows = [*ROWS[300:400], f"{1_700_300_000 + years * 365 * 86400},1,2\n", *ROWS[400:]]
    assert re.search(r"tonight.csv:102: the time 20\d\d.*--max-gap", night(rows, status=1).stderr)
    assert files_of(program) == before


def test_a_missing_night_is_told_of(night):
    night(ROWS[:240])
    assert "missing" not in night(ROWS[240:360]).stderr
    assert "a night may be missing" in night(ROWS[490:]).stderr


def test_undo_takes_back_the_last_run_byte_for_byte(program, night):
    undo = ("undo", *SAVED)
    night(ROWS[:100])
    assert "first run" in program(*undo).stderr
    assert files_of(program) == {}
    night(ROWS[:300], "--report")
    before = files_of(program)
    night([*make_rows(9)[320:], "bad\n"], "--skip-bad-rows", "--report", "--save-every", "1ms")
    night(make_rows(3), status=1)
    assert "give that as --out" in program(*undo, "--out", "other", status=1).stderr
    program(*undo)
    assert files_of(program) == before
    assert "no run to take back" in program(*undo, status=1).stderr

    night(ROWS[300:])
    night(ROWS[300:])
    assert "undo again" in program(*undo).stderr
    assert program.results() == one_run(program, ROWS)
    program(*undo)
    assert files_of(program) == before


@pytest.fixture
def faulty(program):
    """The environment in which a run meets a fault."""
    library = Path(program.path).parent / "tests/libshoal_faults.so"
    return lambda kind, number: os.environ | {"LD_PRELOAD": str(library), "FAULT": f"{kind} {number}"}


def calls_in(done):
    return int(re.search(r"calls: (\d+)", done.stderr)[1])


@pytest.fixture
def rewind(program, tmp_path_factory):
    """Notes the folder as it is, and returns a function that puts it back."""

    def note():
        kept = tmp_path_factory.mktemp("kept")
        shutil.copytree(program.folder, kept, dirs_exist_ok=True)

        def put_back():
            shutil.rmtree(program.folder)
            shutil.copytree(kept, program.folder)

        return put_back

    return note


@pytest.mark.parametrize("kind", ["io", "kill", "memory"])
def test_a_fault_at_any_point_of_a_night_loses_nothing(program, night, faulty, rewind, kind):
    expected = one_run(program, ROWS)
    night(ROWS[:300])
    before, put_back = files_of(program), rewind()
    calls = calls_in(night(ROWS[280:], env=faulty(kind, 0)))
    # There are thousands of allocations. FAULT_STRIDE=1 tries each.
    stride = int(os.environ.get("FAULT_STRIDE", calls // 100 + 1)) if kind == "memory" else 1
    for number in range(1, calls + 1, stride):
        put_back()
        struck = night(ROWS[280:], env=faulty(kind, number), status=None)
        assert struck.returncode != 0 or program.results() == expected, number
        if number % 2 == 0 and files_of(program) != before:
            program("undo", *SAVED)
            assert files_of(program) == before, number
        night(ROWS[280:])
        assert program.results() == expected, number


@pytest.mark.parametrize("kind", ["io", "kill"])
def test_an_undo_that_is_cut_short_is_completed_by_the_next_command(program, night, faulty, rewind, kind):
    expected = one_run(program, ROWS)
    night(ROWS[:300])
    before = files_of(program)
    night(make_rows(9)[320:])
    wrong, put_back = files_of(program), rewind()
    for number in range(1, calls_in(program("undo", *SAVED, env=faulty(kind, 0))) + 1):
        put_back()
        program("undo", *SAVED, env=faulty(kind, number), status=None)
        if number % 2 == 0 or files_of(program) == wrong:
            program("undo", *SAVED, status=None)
            assert files_of(program) == before, number
        night(ROWS[300:])
        assert program.results() == expected, number


def test_a_failed_fsync_is_an_error(program, night, faulty):
    tolerated = []
    program("detect", program.write("g", "1 2\n"))
    for number in range(1, calls_in(program("detect", "g", "--overwrite", env=faulty("io", 0))) + 1):
        tolerated.append(
            program("detect", "g", "--overwrite", env=faulty("io", number), status=None).returncode == 0
        )
    # The last file's rename, the removal of its draft, the folder's fsync, and the removal of its tail.
    assert tolerated[-4:] == [False, True, False, True]


def test_a_failed_fsync_in_the_background_is_an_error(program, faulty):
    # Long ids make result files that are large enough to be synced as they grow.
    program.write("g", "".join(f"a{pair:0100} b{pair:0100}\n" for pair in range(30_000)))
    done = program("detect", "g", env=faulty("background", 1), status=None)
    assert done.returncode != 0
    assert "Input/output error" in done.stderr
    assert not (program.folder / "results").exists()


@pytest.mark.parametrize("seed", range(int(os.environ.get("NIGHT_SEEDS", 12))))
def test_any_history_of_nights_ends_in_the_bytes_of_one_run(program, night, faulty, seed):
    chance = random.Random(seed)
    rows, done = make_rows(seed, tick=chance.choice([1, 60, 3600])), 0
    while done < len(rows):
        until = min(len(rows), done + chance.randrange(30, 200))
        tonight = rows[max(0, done - chance.choice([0, 0, 10, 50, 250])) : until]
        mishap = chance.randrange(6)
        if mishap == 0:
            night(tonight, "--save-every", "1ms", env=faulty("kill", chance.randrange(1, 150)), status=None)
        elif mishap == 1:
            wrong = [row.replace("p", "wrong") for row in rows[done + 1 :]] or ["1800000000,1,2\n"]
            if (
                night(
                    wrong, "--save-every", "1ms", env=faulty("kill", chance.randrange(1, 400)), status=None
                ).returncode
                != 1
            ):
                program("undo", *SAVED)
        elif mishap == 2:
            night(
                ["".join(tonight)[: chance.randrange(len("".join(tonight)) - 300, len("".join(tonight)))]],
                status=None,
            )
        night(tonight)
        if mishap == 3:
            night(shuffled(tonight))
        elif mishap == 4:
            program("undo", *SAVED)
            night(tonight)
        done = until
    assert program.results() == one_run(program, rows)


@pytest.mark.parametrize("ending", ["op", "until"])
def test_edges_that_end_carry_on_from_night_to_night(program, ending):
    chance, rows, present = random.Random(4), [], set()
    for time in range(1_700_000_000, 1_700_400_000, 1000):
        pair = tuple(sorted(chance.sample(range(15), 2)))
        last = time + chance.randrange(90000) if ending == "until" else "-" if pair in present else "+"
        rows.append(f"{time},{pair[0]},{pair[1]},{last}\n")
        present ^= {pair}
    options = ("--every", "6h", "--deterministic", f"--columns=time,source,target,{ending}")
    program("track", program.write("all", "".join(rows)), *options, "--out", "expected")
    for first in range(0, len(rows), 70):
        program(
            "track", program.write("part", "".join(rows[max(0, first - 20) : first + 70])), *options, *SAVED
        )
    assert program.results() == program.results("expected")
    if ending == "op":
        assert program.sizes()[1] == len(present)


def test_files_keep_their_mode_and_links_their_target(program, night):
    (program.folder / "disk").mkdir()
    (program.folder / "state").symlink_to("disk/real")
    night(ROWS[:300], "--report")
    moves = program.folder / "results/moves.csv"
    moves.symlink_to(moves.rename(program.folder / "disk/moves"))
    private = [program.folder / "disk/real", *(program.folder / "results").iterdir()]
    for path in private:
        path.chmod(0o600)
    assert "still that of an earlier run" in night(ROWS[300:]).stderr
    assert program.results() == one_run(program, ROWS)
    for command in (("report", "results"), ("undo", *SAVED)):
        assert {stat.S_IMODE(path.stat().st_mode) for path in private} == {0o600}
        program(*command)
    assert moves.is_symlink() and (program.folder / "state").is_symlink()
    assert (program.folder / "disk/.real.lock").exists()


@pytest.mark.parametrize("command", ["export", "report"])
def test_a_pipe_is_written_into(program, night, command):
    night(ROWS)
    pipe, got = program.folder / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: got.append(pipe.read_text()), daemon=True)
    reader.start()
    program(command, "results", "--out", "pipe")
    reader.join(30)
    assert pipe.is_fifo() and got == [program(command, "results", "--out", "/dev/stdout").stdout] and got[0]


def test_closed_standard_streams_let_nothing_into_the_results(program):
    expected = one_run(program, ROWS)
    subprocess.run(
        ["bash", "-c", '"$@" <&- >&- 2>&-', "-", program.path, "track", "all.csv", *map(str, TRACK)],
        cwd=program.folder,
        check=True,
    )
    assert program.results() == expected


def test_the_drafts_names_are_on_the_disk_before_the_state_counts_on_them(program, night, faulty):
    calls = night(
        ROWS, "--out", "new/out", "--save-every", "0.001ms", env=faulty("trace", 0)
    ).stderr.splitlines()
    commits = [place for place, call in enumerate(calls) if call == "rename state"]
    folder = program.folder.resolve()
    assert len(commits) > 1
    assert {f"fsync {folder}", f"fsync {folder}/new"} <= set(calls[: commits[0]])
    for commit in commits:
        last_draft = max(place for place in range(commit) if "/out/." in calls[place])
        assert f"fsync {folder}/new/out" in calls[last_draft:commit]


def test_lost_drafts_never_give_results_with_steps_missing(program, night, faulty, rewind):
    expected = one_run(program, ROWS)
    put_back, saving = rewind(), ("--save-every", "0.001ms")
    calls, refusals = calls_in(night(ROWS, *saving, env=faulty("kill", 0))), 0
    for number in [*range(1, calls - 60, 23), *range(calls - 60, calls + 1, 2)]:
        put_back()
        night(ROWS, *saving, env=faulty("kill", number), status=None)
        for hidden in [*program.folder.glob(".*"), *program.folder.glob("results/.*")]:
            shutil.rmtree(hidden) if hidden.is_dir() else hidden.unlink()
        again = night(ROWS, status=None)
        refusals += again.returncode
        assert "hidden drafts" in again.stderr if again.returncode else program.results() == expected, number
    assert refusals > 0


def test_a_lock_that_fails_stops_the_run_or_is_taken_in_another_way(program, night, faulty):
    assert "cannot lock" in night(ROWS, env=faulty("lock", errno.ENOLCK), status=1).stderr
    assert not files_of(program)
    night(ROWS[:300], env=faulty("lock", errno.ENOSYS))
    for token in (".state.lock.held", "results/.lock"):
        program.write(token, "")
        assert token in night(ROWS[300:], env=faulty("lock", errno.ENOSYS), status=1).stderr
        (program.folder / token).unlink()
    night(ROWS[300:], env=faulty("lock", errno.ENOSYS))
    assert program.results() == one_run(program, ROWS)


@pytest.mark.parametrize("killed_at", [None, -25])
def test_a_linked_backup_keeps_its_bytes(program, faulty, rewind, tmp_path_factory, killed_at):
    """Large enough for the state and the results to be changed in place."""
    chance = random.Random(3)
    for day, rows in enumerate((1_500_000, 1000, 1000)):
        pairs = (f"{chance.getrandbits(19)},{chance.getrandbits(19)}" for _ in range(rows))
        start = 1_700_006_400 + 2 * day * 86400
        program.write(
            f"{day}.csv",
            HEADER + "".join(f"{start + i * 172800 // rows},{pair}\n" for i, pair in enumerate(pairs)),
        )
    options = ("--every", "1d", "--window", "30d", "--effort", "fast", "--threads", 1, *SAVED)
    program("track", "0.csv", *options)
    program("track", "1.csv", *options)
    inode, put_back = (program.folder / "state").stat().st_ino, rewind()
    calls = calls_in(program("track", "2.csv", *options, env=faulty("kill", 0)))
    assert (program.folder / "state").stat().st_ino == inode
    if killed_at:
        put_back()
        program("track", "2.csv", *options, env=faulty("kill", calls + killed_at), status=-9)
    backup = tmp_path_factory.mktemp("backup")
    shutil.copytree(program.folder, backup, copy_function=os.link, dirs_exist_ok=True)
    saved = {path: path.read_bytes() for path in backup.rglob("*") if path.is_file()}
    if killed_at:
        program("track", "2.csv", *options)
    program("undo", *SAVED)
    program("track", "2.csv", *options)
    assert [path for path, content in saved.items() if path.read_bytes() != content] == []
