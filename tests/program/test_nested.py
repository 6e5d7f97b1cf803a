"""--nested from the command line, against a replay of the result files and the log itself."""

import io
import shutil

import networkx as nx
import pandas as pd
import pytest
from small_logs import DAY, MONDAY, restless_rows, show, write_log
from village import village_rows

WEEK = ("--every", "1d", "--window", "7d", "--weight", "weight", "--deterministic")
KINDS = {
    "modularity": ("--nested", "--leaf-size", "4"),
    "circles": ("--nested", "--circles"),
    "confirm": ("--nested", "--circles", "--confirm"),
    "confirm-top": ("--nested", "--confirm", "--leaf-size", "4"),
}
TABLES = ("membership.csv", "tree.csv", "moves.csv", "events.csv", "communities.csv")


def exported(program, *flags, out="results"):
    text = program("export", out, *flags).stdout
    return pd.read_csv(
        io.StringIO(text), dtype={"vertex": str, "parent": "Int64"}, keep_default_na=False, na_values=[""]
    )


def members_at(program, step):
    """Of every community, from the leaves and the parents."""
    tree = exported(program, "--tree", "--step", step).set_index("community")
    members = {community: set() for community in tree.index}
    for vertex, community in exported(program, "--step", step).itertuples(index=False):
        while not pd.isna(community):
            members[community].add(vertex.removeprefix("'"))
            community = tree.parent[community]
    assert {community: len(own) for community, own in members.items()} == tree["size"].to_dict()
    return tree, members


def tables(program, out):
    return [(program.folder / out / name).read_bytes() for name in TABLES]


