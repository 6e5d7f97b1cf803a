"""The tables and the questions, against a replay of moves.csv and the rows of the input."""

import json
import random
from collections import Counter

import pandas as pd
import pytest
from replay import Replay, rows_of
from small_logs import DAY, MONDAY, ODD_IDS, clique, restless_rows, show, write_log


def weights_of(rows, members, step, window, half_life=None):
    end, inner, outer = MONDAY + (step + 1) * DAY, 0, 0
    for u, v, time, weight in rows:
        if end - window * DAY <= time < end:
            weight *= 0.5 ** ((end - time) / DAY / half_life) if half_life else 1
            inner += weight * (u in members and v in members)
            outer += weight * ((u in members) != (v in members))
    return pytest.approx(inner, rel=1e-6), pytest.approx(outer, rel=1e-6)


METHODS = [
    "",
    "--circles",
    "--half-life 2d",
    "--objective directed",
    "--algorithm gremod",
    "--algorithm leiden",
    "--algorithm dcdem",
]


@pytest.mark.parametrize("method", METHODS)
def test_the_tables_agree_with_a_replay_and_the_input(program, method):
    rows = restless_rows(1)
    program(
        "track",
        write_log(program, rows),
        "--every",
        "1d",
        "--window",
        "3d",
        "--weight",
        "weight",
        *method.split(),
    )
    folder = program.folder / "results"
    replay, times = Replay(folder), program.column("time")
    half_life = 2 if "half-life" in method else None
    assert program.column("filling") == [1] * 3 + [0] * 11
    for row in program.table("moves.csv"):
        before = replay.homes[int(row["step"]) - 1].get(row["vertex"].removeprefix("'"), [])
        assert row["previous"] == "|".join(map(str, before))

    expected = []
    for step in replay.steps:
        before, after = replay.members(step - 1), replay.members(step)
        for community in sorted({*before, *after}):
            old, new = before[community], after[community]
            if old != new:
                weights = weights_of(rows, new, step, 3, half_life)
                expected.append(
                    (step, times[step], community, len(new), len(new - old), len(old - new), *weights)
                )
    assert list(pd.read_csv(folder / "communities.csv").itertuples(index=False, name=None)) == expected

    for event in program.table("events.csv"):
        step, community = int(event["step"]), int(event["community"])
        before = replay.members(step - 1)
        assert event["time"] == times[step]
        assert event["other_size"] == (event["other"] and str(len(before[int(event["other"])])))
        assert event["event"] != "grow" or int(event["size"]) > len(before[community])
        assert event["event"] != "shrink" or int(event["size"]) < len(before[community])

    members, ties = replay.members(13), pd.read_csv(folder / "ties.csv")
    for community, own in ties.groupby("community"):
        is_inner = own.other == community
        assert (own.weight[is_inner].sum(), own.weight[~is_inner].sum()) == weights_of(
            rows, members[community], 13, 3, half_life
        )
    for tie in ties.dropna().query("community != other").itertuples():
        among = [row for row in rows if {row[0], row[1]} <= members[tie.community] | members[tie.other]]
        assert tie.weight == weights_of(among, members[tie.community], 13, 3, half_life)[1]
    for tie in program.table("member_ties.csv"):
        pair = {tie[end].removeprefix("'") for end in ("source", "target")}
        assert pair <= members[int(tie["community"])]
        assert (
            float(tie["weight"])
            == weights_of([row for row in rows if {*row[:2]} == pair], pair, 13, 3, half_life)[0]
        )


def as_of_first_release(folder):
    for name, columns in (("moves.csv", 3), ("events.csv", 5), ("steps.csv", 10)):
        frame = pd.read_csv(folder / name, dtype=str, keep_default_na=False)
        frame.iloc[:, :columns].to_csv(folder / name, index=False)
    for name in ("communities.csv", "index.bin", "ties.csv", "member_ties.csv"):
        (folder / name).unlink()


