"""The tables and the questions, against a replay of moves.csv and the rows of the input."""

import json
import random
import shutil
from collections import Counter

import networkx as nx
import pandas as pd
import pytest
from replay import Replay, rows_of

DAY = 86400
MONDAY = 1709510400  # 2024-03-04
ODD_IDS = ["=1+1", "two\nlines", 'a "b", c', "#7", "\x1b[31mred", "é" * 300]


def write_log(program, rows, name="log.csv"):
    frame = pd.DataFrame(rows, columns=["from", "to", "time", "weight"])
    frame.to_csv(program.folder / name, index=False, quoting=2)
    return name


def restless_rows(seed, days=14, people=90):
    """Small groups whose members drift, with self-loops and fractions."""
    draw = random.Random(seed)
    ids = [*ODD_IDS, *(f"+49{i}" for i in range(people))]
    rows = []
    for day in range(days):
        for _ in range(6):
            a, b = draw.sample(range(len(ids)), 2)
            ids[a], ids[b] = ids[b], ids[a]
        for _ in range(110):
            u = draw.randrange(len(ids))
            v = draw.randrange(len(ids)) if draw.random() < 0.1 else u // 6 * 6 + draw.randrange(6)
            rows.append(
                (ids[u], ids[v], MONDAY + day * DAY + draw.randrange(DAY), draw.choice([1, 1, 2, 0.25]))
            )
    return sorted(rows, key=lambda row: row[2])


def show(program, *flags, out="results"):
    return json.loads(program("show", out, "--json", *flags).stdout)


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


def clique(names, day):
    return [(u, v, MONDAY + day * DAY, 1) for i, u in enumerate(names) for v in names[:i]]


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


def test_attributes_give_names_and_traits_and_stay_text(program):
    teams = [[f"+49{team}{i}" for i in range(8)] for team in (1, 2, 3)]
    program("detect", write_log(program, [row for team in teams for row in clique(team, 0)]))
    people = [
        (n, f"=P{n}\x1b[2J\x9b", vertex, "North" if n < 6 else f"R{n % 7}")
        for n, vertex in enumerate(sum(teams, []))
    ]
    pd.DataFrame(people, columns=["id", "Name", "msisdn", "region"]).to_csv(
        program.folder / "people.csv", sep=";", index=False
    )
    told = show(program, "--vertex", "+4910", "--attributes", "people.csv")
    assert [trait["text"] for trait in told["traits"]] == ["75% have region North, against 25% overall"]
    assert told["names"]["+4911"] == people[1][1]
    text = program("show", "results", "--vertex", "+4910", "--attributes", "people.csv").stdout
    assert "=P1?[2J? (+4911)" in text
    lines = program("export", "results", "--attributes", "people.csv").stdout.splitlines()
    assert (lines[0], lines[1]) == (
        "vertex,community,id,Name,region",
        f"+4910,{told['community']},0,'{people[0][1]},North",
    )
    program("export", "results", "--attributes", "people.csv", "-o", "calls.gexf")
    assert nx.read_gexf(program.folder / "calls.gexf").nodes["+4912"]["region"] == "North"

    program.write("plain.csv", "vertex,name\n4910,Someone\n")
    assert "none of these ids" in show(program, "--vertex", "+4910", "--attributes", "plain.csv")["notes"][0]
    program.write("few.csv", "Our subscribers\n\nvertex,name\n+4910,Someone\n")
    assert "lacks 96% of these ids" in program("export", "results", "--attributes", "few.csv").stderr
    assert "did you mean '+4910'?" in program("show", "results", "--vertex", "4910", status=1).stderr
    for content, cause in (
        ("+4910,A\n+4911,B\n", "bad.csv:1: '+4910' is an id"),
        ("vertex,name\n+4910,A\n+4910,B\n", "bad.csv:3: '+4910' is also on line 2"),
        ("vertex,name\n+4910,A,B\n", "bad.csv:2: the row has 3"),
    ):
        assert (
            cause
            in program(
                "show",
                "results",
                "--vertex",
                "+4910",
                "--attributes",
                program.write("bad.csv", content),
                status=1,
            ).stderr
        )


def test_gexf_has_each_edge_for_as_long_as_it_lasted(program):
    rows = [row for row in restless_rows(5, days=6) if "\x1b" not in row[0] + row[1]]
    program("track", write_log(program, rows), "--every", "1d", "--window", "2d", "--weight", "weight")
    program("export", "results", "-o", "all.gexf")
    graph = nx.read_gexf(program.folder / "all.gexf")
    for step in range(6):
        expected = Counter()
        for u, v, time, weight in rows:
            expected[frozenset((u, v))] += weight * (step - 1 <= (time - MONDAY) // DAY <= step)
        found = {
            frozenset((u, v)): weight
            for u, v, spells in graph.edges(data="strength")
            for weight, start, end in spells
            if start <= step <= end
        }
        assert found == +expected


def test_a_damaged_folder_and_unknown_ids_get_a_clear_error(program, calls):
    program("track", calls, "--every", "1w")
    assert "there is no vertex '999'" in program("show", "results", "--vertex", 999, status=1).stderr
    assert "there is no community 999" in program("show", "results", "--community", 999, status=1).stderr
    shutil.copytree(program.folder / "results", program.folder / "damaged")
    lines = (program.folder / "results/moves.csv").read_text().splitlines(keepends=True)
    program.write("damaged/moves.csv", "".join([*lines[:6], "0,someone,x,\n", *lines[6:]]))
    assert "moves.csv:7: this is not as Shoal wrote it" in program("show", "damaged", status=1).stderr


def test_the_command_line_helps_with_slips(program, calls):
    assert "did you mean track?" in program("trakc", calls, status=2).stderr
    assert (
        "did you mean --window?"
        in program("track", calls, "--every", "1d", "--widnow", "7d", status=2).stderr
    )
    assert "which is for `shoal track`" in program("detect", calls, "--every", "1d", status=2).stderr
    assert program("help", "track").stdout == program("track", "--help").stdout
    assert (
        "--window 20000m is taken as minutes"
        in program("track", calls, "--every", "1w", "--window", "20000m", "-o", "short").stderr
    )
    assert (
        "cannot write a table as .parquet" in program("export", "short", "-o", "x.parquet", status=2).stderr
    )
    assert not (program.folder / "x.parquet").exists()
    for name, read in (
        ("x.tsv", lambda path: pd.read_csv(path, sep="\t", dtype=str)),
        ("x.jsonl", lambda path: pd.read_json(path, lines=True, dtype=str)),
    ):
        program("export", "short", "-o", name)
        assert set(read(program.folder / name).vertex) == {
            row["vertex"] for row in program.table("membership.csv", "short")
        }