@pytest.mark.parametrize("kind", ["modularity", "circles"])
def test_every_step_has_a_tree_of_connected_communities(program, kind):
    rows = restless_rows(1)
    program("track", write_log(program, rows), *WEEK, *KINDS[kind])
    for step in (0, 6, 12, 13):
        tree, members = members_at(program, step)
        graph = nx.Graph(row[:2] for row in rows if step - 7 < (row[2] - MONDAY) // DAY <= step)
        assert sum(tree["size"][tree.level == 0]) == len(graph)
        assert all(nx.is_connected(graph.subgraph(own)) for own in members.values())
    assert tree.level.max() >= 1
    assert (program.folder / "results/tree.csv").read_text() == program("export", "results", "--tree").stdout


@pytest.mark.parametrize("has_index", [True, False])
@pytest.mark.parametrize("kind", ["modularity", "circles"])
def test_questions_go_up_and_down_the_tree(program, kind, has_index):
    program("track", write_log(program, restless_rows(2)), *WEEK, *KINDS[kind])
    if not has_index:
        (program.folder / "results/index.bin").unlink()
    for step in (4, 13):
        tree, members = members_at(program, step)
        earlier = members_at(program, step - 3)[1]
        for community in [*tree.index[:3], *tree.index[-2:]]:
            answer = show(program, "--community", community, "--at", step, "--since", step - 2)
            assert set(answer["members"]) == members[community]
            assert {part["community"] for part in answer["parts"]} == set(
                tree.index[tree.parent == community]
            )
            assert answer["level"] == tree.level[community] == len(answer["path"]) - 1
            assert set(answer["joiners"]) == members[community] - earlier.get(community, set())
            assert set(answer["leavers"]) == earlier.get(community, set()) - members[community]
            assert set(answer["key_members"]) <= members[community]
            assert answer["key_members"] or step < 13
            assert answer["inner_weight"] is not None
        vertex = min(name for name in members[tree.index[0]] if name.startswith("+"))
        path = [node["community"] for node in show(program, "--vertex", vertex, "--at", step)["path"]]
        assert path == [community for community in tree.index if vertex in members[community]]
    text = program("show", "results", "--community", tree.index[0]).stdout
    assert "Its parts, the largest first:\n  level 1: community" in text
    assert (
        show(program, "--since", 8)["communities_by_level"] == tree.level.value_counts().sort_index().tolist()
    )


@pytest.mark.parametrize("kind", ["modularity", "circles"])
def test_any_level_can_be_exported(program, kind):
    program("track", write_log(program, restless_rows(3)), *WEEK, *KINDS[kind])
    towns = []
    for step in range(14):
        tree, members = members_at(program, step)
        towns.append({vertex: town for town in tree.index[tree.level == 0] for vertex in members[town]})
    for level in (0, 1, 9):
        cut = tree.index[(tree.level == level) | ((tree.level < level) & ~tree.index.isin(tree.parent))]
        found = exported(program, "--level", level)
        found = found.vertex.str.removeprefix("'").groupby(found.community).agg(set).to_dict()
        assert found == {community: members[community] for community in cut}
    for vertex in sorted(towns[6])[:5]:
        path = [None, *(town.get(vertex) for town in towns)]
        told = exported(program, f"--vertex={vertex}", "--level", 0)
        assert told.step.tolist() == [step for step in range(14) if path[step] != path[step + 1]]
        assert told.community.dropna().tolist() == [
            path[at + 1] for at in told.step if path[at + 1] is not None
        ]


@pytest.mark.parametrize(("flags", "level"), [((), 0), (("--circles",), 9)])
def test_a_nested_folder_starts_a_run_from_what_that_run_seeks(program, root, flags, level):
    log = root / "examples/village.csv"
    program("detect", log, "--nested", *flags, "--out", "first")
    program("detect", log, *flags, "--initial", "first", "--keep-initial")
    given = exported(program, "--level", level, out="first")
    assert dict(exported(program).to_numpy()) == dict(given.to_numpy())
    assert "run it again with --nested" in program("export", "results", "--level", 0, status=1).stderr


@pytest.mark.parametrize("kind", KINDS)
def test_nights_and_undo_give_the_bytes_of_one_run(program, kind):
    rows = village_rows(3, days=32)
    options = (*WEEK[:3], "20d", *WEEK[4:], *KINDS[kind])
    program("track", write_log(program, rows), *options, "--out", "whole", "--threads", 1)
    ends = [0, *(sum(row[2] < MONDAY + days * DAY for row in rows) for days in (9.5, 24, 25, 26, 32))]
    for night, (first, end) in enumerate(zip(ends, ends[1:], strict=False)):
        before = tables(program, "results") if night else None
        arguments = (
            "track",
            write_log(program, rows[first:end], f"{night}.csv"),
            *options,
            "--state",
            "state",
        )
        program(*arguments, "--runtime", "openmp" if night % 2 else "tbb")
        if night == 3:
            program("undo", "--state", "state")
            assert tables(program, "results") == before
            program(*arguments)
    assert tables(program, "results") == tables(program, "whole")


def test_confirmed_changes_are_those_without_a_tree(program):
    log = write_log(program, village_rows(1))
    options = ("--every", "1d", "--window", "30d", "--circles", "--confirm", "--deterministic")
    found = []
    for out, more in (("flat", ()), ("tree", ("--nested",))):
        program("track", log, *options, *more, "--out", out)
        found.append(
            sorted((row["step"], row["kind"], row["vertex"]) for row in program.table("confirmed.csv", out))
        )
    assert found[0] == found[1] and len(found[0]) >= 6


def test_a_new_folder_for_an_old_state_begins_with_the_whole_tree(program):
    rows = restless_rows(4)
    options = (*WEEK, *KINDS["modularity"], "--state", "state")
    program("track", write_log(program, rows[:880], "first.csv"), *options, "--out", "first")
    program("track", write_log(program, rows[880:], "second.csv"), *options)
    assert members_at(program, 7)[0].level.max() >= 1


def test_every_kind_of_input_has_a_tree(program, root):
    ring = [f"{u} {v}" for u, v in nx.ring_of_cliques(120, 5).edges]
    base = program.write("0.txt", "\n".join(ring))
    changes = program.write("changes.txt", "1 - 0 1\n1 + 0 7 2.5\n2 + lone\n3 - 12\n")
    for arguments in (
        ("detect", base, "--levels"),
        ("track", base, "--changes", changes, "--max-degree", 20),
        ("track", "--snapshots", base, program.write("1.txt", "\n".join(ring[40:])), "--algorithm", "leiden"),
        ("track", root / "examples/calls.csv", "--every", "2d", "--half-life", "3d"),
    ):
        program(*arguments, "--nested", "--leaf-size", 6, "--overwrite", "--report")
        assert members_at(program, len(program.column("step")) - 1)[0].level.max() >= 1
    program("detect", base, "--overwrite")
    assert not (program.folder / "results/tree.csv").exists()
    assert "run it again with --nested" in program("export", "results", "--tree", status=1).stderr


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (("--leaf-size", 5), "add --nested"),
        (("--nested", "--leaf-size", 0), "whole number from 1"),
        (("--nested", "--algorithm", "louvain"), "it is for shoal, leiden"),
        (("--nested", "--objective", "directed"), "works with modularity, cpm or --circles"),
    ],
)
def test_what_makes_no_sense_is_refused(program, calls, flags, remedy):
    assert remedy in program("detect", calls, *flags, status=2).stderr


@pytest.mark.parametrize("name", ["nested", "nested-circles"])
def test_a_saved_tree_carries_on(program, root, name):
    shutil.copytree(root / "tests/data/state-v3" / name, program.folder, dirs_exist_ok=True)
    tree, members = members_at(program, 8)
    options = KINDS["circles" if name == "nested-circles" else "modularity"]
    program("track", "next.csv", *WEEK, *options, "--state", "state.shoal")
    assert members_at(program, 8)[1] == members
    later = members_at(program, 10)[0]
    assert len(later.index.intersection(tree.index)) > len(tree) / 2
