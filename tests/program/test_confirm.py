"""--confirm reports the changes that were put into a log, and no others."""

import json
import math
import random
import shutil
from collections import Counter
from itertools import pairwise
from pathlib import Path

import networkx as nx
import pytest
from small_logs import DAY, MONDAY, show, write_log
from test_released_states import memberships, rows_of, share_kept
from village import CHANGE_DAY, CHANGES, LEAVER, MERGED, MOVER, NEW_NUMBER, OLD_NUMBER, SPLIT, village_rows

DATA = Path(__file__).resolve().parents[1] / "data"
MONTH = ("--every", "1d", "--window", "30d")
CONFIRM = (*MONTH, "--circles", "--confirm", "--deterministic")
ROWS = village_rows(1)


def track(program, rows, *options):
    """Returns the rows of confirmed.csv."""
    program("track", write_log(program, rows), *options, "--overwrite")
    return program.table("confirmed.csv")


def told(confirmed):
    return sorted((row["kind"], row["vertex"]) for row in confirmed)


def day_of(row):
    return (row[2] - MONDAY) // DAY


def written(program, out="results"):
    return [*program.results(out), (program.folder / out / "confirmed.csv").read_bytes()]


@pytest.mark.parametrize(
    ("seed", "options"),
    [
        (1, CONFIRM),
        (2, CONFIRM),
        (3, (*CONFIRM, "--unweighted")),
        (4, (*MONTH, "--confirm", "--deterministic")),
        (5, (*MONTH, "--confirm", "--deterministic", "--objective", "directed")),
        (6, (*MONTH, "--confirm", "--deterministic", "--objective", "cpm", "--resolution", 0.5)),
        (7, ("--every", "1d", "--half-life", "10d", *CONFIRM[4:])),
        (10, ("--every", "6h", *CONFIRM[2:])),
        (9, ("--every", "1w", *CONFIRM[4:])),
    ],
)
def test_each_change_is_told_once(program, seed, options):
    confirmed = track(program, village_rows(seed, 42), *options)
    assert told(confirmed) == CHANGES
    assert all("2024-03-23" <= row["since"] < "2024-04-02" for row in confirmed)


def test_a_short_window_counts_in_hours(program):
    confirmed = track(
        program, village_rows(1, day_length=3600), "--every", "1h", "--window", "30h", *CONFIRM[4:]
    )
    assert told(confirmed) == CHANGES
    assert all("hour" in row["evidence"] for row in confirmed)


def test_the_columns_name_the_communities_of_that_step(program):
    rows = {(row["kind"], row["vertex"]): row for row in track(program, ROWS, *CONFIRM)}
    assert list(rows["merge", ""]) == [
        "step",
        "time",
        "kind",
        "vertex",
        "community",
        "other",
        "since",
        "evidence",
    ]
    history = list(memberships(program.folder / "results"))
    before = history[CHANGE_DAY - 1]
    merge, move, renumbered, _, silent, split = (rows[change] for change in CHANGES)

    def members(row, column):
        return {v for v, own in history[int(row["step"])].items() if own == row[column]}

    assert members(merge, "community") == MERGED
    assert {merge["community"], merge["other"]} == {before["p48"], before["p56"]}
    assert members(split, "community") | members(split, "other") == SPLIT
    assert len(members(split, "community")) == 8
    assert {MOVER, "p40"} <= members(move, "community")
    assert "p0" in members(move, "other")
    assert renumbered["other"] == OLD_NUMBER
    assert "p16" in members(renumbered, "community")
    assert silent["community"] == before[LEAVER]
    assert not {OLD_NUMBER, LEAVER} & history[-1].keys()


def test_the_evidence_can_be_checked_against_the_log(program):
    rows = {(row["kind"], row["vertex"]): row for row in track(program, ROWS, *CONFIRM)}
    own = [row for row in ROWS if LEAVER in row[:2]]
    days, partners = {day_of(row) for row in own}, {end for row in own for end in row[:2]} - {LEAVER}
    assert (
        f"after {len(days)} days in touch with {len(partners)} partners" in rows["silent", LEAVER]["evidence"]
    )

    move = rows["move", MOVER]
    new_circle = {f"p{i}" for i in range(40, 48)}
    own = [row for row in ROWS if MOVER in row[:2] and CHANGE_DAY <= day_of(row) <= int(move["step"])]
    own = [row for row in own if new_circle & {*row[:2]}]
    days, partners = {day_of(row) for row in own}, {end for row in own for end in row[:2]} - {MOVER}
    assert f"{len(days)} days in touch with {len(partners)} members of the new" in move["evidence"]


