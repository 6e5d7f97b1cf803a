import fcntl
import json
import random
import resource
import shutil
import signal
import time

import pytest

TRACK = ("--every", "6h", "--window", "3d", "--deterministic")
SAVED = ("--state", "calls.shoal", "--save-every", "50ms")


@pytest.fixture
def night(program):
    """A log, what one run makes of it, and how long that takes."""
    program("generate", "calls", "--people", 5000, "--rows", 100000, "--days", 20, "--out", "calls.csv")
    start = time.monotonic()
    program("track", "calls.csv", *TRACK, "--out", "expected")
    return program.results("expected"), time.monotonic() - start


@pytest.mark.parametrize("sent", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_the_same_command_carries_on_after_a_signal(program, night, sent):
    expected, seconds = night
    chance = random.Random(sent)
    for _ in range(3):
        shutil.rmtree(program.folder / "results", ignore_errors=True)
        (program.folder / "calls.shoal").unlink(missing_ok=True)
        for _ in range(4):
            with program.start("track", "calls.csv", *TRACK, *SAVED) as process:
                time.sleep(chance.uniform(0, 0.6 * seconds))
                process.send_signal(sent)
                message = process.communicate()[1]
            assert process.returncode in (0, -sent) or "stopped on request" in message
        program("track", "calls.csv", *TRACK, *SAVED)
        assert program.results() == expected


def test_a_full_disk_leaves_state_and_results_as_they_were(program, calls):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    header, *rows = calls.read_text().splitlines(keepends=True)
    program(
        "track", program.write("first.csv", header + "".join(rows[:3000])), *TRACK, "--state", "calls.shoal"
    )
    before = program.results(), (program.folder / "calls.shoal").read_bytes()
    second = (
        "track",
        program.write("second.csv", header + "".join(rows[3000:])),
        *TRACK,
        "--state",
        "calls.shoal",
    )
    assert "ulimit -f" in program(*second, status=1, preexec_fn=limit).stderr
    assert (program.results(), (program.folder / "calls.shoal").read_bytes()) == before

    program(*second)
    program("track", calls, *TRACK, "--out", "expected")
    assert program.results() == program.results("expected")


def test_a_second_run_on_one_state_is_turned_away(program, calls):
    with (program.folder / ".calls.shoal.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "another run" in program("track", calls, *TRACK, *SAVED, status=1).stderr


def test_a_new_folder_starts_with_everyone(program, calls):
    header, *rows = calls.read_text().splitlines(keepends=True)
    program("track", program.write("first.csv", header + "".join(rows[:3000])), *TRACK, *SAVED)
    program(
        "track", program.write("second.csv", header + "".join(rows[3000:])), *TRACK, *SAVED, "--out", "later"
    )
    assert sorted(program("export", "later").stdout.encode().splitlines()) == sorted(
        program.results("later")[0].splitlines()
    )


def test_memory_does_not_grow_as_files_given_times_files_seen(program):
    names = [
        program.write(f"{i}.csv", f"from,to,time\n{i},{i + 1},{1_700_000_000 + i}\n") for i in range(4000)
    ]
    peaks = []
    for given, used in ((names[:10], 10), (names, 3990), (names, 0)):
        program("track", *given, "--every", "1d", "--state", "state", "--quiet")
        account = json.loads((program.folder / "results/run.json").read_text())
        assert account["rows"]["used"] == used
        peaks.append(account["peak_memory_bytes"])
    # A list of all fingerprints for each file would take 256 MB.
    assert max(peaks) < peaks[0] + 100e6
