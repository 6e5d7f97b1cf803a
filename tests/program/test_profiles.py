"""--profiles and near, against pandas."""

import io
import random
import shutil
import signal
import time

import pandas as pd
import pytest
from profile_oracle import contacts_from, exposure_from, profiles_from
from small_logs import DAY, MONDAY, restless_rows, write_log
from village import village_rows

DAILY = ("--every", "1d", "--weight", "weight", "--deterministic", "--verbatim-ids")
WEEKLY = (*DAILY, "--window", "7d", "--profiles-every", "1w")
AGEINGS = {
    "window": (("--window", "5d", "--circles"), {"window": 5}),
    "half-life": (("--half-life", "3d"), {"half_life": 3}),
    "for-ever": (("--nested", "--leaf-size", 5), {}),
    "confirm": (("--window", "7d", "--circles", "--confirm"), {"window": 7, "confirms": True}),
}


def read(source):
    texts = dict.fromkeys(("vertex", "nearest", "joined", "last_seen", "time"), str)
    return pd.read_csv(source, dtype=texts, keep_default_na=False, na_values=[""]).set_index("vertex")


def assert_equal(found, expected):
    pd.testing.assert_frame_equal(
        found[expected.columns].sort_index(), expected.sort_index(), check_dtype=False, rtol=1e-7, atol=1e-8
    )


def rows_with_a_service(seed):
    draw = random.Random(seed)
    rows = restless_rows(seed, people=1500)
    for day in range(14):
        rows += [(f"+49{draw.randrange(1500)}", "help", MONDAY + day * DAY + i, 1) for i in range(25)]
    return sorted(rows, key=lambda row: row[2])


def nights(program, rows, days, *options):
    for first, end in zip((0, *days), days, strict=False):
        own = [row for row in rows if first * DAY <= row[2] - MONDAY < end * DAY]
        program("track", write_log(program, own, f"{end}.csv"), *options, "--state", "state")


def tables(program, out="results"):
    return {path.name: path.read_bytes() for path in (program.folder / out).glob("*profiles*")}


@pytest.mark.parametrize(("seed", "days"), [(1, (14,)), (2, (3, 6.5, 12, 14)), (3, (9, 13.5, 14))])
@pytest.mark.parametrize("ageing", AGEINGS)
def test_every_column_is_that_of_pandas(program, ageing, seed, days):
    rows = restless_rows(seed) if seed == 1 else rows_with_a_service(seed)
    flags, rule = AGEINGS[ageing]
    nights(program, rows, days, *DAILY, *flags, "--profiles")
    # The oracle does not hand an old number's ties on.
    assert ageing != "confirm" or not [
        row for row in program.table("confirmed.csv") if row["kind"] == "renumbered"
    ]
    found = read(program.folder / "results/profiles.csv")
    homes = read(program.folder / "results/membership.csv").community
    end, edges = MONDAY + 14 * DAY, program.column("edges")[-1]
    contacts = contacts_from(rows, end, **rule)
    usual = 1 if ageing == "confirm" else contacts.weight.mean()
    expected = profiles_from(contacts, homes, edges, usual)
    last_rows = {vertex: row[2] for row in rows for vertex in row[:2]}
    expected["last_seen"] = [
        time.strftime("%FT%TZ", time.gmtime(last_rows[vertex])) for vertex in homes.index
    ]
    expected["joined"] = read(program.folder / "results/moves.csv").time.groupby("vertex").last()
    assert_equal(found, expected)
    assert seed == 1 or found.role["help"] == "service"

    listed = random.Random(seed).sample(
        [vertex for vertex in homes.index if vertex[0] == "+"], len(homes) // 12
    )
    before = (program.folder / "state").read_bytes()
    done = program(
        "near", "--state", "state", program.write("list.txt", "\n".join([*listed, listed[0], "nobody"]))
    )
    ranking = read(io.StringIO(done.stdout))
    assert_equal(ranking, exposure_from(contacts, homes, edges, listed))
    assert ranking.exposure.is_monotonic_decreasing
    assert (ranking.nearest.isin(listed) == (ranking.exposure > 0)).all()
    direct = contacts[contacts.v.isin(listed) & ~contacts.u.isin(listed) & contacts.u.isin(homes.index)]
    heaviest = direct[direct.weight == direct.groupby("u").weight.transform("max")].groupby("u").v.agg(set)
    assert all(ranking.nearest[vertex] in best for vertex, best in heaviest.items())
    assert "1 listed id is not in the network" in done.stderr and "nobody" in done.stderr
    assert (program.folder / "state").read_bytes() == before