@pytest.mark.parametrize(
    ("method", "form"),
    [
        ("--circles", "whole"),
        ("--circles", "no index"),
        ("--circles", "old"),
        ("--algorithm=dcdem", "whole"),
        ("--algorithm=dcdem", "old"),
    ],
)
def test_every_answer_agrees_with_a_replay(program, method, form):
    program("track", write_log(program, restless_rows(2)), "--every", "1d", "--window", "2d", method)
    folder, draw = program.folder / "results", random.Random(3)
    replay, events = Replay(folder), rows_of(folder, "events.csv")
    if form == "no index":
        (folder / "index.bin").write_bytes((folder / "index.bin").read_bytes()[:-8])
    if form == "old":
        as_of_first_release(folder)

    for at, since, vertex in zip((3, 5, 8, 11, 12, 13), (2, 5, 4, 9, 3, 8), ODD_IDS, strict=True):
        members, then = replay.members(at), replay.members(since - 1)
        date = f"2024-03-{4 + at:02}"
        told = show(program, f"--vertex={vertex}", "--at", date)
        home = replay.homes[at].get(vertex, [None])[0]
        assert (told["step"], told["community"], set(told["members"])) == (at, home, members[home])
        assert [(stay["step"], stay["communities"]) for stay in told["history"]] == replay.path(vertex, at)

        for community in draw.sample(sorted({*then, *members} - {None}), 3):
            told = show(program, "--community", community, "--at", at, "--since", since)
            new, old = members[community], then[community]
            assert sorted(told["members"]) == sorted(new)
            assert (set(told["joiners"]), set(told["leavers"])) == (new - old, old - new)
            assert set(told["key_members"]) <= new
            assert (told["end"] is None) == bool(new)
            first = next(step for step in replay.steps if replay.members(step)[community])
            assert (told["ancestry"][0]["step"], told["ancestry"][0]["community"]) == (first, community)
            assert [one["other"] for one in told["ancestry"]] == [
                *(one["community"] for one in told["ancestry"][1:]),
                None,
            ]

        told = show(program, "--at", at, "--since", since, "--top", 1000)["events"]
        listed = [{key: str("" if one[key] is None else one[key]) for key in events[0]} for one in told]
        assert sorted(listed, key=str) == sorted(
            (one for one in events if since <= int(one["step"]) <= at), key=str
        )
        sizes = [
            one["other_size" if one["event"] == "merge" else "size"]
            for one in told
            if one["event"] not in ("grow", "shrink")
        ]
        assert sizes == sorted(sizes, reverse=True)

        program("export", "results", "--at", date, "-o", f"{at}.json")
        pairs = {
            (row["vertex"], row["community"])
            for row in json.loads((program.folder / f"{at}.json").read_text())
        }
        assert pairs == {(vertex, one) for vertex, own in replay.homes[at].items() for one in own}

        groups = show(program, "--new-groups", "--at", at, "--since", since)["groups"]
        assert all(set(group["members"]) == members[group["community"]] for group in groups)
        if method == "--circles":
            shares = {
                one: replay.share_together(own, since - 1) for one, own in members.items() if len(own) >= 3
            }
            assert {group["community"]: group["share_together_before"] for group in groups} == pytest.approx(
                {one: share for one, share in shares.items() if share < 0.25}
            )


def test_a_group_is_new_by_its_members_and_not_by_its_id(program):
    rows = []
    for day in range(10):
        rows += clique("abcdefgh", day) if day < 7 else clique("abcd", day) + clique("efgh", day)
        rows += clique("ijkl", day) if day not in (3, 4, 5, 6, 7) else []
        # These come as strangers, one at each of the others, and then keep to themselves.
        rows += [
            (new, old, MONDAY + day * DAY, 1) for new, old in zip("vwxyz", "abcde", strict=True) if day == 6
        ]
        rows += 2 * clique("vwxyz", day) if day > 6 else []
        rows += clique("pqr", day) if day == 9 else []
    program("track", write_log(program, rows), "--every", "1d", "--window", "1d")
    groups = show(program, "--new-groups", "--since", "2024-03-10")["groups"]
    assert ["".join(group["members"]) for group in groups] == ["vwxyz", "pqr"]
    assert groups[0]["reason"] == (
        "None of its 5 members had been seen before 2024-03-10 (step 6). "
        "Its inner ties weigh 4 a member, and are 100% of all its weight."
    )
    assert len(show(program, "--new-groups", "--top", 1)["groups"]) == 1


def test_old_groups_that_merge_are_not_new(program):
    teams = [[f"{team}{i}" for i in range(6)] for team in "abcde"]
    rows = [row for team in teams for row in clique(team, 0)] + clique(sum(teams, []), 1)
    program("track", write_log(program, rows), "--every", "1d", "--window", "1d")
    assert program.column("communities") == [5, 1]
    assert show(program, "--new-groups")["groups"] == []