def test_a_tie_weighs_the_root_of_its_days(program):
    rows = village_rows(1, changes=False)
    track(program, rows, *CONFIRM)
    days = Counter(pair for pair, day in {(frozenset(row[:2]), day_of(row)) for row in rows} if day >= 10)
    for tie in program.table("member_ties.csv"):
        assert (
            float(tie["weight"]) == round(4 * math.sqrt(days[frozenset([tie["source"], tie["target"]])])) / 4
        )
    assert program.sizes()[1] == len(days)


@pytest.mark.parametrize(
    "keeps",
    [
        lambda i, day: True,
        lambda i, day: not 28 <= day < 33,
        lambda i, day: not 28 <= day < 35 or i % 4 == 0,
    ],
    ids=["whole", "days missing", "a quiet week"],
)
def test_nothing_is_told_when_nothing_happens(program, keeps):
    rows = [row for i, row in enumerate(village_rows(2, 45, changes=False)) if keeps(i, day_of(row))]
    assert track(program, rows, *CONFIRM) == []


@pytest.mark.parametrize("seed", range(1, 7))
def test_a_merge_before_a_weekend_is_not_told_as_moves(program, seed):
    rows = [row for row in village_rows(seed, 45) if day_of(row) % 7 < 5]
    assert [
        change for change in told(track(program, rows, *CONFIRM)) if change[0] in ("merge", "move")
    ] == CHANGES[:2]


def test_a_clear_split_is_followed_though_the_steps_before_moved_no_one(program, calls):
    week = ("track", calls, "--every", "1d", "--window", "7d", "--deterministic")
    program(*week)
    program(*week, "--algorithm", "leiden", "--out", "afresh")
    assert program.column("modularity")[-1] > 0.99 * program.column("modularity", "afresh")[-1]


def test_a_team_that_was_away_comes_back_whole(program):
    team = {f"p{i}" for i in range(8, 16)}
    rows = village_rows(3, 45, changes=False)
    confirmed = track(
        program, [row for row in rows if not (team & {*row[:2]} and 24 <= day_of(row) < 38)], *CONFIRM
    )
    assert len(confirmed) > 4
    assert {*told(confirmed)} <= {("silent", member) for member in team}
    assert len({row["community"] for row in program.table("membership.csv") if row["vertex"] in team}) == 1


def test_what_fixed_vertices_prevent_is_not_told(program):
    program.write("fixed.txt", f"{MOVER} 1\np48 2\np56 3\n")
    changes = told(track(program, ROWS, *CONFIRM, "--fixed", "fixed.txt"))
    assert not {("move", MOVER), ("merge", "")} & {*changes}
    assert ("split", "") in changes


def test_a_window_of_two_days_still_has_weeks_of_evidence(program):
    confirmed = track(program, ROWS, "--every", "1d", "--window", "2d", *CONFIRM[4:])
    assert [change for change in told(confirmed) if change[0] in ("renumbered", "silent")] == CHANGES[2:5]


def test_later_rows_change_nothing_that_was_told(program):
    whole = track(program, ROWS, *CONFIRM)
    early = track(program, [row for row in ROWS if day_of(row) < 28], *CONFIRM)
    assert 0 < len(early) < len(whole)
    assert early == [row for row in whole if int(row["step"]) < 28]


def test_threads_and_the_order_of_rows_play_no_part(program):
    track(program, ROWS, *CONFIRM, "--threads", 1)
    expected = written(program)
    track(program, ROWS[::-1], *CONFIRM, "--threads", 5)
    assert written(program) == expected


