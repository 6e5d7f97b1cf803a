"""Attributes, and exports that other programs read."""

from collections import Counter

import networkx as nx
import pandas as pd
from small_logs import DAY, MONDAY, clique, restless_rows, show, write_log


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