def test_an_events_traits_are_those_of_its_own_step(program):
    rows = clique("stuvwxyz", 0) + clique("abcd", 1) + clique("stuvwxyz", 1) + clique("abcdefgh", 2)
    program("track", write_log(program, rows), "--every", "1d", "--window", "1d")
    regions = {
        **dict.fromkeys("abcd", "North"),
        **dict.fromkeys("efgh", "NULL"),
        **dict.fromkeys("stuvwxyz", "South"),
    }
    program.write("people.csv", "id,region\n" + "".join(f"{who},{where}\n" for who, where in regions.items()))
    events = show(program, "--since", 1, "--attributes", "people.csv")["events"]
    assert {
        event["event"]: [(one["value"], one["share"]) for one in event["traits"]] for event in events
    } == {"birth": [("North", 1)], "grow": [("North", 0.5)], "death": [("South", 1)]}


def test_the_steps_in_which_the_window_fills_make_no_headlines(program, calls):
    printed = program("track", calls, "--every", "1d", "--window", "7d", "--show").stdout
    assert printed.strip() == program("show", "results", "--since", 0).stdout.strip()
    told = show(program, "--since", "2020-01-01", "--top", 1000)
    assert min(event["step"] for event in told["events"]) >= 7
    assert "still filling" in told["notes"][0]
    assert {event["step"] for event in show(program, "--at", 2)["events"]} == {2}
    program("track", calls, "--every", "1d", "--window", "30d", "--overwrite")
    assert show(program)["events"] == show(program, "--new-groups")["groups"] == []


@pytest.mark.parametrize(
    ("ageing", "filling"), [("", 0), ("--window 1000rows", 2), ("--window 5d", 2), ("--half-life 3d", 3)]
)
def test_steps_in_rows_fill_their_window_too(program, calls, ageing, filling):
    program("track", calls, "--every", "500rows", *ageing.split())
    assert program.column("filling") == [1] * filling + [0] * (12 - filling)


def test_dates_are_those_of_the_runs_zone_and_relative_times_are_days_and_hours(program):
    rows = [(1, 2 + hour, MONDAY + hour * 3600, 1) for hour in range(60)]
    program("track", write_log(program, rows), "--every", "6h", "--timezone", "Asia/Tokyo")
    told = show(program, "--at", "2024-03-05", "--since", "2024-03-05")
    assert (told["since"]["date"], told["date"]) == ("2024-03-05 00:00", "2024-03-05 18:00")
    assert show(program, "--at", "2024-03-05T03:00:00Z")["date"] == "2024-03-05 12:00"
    for wrong in ("2024-03-07", "2024-03-01", "99", "soon", "5/3/2024"):
        assert (
            "choose one from 2024-03-04 06:00 (step 0) to"
            in program("show", "results", "--at", wrong, status=1).stderr
        )
    program(
        "track",
        write_log(program, [(u, v, time - MONDAY, 1) for u, v, time, _ in rows]),
        "--every",
        "6h",
        "--overwrite",
    )
    assert program("show", "results", "--at", "1d 7h").stdout.startswith("1 d 6 h (step 5): ")


def test_a_folder_that_a_state_moved_to_or_that_lost_its_index_goes_on(program):
    rows = restless_rows(4)
    options = ("--every", "1d", "--window", "3d", "--state", "state", "--deterministic")
    program("track", write_log(program, rows[:600], "1.csv"), *options, "--out", "first")
    program("track", write_log(program, rows[600:900], "2.csv"), *options)
    (program.folder / "results/index.bin").unlink()
    program("track", write_log(program, rows[900:], "3.csv"), *options)
    replay = Replay(program.folder / "results")
    assert replay.steps[0] == 5
    for community, members in replay.members(5).items():
        told = show(program, "--community", community, "--at", 5)
        assert (set(told["members"]), told["joiners"]) == (members, [])
        assert "this folder begins at 2024-03-09" in told["notes"][0]
    sizes = Counter()
    for row in program.table("communities.csv"):
        sizes[row["community"]] += int(row["joiners"]) - int(row["leavers"])
        assert sizes[row["community"]] == int(row["size"])
