"""A night keeps yesterday's step where it can, and the results are those of one run either way."""

import gzip
import random
import re
import shutil

import pytest
from state_bytes import read_sections, write_sections

HEADER = "time,caller,callee,seconds\n"
TRACK = ("--every", "1d", "--window", "3d", "--deterministic")
TABLES = ("membership", "moves", "events", "communities", "hubs", "ties", "member_ties")


def make_day(day, count=900):
    chance, rows = random.Random(day), []
    for time in sorted(chance.randrange(86400) for _ in range(count)):
        caller = chance.randrange(20 * day, 20 * day + 300)
        callee = caller // 10 * 10 + chance.randrange(10 if chance.random() < 0.8 else 200)
        rows.append(f"{1_700_006_400 + 86400 * day + time},p{caller},p{callee},{chance.randrange(1, 900)}\n")
    return rows


DAYS = [make_day(day) for day in range(6)]


def track(program, rows, *options):
    name = program.write(f"{len(list(program.folder.iterdir()))}.csv", HEADER + "".join(rows))
    return program("track", name, *TRACK, *options)


def night(program, rows, *options):
    """Returns the steps that it took."""
    said = track(program, rows, "--state", "state", *options).stderr
    return int(re.search(r"and (\d+) steps? in", said)[1])


def tables(program, out="results"):
    return [(program.folder / out / f"{name}.csv").read_bytes() for name in TABLES]


def one_run(program, days, *options):
    track(program, [row for day in days for row in day], "--out", "expected", "--overwrite", *options)
    return tables(program, "expected")


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--circles",
        "--objective directed --weight seconds",
        "--min-weight 2 --max-degree 12",
        "--algorithm dynamo",
        "--algorithm dcdem",
    ],
)
def test_each_night_takes_one_step_on_any_runtime(program, options):
    for day, rows in enumerate(DAYS):
        threads = ("--threads", 1 + day, "--runtime", ["tbb", "openmp"][day % 2])
        assert night(program, rows, *options.split(), *threads) == 1
    assert tables(program) == one_run(program, DAYS, *options.split())


def test_rows_for_yesterday_have_its_step_done_again(program):
    night(program, DAYS[0])
    night(program, DAYS[1][:800])
    assert night(program, DAYS[1][800:] + DAYS[2]) == 2
    night(program, DAYS[3])
    assert night(program, DAYS[4]) == 1
    assert tables(program) == one_run(program, DAYS[:5])


def test_the_open_step_is_only_a_cache(program):
    night(program, DAYS[0] + DAYS[1])
    state = program.folder / "state"
    write_sections(state, [one for one in read_sections(state) if not one.name.startswith("open.")])
    assert night(program, DAYS[2]) == 2
    assert tables(program) == one_run(program, DAYS[:3])


def test_a_kept_step_can_be_taken_back_and_completed(program):
    night(program, DAYS[0])
    night(program, DAYS[1][:800])
    before = tables(program)
    night(program, DAYS[2])
    program("undo", "--state", "state")
    assert tables(program) == before
    night(program, DAYS[1][800:] + DAYS[2])
    assert tables(program) == one_run(program, DAYS[:3])


def test_results_in_a_new_folder_list_everyone(program):
    night(program, DAYS[0] + DAYS[1])
    shutil.rmtree(program.folder / "results")
    night(program, DAYS[2])
    assert tables(program)[0] == one_run(program, DAYS[:3])[0]
    assert sorted(program("export", "results").stdout.encode().splitlines()) == sorted(
        tables(program)[0].splitlines()
    )


def write_parts(program, rows, count, spoil=lambda part, text: text):
    texts = (spoil(part, HEADER + "".join(rows[part::count])) for part in range(count))
    return [program.write(f"{at:03}.csv.gz", gzip.compress(text.encode())) for at, text in enumerate(texts)]


@pytest.mark.parametrize("runtime", ["tbb", "openmp"])
def test_a_day_in_many_files_is_that_day(program, runtime):
    def with_other_columns(part, text):
        rows = (line.split(",") for line in text.splitlines())
        return "".join(";".join(reversed(row)) + "\n" for row in rows) if part % 7 == 3 else text

    night(program, DAYS[0])
    parts = write_parts(program, DAYS[1], 30, with_other_columns)
    twin = program.write("twin.gz", (program.folder / parts[4]).read_bytes())
    program("track", *parts, twin, *TRACK, "--state", "state", "--threads", 5, "--runtime", runtime)
    assert program.account()["rows"]["used"] == len(DAYS[1])
    assert tables(program) == one_run(program, DAYS[:2])


@pytest.mark.parametrize("options", ["--weight seconds", "--time time", "--source caller --target callee"])
def test_an_empty_file_has_no_need_of_the_named_columns(program, options):
    parts = write_parts(program, DAYS[0], 10)
    nothing = [program.write(f"quiet-{at}", text) for at, text in enumerate([b"", gzip.compress(b""), b"\n"])]
    program("track", nothing[0], *parts, *nothing[1:], *TRACK, *options.split())
    assert tables(program) == one_run(program, DAYS[:1], *options.split())


def test_bench_refuses_a_night_that_the_state_has_had(program):
    night(program, DAYS[0] + DAYS[1])
    again = ("bench", program.write("again.csv", HEADER + "".join(DAYS[1])), *TRACK, "--state", "state")
    assert "state: the files have no row that is new" in program(*again, status=1).stderr
    assert "shoal: state: " in program(*again, "--circles", status=None).stderr


def test_of_many_files_the_first_bad_one_is_named(program):
    parts = write_parts(
        program, DAYS[0], 30, lambda part, text: text + "never,a,b,1\n" * (part in (11, 12, 29))
    )
    said = program("track", *parts, *TRACK, "--threads", 8, status=1).stderr
    assert "011.csv.gz:32" in said
    assert "029.csv.gz" not in said.split("011.csv.gz")[0]


def test_bench_projects_a_night_and_leaves_its_state_alone(program):
    night(program, DAYS[0] + DAYS[1])
    before = (program.folder / "state").read_bytes(), tables(program)
    tonight = program.write("tonight.csv", HEADER + "".join(DAYS[2]))
    said = program("bench", tonight, *TRACK, "--state", "state", "--cores", "4,64", "--barrier", 1e6).stdout
    assert "memory bandwidth" in said
    assert ((program.folder / "state").read_bytes(), tables(program)) == before
    rows = program.table("projection.csv", "scaling")
    assert [(row["job"], row["cores"]) for row in rows] == [("night", "4"), ("night", "64")]
    assert all(float(row["projected_seconds"]) >= 1 <= int(row["loops"]) for row in rows)
