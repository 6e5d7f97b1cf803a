"""The variables with which cluster users steer threads."""

import json
import os
import resource
import subprocess
from pathlib import Path

import pytest

PROCESSORS = sorted(os.sched_getaffinity(0))
pytestmark = pytest.mark.skipif(len(PROCESSORS) < 2, reason="one processor leaves nothing to choose")


def with_only(variables):
    return {name: value for name, value in os.environ.items() if "OMP_" not in name} | variables


def threads_with(program, calls, variables, *options):
    program("detect", calls, "--overwrite", *options, env=with_only(variables))
    return json.loads((program.folder / "results/run.json").read_text())["threads"]


def test_the_number_of_threads(program, calls):
    usual = threads_with(program, calls, {})
    assert threads_with(program, calls, {"OMP_PLACES": "cores"}) == usual
    assert threads_with(program, calls, {"OMP_PROC_BIND": "spread"}, "--pin") == usual
    assert threads_with(program, calls, {"OMP_NUM_THREADS": "many"}) == usual
    assert threads_with(program, calls, {"OMP_PLACES": f"{{{PROCESSORS[1]}}}"}) == 1
    assert threads_with(program, calls, {"OMP_NUM_THREADS": "3,2"}) == 3
    assert threads_with(program, calls, {"OMP_NUM_THREADS": "3"}, "--threads", 5) == 5
    assert threads_with(program, calls, {"OMP_THREAD_LIMIT": "4"}, "--threads", 5) == 4


def test_bench_never_reports_threads_that_it_did_not_have(program):
    limited = with_only({"OMP_THREAD_LIMIT": "1"})
    assert "OMP_THREAD_LIMIT" in program("bench", "--threads", "1,2", status=2, env=limited).stderr


def test_the_account_names_the_runtime(program, calls):
    for options, name in (((), "tbb"), (("--runtime", "openmp"), "openmp")):
        assert threads_with(program, calls, {}, "--threads", 9, *options) == 9
        assert program.account()["runtime"] == name
    assert "tbb" in program("detect", calls, "--runtime", "fibers", status=2).stderr


@pytest.mark.parametrize("runtime", ["tbb", "openmp"])
def test_it_says_when_threads_cannot_be_made(program, calls, runtime):
    def with_little_memory():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    done = program("detect", calls, "--threads", 900, "--runtime", runtime, preexec_fn=with_little_memory)
    assert f"only {program.account()['threads']} of 900 threads" in done.stderr


@pytest.mark.parametrize("options", [[], ["--pin"], ["--runtime", "openmp"]])
def test_threads_go_to_their_places(program, options):
    first, second = PROCESSORS[:2]
    variables = with_only({"OMP_PLACES": f"{{{first}}},{{{second}}}"})
    command = [program.path, "detect", "-", "--threads", "2", "--quiet", *options]
    with subprocess.Popen(command, cwd=program.folder, env=variables, stdin=subprocess.PIPE) as process:
        # When this has been taken in, both threads have had their turn at reading.
        process.stdin.write(b"1234567 7654321\n" * 2_000_000)
        process.stdin.flush()
        bound = {
            frozenset(os.sched_getaffinity(int(task.name)))
            for task in Path(f"/proc/{process.pid}/task").iterdir()
        }
    assert process.returncode == 0
    assert bound == {frozenset([first]), frozenset([second])}