def test_dated_tables_know_nothing_later_and_go_through_nights_and_undo(program):
    rows = restless_rows(5, days=22)
    program("track", write_log(program, rows), *WEEKLY, "--out", "whole", "--threads", 1)
    whole = tables(program, "whole")
    assert set(whole) == {"profiles.csv", *(f"profiles-2024-03-{day}.csv" for day in (11, 18, 25))}
    program("track", write_log(program, rows[: 14 * 110]), *WEEKLY, "--out", "shorter")
    assert tables(program, "shorter")["profiles.csv"] == whole["profiles-2024-03-18.csv"]
    before = {}
    for first, end in ((0, 700), (700, 770), (770, 1540), (1540, len(rows))):
        night = ("track", write_log(program, rows[first:end], f"{end}.csv"), *WEEKLY, "--state", "state")
        program(*night)
        program("undo", "--state", "state")
        assert tables(program) == before
        program(*night)
        before = tables(program)
    assert before == whole
    program("track", "log.csv", *DAILY, "--out", "whole", "--overwrite")
    assert tables(program, "whole") == {}


def test_a_table_whose_run_was_killed_after_saving_is_not_lost(program):
    rows = restless_rows(6)
    nights(program, rows, (14,), *WEEKLY)
    whole = tables(program)
    for name in whole:
        (program.folder / "results" / name).rename(program.folder / f"results/.{name}.draft")
    program.write("results/.profiles-2024-03-18.csv.draft", "half a tab")
    program("track", write_log(program, [("a", "b", MONDAY + 14 * DAY, 1)]), *WEEKLY, "--state", "state")
    assert {**tables(program), "profiles.csv": b""} == {**whole, "profiles.csv": b""}


def test_a_users_own_file_of_that_name_is_left_alone(program, calls):
    (program.folder / "results").mkdir()
    program.write("results/profiles.csv", "mine")
    assert "not a table of Shoal's" in program("detect", calls, "--profiles", status=1).stderr
    program("detect", calls, "--overwrite")
    assert tables(program) == {"profiles.csv": b"mine"}


def test_steps_without_times_go_by_their_numbers_or_names(program):
    base = program.write("a.txt", "1 2\n2 3\n1 3\n")
    program(
        "track", base, "--changes", program.write("c.txt", "2 + 3 4\n5 - 1 2\n"), "--profiles", "--state", "s"
    )
    found = read(program.folder / "results/profiles.csv")
    assert found.last_seen.tolist() == ["0", "0", "2", "2"] and found.joined["4"] == "2"
    ranking = read(io.StringIO(program("near", "--state", "s", "-", stdin=b"4\n").stdout))
    assert ranking.exposure.tolist() == pytest.approx([1 / 3, 1 / 6, 1 / 6])
    later = program.write("b,c.txt", "1 2\n2 3\n1 3\n8 9\n")
    program("track", "--snapshots", base, later, "--profiles", "--overwrite")
    found = read(program.folder / "results/profiles.csv")
    assert found.joined.tolist() == ["a.txt"] * 3 + [later] * 2 and set(found.last_seen) == {later}


@pytest.mark.parametrize(
    "text", ["+1,+4\n", "id;name\n+1;Ann, B\n+4;\n", "+1\tAnn\r\n+4\tDi\r\n", "left,id\n2024-03-01,+1\n,+4\n"]
)
def test_a_list_is_read_as_people_export_it(program, text):
    rows = [(f"+{i}", f"+{i + 1}", MONDAY, 1) for i in range(6)]
    program("track", write_log(program, rows), "--every", "1d", "--state", "state")
    near = ("near", "--state", "state")
    assert (
        program(*near, program.write("list.csv", text)).stdout
        == program(*near, "-", stdin=b"+1\n+4\n").stdout
    )
    assert "nobody on the list is known" in program(*near, "-", stdin=b"1\n4\n", status=1).stderr


def test_times_follow_the_clocks_of_the_zone(program):
    change = 1711846800
    rows = [(f"a{i}", f"b{i}", change + 7 * i - 7000, 1) for i in range(2000)]
    program("track", write_log(program, rows), "--every", "1h", "--timezone", "Europe/Berlin", "--profiles")
    found = read(program.folder / "results/profiles.csv").last_seen
    assert all(found[u] == pd.Timestamp(at, unit="s", tz="Europe/Berlin").isoformat() for u, _, at, _ in rows)