@pytest.mark.parametrize("ageing", [("--window", "30d"), ("--half-life", "7d"), ("--objective", "directed")])
def test_nights_give_what_one_run_does_and_can_be_taken_back(program, ageing):
    options = ("--every", "1d", *ageing, "--confirm", "--deterministic")
    program("track", write_log(program, ROWS), *options, "--out", "expected")
    cuts = [0, 90, 300, *range(len(ROWS) * 6 // 10, len(ROWS), 500), len(ROWS)]
    cuts = [next((i for i in range(cut, len(ROWS)) if i == 0 or ROWS[i] != ROWS[i - 1]), cut) for cut in cuts]
    for night, (first, last) in enumerate(pairwise(cuts)):
        run = ("track", write_log(program, ROWS[first:last]), *options, "--state", "state")
        if night in (3, 4):
            before = written(program)
            program(*run)
            program("undo", "--state", "state")
            assert written(program) == before
        program(*run)
    assert written(program) == written(program, "expected")
    assert "--confirm" in program("inspect", "state").stdout


def test_a_state_takes_it_up_with_the_days_of_its_window_and_cannot_drop_it(program):
    early, late = ([row for row in ROWS if (day_of(row) < 22) == is_early] for is_early in (True, False))
    plain = (*MONTH, "--circles", "--deterministic", "--state", "state")
    program("track", write_log(program, early), *plain)
    program("track", write_log(program, late), *plain, "--confirm")
    assert told(program.table("confirmed.csv")) == CHANGES
    assert "--confirm" in program("track", "log.csv", *plain, status=None).stderr
    program("undo", "--state", "state")
    assert not (program.folder / "results/confirmed.csv").exists()
    program("track", "log.csv", *plain)


@pytest.mark.parametrize(
    "name", ["window", "half-life", "growing", "circles", "directed", "bipartite", "fixed"]
)
def test_a_state_of_the_last_release_takes_it_up(program, name):
    for folder in ("inputs", name):
        shutil.copytree(DATA / "state-v2" / folder, program.folder, dirs_exist_ok=True)
    command = json.loads((DATA / "state-v2/commands.json").read_text())[name]
    closed = program.account()["steps"] - 1
    program("track", *command["next"], *command["options"], "--state", "state.shoal", "--confirm")
    history = list(memberships(program.folder / "results"))
    assert share_kept(history[closed - 1], history[closed]) >= 0.6
    released = rows_of(DATA / "state-v2" / name / "carried-on.csv")
    assert program.column("edges")[closed] == pytest.approx(int(released[closed]["edges"]), rel=0.1)


def test_a_saved_state_with_ties_carries_on(program):
    shutil.copy(DATA / "state-confirm/state.shoal", program.folder)
    late = [row for row in ROWS if day_of(row) >= 22]
    assert told(track(program, late, *CONFIRM, "--state", "state.shoal")) == CHANGES


def test_answers_lead_with_what_is_confirmed(program):
    confirmed = track(program, ROWS, *CONFIRM)
    answer = show(program, "--since", 0)
    assert sorted(one["evidence"] for one in answer["confirmed"]) == sorted(
        row["evidence"] for row in confirmed
    )
    assert answer["confirmed_counts"]["silent"] == 2
    text = program("show", "results", "--since", 0).stdout
    assert text.splitlines()[2].startswith("Confirmed since")
    for number in (OLD_NUMBER, NEW_NUMBER):
        assert "renumbered" in [one["kind"] for one in show(program, "--vertex", number)["confirmed"]]

    program("track", "log.csv", *MONTH, "--overwrite")
    assert not (program.folder / "results/confirmed.csv").exists()
    assert show(program)["confirmed"] is None
    assert "may be chance" in " ".join(program("show", "results", "--since", 0).stdout.split())


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (("detect", "log.csv"), "--confirm"),
        (("track", "--snapshots", "log.csv"), "needs a log with times"),
        (("track", "log.csv", "--every", "100rows"), "must be times"),
        (("track", "log.csv", *MONTH, "--min-weight", 2), "leave out --min-weight"),
        (("track", "log.csv", *MONTH, "--algorithm", "dynamo"), "shoal"),
    ],
)
def test_what_it_cannot_do_is_refused(program, arguments, remedy):
    write_log(program, ROWS[:100])
    assert remedy in program(*arguments, "--confirm", status=2).stderr


def mail_rows(seed, mails_a_day):
    """Teams of ten in departments of ninety, and up to four recipients. Only p0 ever changes team."""
    draw, rows = random.Random(seed), []
    teams = [list(range(first, first + 10)) for first in range(0, 360, 10)]
    for day in range(60):
        if day == 30:
            teams[20].append(teams[0].pop(0))
        for number, team in enumerate(teams):
            for sender in draw.choices(team, k=round(10 * mails_a_day) * (day % 7 < 5)):
                pool = team if draw.random() < 0.65 else teams[number // 9 * 9 + draw.randrange(9)]
                recipients = set(draw.sample(pool, draw.choice([1, 1, 2, 3, 4]))) - {sender}
                rows += [(f"p{sender}", f"p{one}", MONDAY + day * DAY, 1) for one in sorted(recipients)]
    return rows


@pytest.mark.parametrize(("seed", "mails_a_day", "most_false"), [(1, 1, 6), (4, 1, 6), (5, 2.5, 1)])
def test_mail_to_several_makes_few_false_moves(program, seed, mails_a_day, most_false):
    confirmed = track(program, mail_rows(seed, mails_a_day), *CONFIRM)
    movers = [row["vertex"] for row in confirmed if row["kind"] == "move"]
    assert "p0" in movers
    assert len(movers) - 1 <= most_false


def test_gexf_has_the_rows_between_those_who_are_present(program):
    track(program, ROWS, *CONFIRM)
    assert "no edges" not in program("export", "results", "-o", "all.gexf").stderr
    graph = nx.read_gexf(program.folder / "all.gexf")
    for step, members in enumerate(memberships(program.folder / "results")):
        present = {vertex.removeprefix("'") for vertex in members}
        pairs = (frozenset(row[:2]) for row in ROWS if step - 30 < day_of(row) <= step)
        found = {
            frozenset((u, v)): weight
            for u, v, spells in graph.edges(data="strength")
            for weight, start, end in spells
            if start <= step <= end
        }
        assert found == Counter(pair for pair in pairs if pair <= present)
