"""Tables and graph files in the shapes that people have them in, each with variations."""

import json
import random
import shutil
from collections import Counter
from xml.etree import ElementTree

import pytest
from test_misreadings import CASES, DAILY


@pytest.fixture
def run(program):
    """Runs a command, whose input may be given as text. Returns the vertices, the edges and their weight."""
    shutil.copytree(CASES, program.folder, dirs_exist_ok=True)

    def shape(line, text=None):
        if text is not None:
            program.write(line.split()[1], text)
        shape.said = program(*line.split(), "--overwrite").stderr
        last = {row["community"]: row for row in program.table("communities.csv") if row["size"] != "0"}
        weight = sum(float(row["inner_weight"]) + float(row["outer_weight"]) / 2 for row in last.values())
        return (*program.sizes(), weight)

    return shape


@pytest.mark.parametrize(
    ("line", "shape"),
    [
        ("detect sorted-mixed.edges", (12, 14)),
        ("detect pbx-time-first.csv", (5, 4, 6)),
        (f"track pbx-time-first.csv {DAILY}", (5, 4)),
        ("detect recipients.csv", (3, 3, 5)),
        (f"track recipients.csv {DAILY}", (3, 3)),
        (f"track display-names.csv {DAILY} --normalize-ids", (3, 2)),
        (f"track wrapped-numbers.csv {DAILY} --normalize-ids", (2, 1)),
        ("detect accents.csv --normalize-ids", (3, 3, 4)),
        (f"track legs.csv {DAILY} --merge-legs", (4, 2, 2)),
        (f"track voicemail.csv {DAILY}", (5, 3, 4)),
        ("detect freq.csv", (3, 2, 7)),
        (f"track china.csv {DAILY} --normalize-ids --country 86", (2, 1, 2)),
        (f"track italy.csv {DAILY} --normalize-ids --country 39", (2, 1, 2)),
        (f"track australia.csv {DAILY} --normalize-ids --country 61", (2, 1, 2)),
        (f"track other-spellings.csv {DAILY} --normalize-ids --country 33", (2, 1, 2)),
        ("detect graph.adjlist", (5, 10, 10)),
        ("detect graph.sif", (5, 3, 3)),
        ("detect capital-weight.graphml", (3, 2, 5)),
        ("detect default-weight.gexf --weight calls", (3, 2, 7)),
        (f"track touching-spells.gexf {DAILY} --min-weight 1.5", (0, 0)),
        ("detect matrix.csv", (4, 4, 7)),
        ("detect matrix.csv --objective directed", (4, 4, 14)),
        ("detect totals.csv --weight Talking", (3, 3, 3760)),
        (f"track totals.csv {DAILY} --weight Talking --where Talking>60", (3, 2)),
        (f"track stray-quotes.csv {DAILY}", (3, 2, 2)),
        (f"track blank-party.csv {DAILY}", (3, 2, 2)),
        (f"track joined-exports.csv {DAILY}", (3, 2, 2)),
        ("detect r-table.txt", (3, 3, 8)),
        ("detect description.net", (3, 2, 2)),
        ("detect no-count.net", (3, 2, 2)),
        ("detect prefixed.graphml", (3, 2, 2)),
    ],
)
def test_a_case(run, line, shape):
    assert run(line)[: len(shape)] == shape


ASTERISK = "calldate,src,dst,lastapp,lastdata,disposition,billsec,linkedid\n"
STRAY = "label,from,to\n"