def test_the_silent_are_those_without_a_successor(program):
    rows = village_rows(1)
    nights(program, rows, (99,), *DAILY, "--window", "60d", "--circles", "--confirm")
    confirmed = program.table("confirmed.csv")
    gone = {row["vertex"] for row in confirmed if row["kind"] == "silent"}
    gone -= {row["other"] for row in confirmed if row["kind"] == "renumbered"}
    ranking = program("near", "--state", "state", "--silent").stdout
    assert gone and set(read(io.StringIO(ranking)).nearest.dropna()) == gone
    assert program("near", "--state", "state", program.write("gone.txt", "\n".join(gone))).stdout == ranking
    first = read(io.StringIO(ranking)).index[0]
    people = program.write("people.csv", f"id,exposure\n{first},=1\n")
    lines = program(
        "near", "--state", "state", "--silent", "--top", 2, "--attributes", people
    ).stdout.splitlines()
    assert len(lines) == 3 and lines[0].endswith(",exposure_attribute") and lines[1].endswith(",'=1")


@pytest.mark.parametrize("more", [(), ("--confirm",), ("--min-weight", 1)])
@pytest.mark.parametrize("first_night", [9, 9.5])
def test_a_service_number_is_warned_of_and_can_be_left_out_from_any_night(program, more, first_night):
    rows = rows_with_a_service(7)
    options = (*DAILY, "--window", "7d", "--circles", *more, "--state", "state")

    def night(first, end, *flags, status=0):
        own = [row for row in rows if first * DAY <= row[2] - MONDAY < end * DAY]
        return program("track", write_log(program, own, f"{end}.csv"), *options, *flags, status=status).stderr

    assert "or all such with --max-degree 100" in night(0, first_night)
    shutil.copy(program.folder / "state", program.folder / "earlier")
    for first, end in ((first_night, 9.75), (9.75, 11), (11, 12)):
        assert "ties communities" not in night(first, end, "--max-degree", 100)
        assert "help" not in program.vertices()
    contacts = contacts_from(rows, MONDAY + 12 * DAY, window=7).query("u != 'help' and v != 'help'")
    assert more or set(contacts.u) <= set(program.vertices())
    assert "with --max-degree 100" in night(12, 13, status=1)
    shutil.copy(program.folder / "earlier", program.folder / "state")
    night(first_night, 14, "--exclude", "help", "--overwrite")
    assert program.account()["rows"]["excluded"] >= 100


def test_hubs_are_ranked_by_their_neighbours_inside(program):
    rows = rows_with_a_service(8)
    program("detect", write_log(program, rows), "--circles", "--verbatim-ids")
    homes = read(program.folder / "results/membership.csv").community
    contacts = contacts_from(rows, MONDAY + 14 * DAY)
    inside = (
        contacts[contacts.u.map(homes) == contacts.v.map(homes)]
        .groupby("u")
        .size()
        .reindex(homes.index)
        .fillna(0)
    )
    hubs = read(program.folder / "results/hubs.csv")
    assert (hubs.inner_neighbours == inside[hubs.index]).all()
    best = inside.groupby(homes).agg(lambda own: sorted(own, reverse=True)[:5])
    assert hubs.groupby("community").inner_neighbours.agg(list).tolist() == best.tolist()


def test_stopping_a_timed_search_keeps_the_best_so_far(program, calls):
    running = program.start("detect", calls, "--time-limit", "1h")
    running.stderr.readline()
    time.sleep(1)
    running.send_signal(signal.SIGTERM)
    assert "best communities so far" in running.communicate(timeout=60)[1]
    assert running.returncode == 0 and program.column("modularity")[0] > 0.5


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (("--every", "1d", "--profiles", "--algorithm", "dcdem"), "overlap"),
        (("--every", "1w", "--profiles-every", "1d"), "at least as long"),
        (("--every", "1h", "--profiles-every", "6h"), "whole days"),
        (("--every", "50rows", "--profiles-every", "1w"), "steps are times"),
    ],
)
def test_what_makes_no_sense_is_refused(program, calls, flags, remedy):
    assert remedy in program("track", calls, *flags, status=2).stderr