@pytest.mark.parametrize(
    ("line", "text", "ids", "weight"),
    [
        ("x", "555 0101\t555 0102\n555 0102\t555 0103\n", "555 0101|555 0102|555 0103", 2),
        ("x", "030 123 456\t040 1\n030 123 456\t040 22\n", "030 123 456|040 1|040 22", 2),
        ("x", "1 2\t1 3\n1 3\t2 2\n", "1 2|1 3|2 2", 2),
        ("x", "Ann Lee\tBob Ray\nAnn Lee\tCy Do\n", "Ann Lee|Bob Ray|Cy Do", 2),
        ("x", "1 2\t2024-03-01\n1 3\t2024-03-02\n", "1|2|3", 2),
        ("x", "a b\t1 1700000001\na c\t1 1700000005\n", "a|b|c", 2),
        ("x", "2024-03-01,a,b,30,voice\n2024-03-01,c,d,20,sms\n", "a|b|c|d", 2),
        ("x", 'from,to\na,"b, c"\nb,c\nc,"a,b,a"\n', "a|b|c", 3),
        ("x", "sender,recipients\n101,102;103\n", "101|102|103", 2),
        ("x", "from,to\na,\"['b', 'c, d']\"\nb,[]\nb,[bot]\n", "[bot]|a|b|c, d", 3),
        ("x", 'from,to\n"Lee, Ann","Ray, Bob"\n"Ray, Bob",Cy\n', "Cy|Lee, Ann|Ray, Bob", 2),
        (
            "x",
            'person,city\nAnn,"Paris, France"\n'.replace("person,city", "source,target"),
            "Ann|Paris, France",
            1,
        ),
        ("x --normalize-ids", 'from,to\na@x,"Ray, Bob <b@x>, ""Do; Cy"" <c@x>;"\n', "a@x|b@x|c@x", 2),
        ("x --list-separator space", "from,to\na,b c\n", "a|b|c", 2),
        ("x --list-separator none", "from,to\na,b;c\n", "a|b;c", 1),
        ("x", '{"from":"a","tags":["x"],"to":["b","c\\"d"]}\n', 'a|b|c"d', 2),
        ("x", '{"x":"a","tags":["t"],"y":"b"}\n', "a|b", 1),
        (
            "x",
            ASTERISK
            + '2024-03-01,101,8000,VoiceMail,"103@default,u",ANSWERED,9,1\n'
            + "2024-03-01,101,vmu104,Hangup,,ANSWERED,9,2\n",
            "101|103|104",
            2,
        ),
        (
            "x --merge-legs",
            ASTERISK
            + "".join(
                f"2024-03-01,{leg}\n"
                for leg in (
                    "1,2,,,BUSY,0,a",
                    "5,6,,,NO ANSWER,0,b",
                    "1,3,,,ANSWERED,2,a",
                    "5,7,,,NO ANSWER,0,b",
                    "1,4,,,ANSWERED,9,a",
                )
            ),
            "1|4|5|6",
            2,
        ),
        ("x", '"","Var1","Var2","Freq"\n"1","a","b",2\n"2","b","c",0\n', "a|b", 2),
        ("x", "from;to;weight\na;b;1\u00a0250,25\nb;c;４\n```\n", "a|b|c", 1254.25),
        ("x", "from,to\nsip:1@a,sip:2@a;transport=tcp\n", "sip:1@a|sip:2@a;transport=tcp", 1),
        ("x", 'source,target\nParis,"Paris, Texas"\nTexas,Paris\n', "Paris|Paris, Texas|Texas", 2),
        ("x", 'from,to\na@x,"b@x,\r\n\tc@x"\n', "a@x|b@x|c@x", 2),
        ("x --merge-legs", "calldate,src,dst,call_id\n2024-03-01,1,2,7\n2024-06-01,3,4,7\n", "1|2|3|4", 2),
        ("x", "n,from,to\n0,a,b\n1,b,c\n", "a|b|c", 2),
        ("x", "us pr 3\nmx pr 2\n", "mx|pr|us", 5),
        ("x", ",a,b,All\na,0,1,1\nb,1,0,1\nAll,1,1,2\n", "a|b", 1),
        ("x", "from,to,weight\na,b,3\na Total,,3\nTotal,Total,3\nAverage,,3\n", "a|b", 3),
        ("x", STRAY + '"Bob" <1>,a,b\n"Lee, Cy" <2>,b,"c"\n', "a|b|c", 2),
        ("x", "from,to,frequency\na,b,daily\n", "a|b", 1),
        ("x", '"V1" "V2"\n"3" 7 8\n"5" 8 9\n', "7|8|9", 2),
        ("x", "from to weight\n1 a b 5\n2 a c 1\n", "a|b|c", 6),
        (
            "x",
            "from,to,weight\n,,[s]\na,b,1:30\nb,c,1h 2s\nTotal,c,0 days 00:00:08\n"
            "Grand total,,3700\n(3 rows)\n",
            "Total|a|b|c",
            3700,
        ),
        ("x", STRAY + '""Lee, Ann" <1>",a,b\n"5" disk",b,c\n"Cy "the" Do",c,d\n', "a|b|c|d", 3),
        ("x", "name;b;a\na;1,5;\nb;;1,5\n", "a|b", 1.5),
        ("x", '"a" "b" "c"\n"a" 0 1 NA\n"b" 2 0 0\n"c" 0 0 0\n', "a|b|c", 3),
        ("x", ",0,1,2\n0,0,1,0\n1,1,0,2\n2,0,2,0\n", "0|1|2", 3),
        ("x --format matrix", "0 1 1\n1 0 0\n1 0 0\n", "1|2|3", 2),
        ("x", "1 2 3\n2 3 1\n3 1 2\n", "1|2|3", 6),
        ("x.adjlist", "a b c d e # all\nb a\nf\n", "a|b|c|d|e|f", 4),
        ("x", "#write.py\n# GMT Fri Mar  1\n# \n1 2 3\n2 3 4\n", "1|2|3|4", 4),
        ("x.sif", "Ann Lee\tknows\tBob\tCy\nDi\n", "Ann Lee|Bob|Cy|Di", 2),
        (
            "x",
            'graph [ node [ id 0 label "&Aring;&alpha;&no;" ] node [ id 1 label "b" ] '
            "edge [ source 0 target 1 weight 2 Weight 9 ] ]",
            "b|Åα&no;",
            2,
        ),
        ("x", "a b {}\n" * 40000 + "b c {'weight': 3}\n", "a|b|c", 40003),
        (
            "x",
            json.dumps(
                {
                    "source": "a",
                    "target": "b",
                    **dict.fromkeys(map("k{}".format, range(2000)), 1),
                    "weight": 4,
                }
            ),
            "a|b",
            4,
        ),
        (
            "x",
            "source,target,"
            + ",".join(f"name{i:040}" for i in range(9000))
            + ",weight\na,b,"
            + "1," * 9000
            + "3\n",
            "a|b",
            3,
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_variation(program, run, line, text, ids, weight):
    assert run(f"detect {line}", text)[2] == weight
    assert program.vertices() == ids.split("|")


@pytest.mark.parametrize("order", ["by vertex", "by time", "shuffled"])
@pytest.mark.parametrize(("first", "start"), [(1, 0), (1, 21000), (10_000, 1_700_000_000)])
def test_blanks_and_tabs_together_in_any_order(run, order, first, start):
    chance = random.Random(1)
    rows = [
        (first + chance.randrange(3), first + chance.randrange(3, 270), start + 7 * i) for i in range(3000)
    ]
    rows = {"by vertex": sorted(rows), "by time": rows, "shuffled": chance.sample(rows, len(rows))}[order]
    pairs = {row[:2] for row in rows}
    text = "".join(f"{u} {v}\t1 {time}\n" for u, v, time in rows)
    assert run("detect x", text) == (len({end for pair in pairs for end in pair}), len(pairs), 3000)


def test_legs_are_merged_over_chunks_and_files(program, run):
    chance = random.Random(2)
    legs = [(call, phone) for call in range(20000) for phone in range(3)]
    chance.shuffle(legs)
    rows = [
        f"2024-03-01 09:00:00,{call % 50},{100 + phone},"
        f"{'ANSWERED' if phone == call % 3 else 'BUSY'},{call}\n"
        for call, phone in legs
    ]
    for name, part in (("a", rows[:45000]), ("b", rows[45000:])):
        program.write(name, "calldate,src,dst,disposition,linkedid\n" + "".join(part))
    assert run("detect a b --merge-legs") == (
        53,
        len(Counter((call % 50, call % 3) for call in range(20000))),
        20000,
    )
    assert program.account()["rows"]["other_legs"] == 40000


def test_a_list_on_a_line_that_is_completed_counts_once(program, run):
    text = "date,from,to\n2024-03-01,a@x,b@x;c@x"
    run(f"track x {DAILY} --state state", text)
    assert run(f"track x {DAILY} --state state", text + ";d@x\n") == (4, 3, 3)


def gexf(body, node=""):
    nodes = f'<node id="a" {node}/><node id="b"/>'
    lasting = '<edge source="y" target="z" start="2024-03-01" end="2024-03-04"/>'
    return f'<gexf><graph>{nodes}<edge source="a" target="b" {body}</edge>{lasting}</graph></gexf>'


@pytest.mark.parametrize(
    ("name", "text", "edges"),
    [
        ("node-spells.gexf", None, [2, 1, 1, 2]),
        ("timeset.csv", None, [1, 2, 1]),
        ("x", gexf(">", 'timestamps="&lt;[2024-03-01, 2024-03-03]&gt;"'), [2, 1, 2, 1]),
        ("x", gexf('startopen="2024-03-01" endopen="2024-03-04">'), [1, 2, 2, 1]),
        ("x", gexf('intervals="(2024-03-02, 2024-03-03]">'), [1, 1, 2, 1]),
        (
            "x",
            gexf(
                '><spell start="2024-03-02T09:00" end="2024-03-02T10:00"/>'
                '<spell timestamp="2024-03-02T15:00"/>'
            ),
            [1, 2, 1, 1],
        ),
        (
            "x",
            'Source,Target,timeset\na,b,"<[2024-03-01, 2024-03-01]; [2024-03-03, 2024-03-04)>"\n',
            [1, 0, 1],
        ),
        ("x", 'Source,Target,timeset\na,b,"<[2024-03-01, 2024-03-03]>"\nb,c,<[2024-03-01]>\n', [2, 0, 1]),
    ],
)
def test_spells(program, run, name, text, edges):
    run(f"track {name} {DAILY}", text)
    assert program.column("edges") == edges
    run(f"track {name} {DAILY} --min-weight 1.5")
    assert not any(program.column("edges"))


@pytest.mark.parametrize("zone", ["(UTC+1)", "(CET)", "+01:00[Europe/Berlin]", "(GMT+01:00) Amsterdam"])
def test_a_zone_in_brackets(program, run, zone):
    run(f"track x {DAILY}", (CASES / "zone-in-brackets.csv").read_text().replace("(UTC+1)", zone))
    assert [time[:10] for time in program.column("time")] == ["2024-02-29", "2024-03-01"]


def test_a_graph_s_own_zone_and_letters(program, run):
    run(f"track timezone.gexf {DAILY}")
    assert [time[:10] for time in program.column("time")] == ["2024-03-01"]
    for name, ids in (("entities.gml", ["René", "Zoë"]), ("windows-1252.graphml", ["Zoë", "b"])):
        run(f"detect {name}")
        assert program.vertices() == ids


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ((CASES / "graph.dl").read_text(), "UCINET"),
        ("p edge 2 1\ne 1 2\n", "DIMACS"),
        ('*Vertices 2\n1 "a"\n1 "b"\n*Edges\n1 2\n', "listed twice"),
        ("2024-03-01,Ann,101,102,x,y\n2024-03-01,Bob,102,101,x,y\n", "--columns"),
        ("2024-03-01,Ann,101,102\n2024-03-01,Bob,102,101\n", "--columns"),
        (STRAY + 'x,"a" b",c\n', "quote"),
        (STRAY + '"say "x", y",a,b\nx,a,b\nx,b,c\n', "quote"),
        ("caller,callee\n1,\n2,3\n", "empty"),
        ('sender,recipients\nhr,"Lee, Bob"\n', "--list-separator"),
        (",0,1,2\n0,5,6,1\n1,6,7,1\n2,7,5,2\n", "--columns"),
        (",a,b,c\na,0,1,0\nb,1,0,0\n", "2 rows for 3 columns"),
        ('{"source":1,"target":2,"x":' + "[" * 70 + "]" * 70 + "}\n", "limit of 64"),
        ('{"source":1,"target":2}\n' * 3 + '{"x":' * 70 + "1" + "}" * 70 + "\n", "limit of 64"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_its_cause(program, text, words):
    assert words in program("detect", program.write("x", text), status=1).stderr


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("display-names.csv", "--normalize-ids"),
        ("wrapped-numbers.csv", "--normalize-ids"),
        ("accents.csv", "--normalize-ids"),
        ("legs.csv", "--merge-legs"),
        ("totals.csv", "1 row of totals"),
        ("blank-party.csv", "2 rows were left out"),
    ],
)
def test_a_remark(run, name, words):
    run(f"detect {name}")
    assert words in run.said


def test_quotes_that_may_have_swallowed_rows_are_told_of(run):
    run("detect x", 'from,to,note\na,b,"5 inch\nb,c,ok\nc,d,disk 3"\n')
    assert "look like rows" in run.said


def test_people_and_numbers_are_not_warned_of(program, run):
    run("detect x", "from,to\nNan,030 123 456\nNat,212 555 0100\n")
    assert program.account()["warnings"] == []


def test_odd_ids_in_exports_and_attributes(program, run):
    run(f"track x {DAILY}", "from,to,time\n=1,'=1,2024-03-01\na\ufffe,a\uffff,2024-03-01\n")
    program("export", "results", "--out", "x.gexf")
    assert (
        len({node.get("id") for node in ElementTree.parse(program.folder / "x.gexf").findall(".//{*}node")})
        == 4
    )
    for rows in ("=1,bare\n'=1,marked\n", "'=1,bare\n''=1,marked\n"):
        text = program("export", "results", "--attributes", program.write("a", "vertex,kind\n" + rows)).stdout
        assert {line.split(",")[0]: line.split(",")[-1] for line in text.splitlines() if "=" in line} == {
            "'=1": "bare",
            "''=1": "marked",
        }
