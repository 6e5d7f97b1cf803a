"""Ordinary input that is easy to read wrongly. Each test stands for a kind."""

import io
import json
import os
import resource
import shutil
import subprocess
import tarfile
import zipfile
from pathlib import Path

import pytest

CASES = Path(__file__).resolve().parents[1] / "data/cases"
DAILY = "--every 1d"


@pytest.fixture
def run(program):
    shutil.copytree(CASES, program.folder, dirs_exist_ok=True)
    return lambda line, **how: program(
        *line.split(), *([] if line.startswith("score") else ["--overwrite"]), **how
    )


@pytest.mark.parametrize(
    ("line", "vertices", "edges"),
    [
        ("detect mixed-space-tab.edges", 6, 6),
        ("detect one-percent.mtx", 4, 3),
        ("detect type-row.csv --source callingPartyNumber --target finalCalledPartyNumber", 3, 3),
        (f"track type-row.csv {DAILY}", 3, 3),
        ("track changes-base.txt --changes ghost-edge.txt", 3, 2),
        (f"track min-weight.csv {DAILY} --window 1d --weight cost --min-weight 0.3", 4, 2),
        (f"track float-ids.csv {DAILY} --skip-bad-rows --normalize-ids", 3, 3),
        (f"track users-items.csv {DAILY} --columns source,target,time --bipartite", 6, 5),
        (f"track users-items.csv {DAILY} --source user_id --target item_id --bipartite", 6, 5),
        ("detect weighted.lgl", 6, 6),
        ("detect calls.jsonl", 5, 3),
        (f"track calls.jsonl {DAILY} --weight duration", 5, 3),
        (f"track dynamic.konect {DAILY}", 2, 1),
        (f"track dynamic.konect {DAILY} --unweighted", 2, 1),
        ("detect nx-default.edgelist", 4, 4),
        (f"track timed-add-remove.tsv {DAILY}", 5, 4),
        ("track op-third.txt --every 1s", 3, 2),
        (f"track per-person/A.csv per-person/B.csv {DAILY}", 3, 3),
        (f"track single-quotes.csv {DAILY}", 3, 2),
        (f"track backslash.csv {DAILY}", 3, 2),
        (f"track exchange-log.csv {DAILY} --columns=-,source,target,-,time --exclude s", 3, 3),
        (f"track exchange-log.csv {DAILY} --columns=-,source,target,-,time --where 3!=s", 3, 3),
    ],
)
def test_the_graph_is_the_one_that_was_meant(program, run, line, vertices, edges):
    run(line)
    assert program.sizes() == (vertices, edges)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("detect numbered-columns.csv --source 1 --target 2", "--columns"),
        (f"track short-years.csv {DAILY}", "--time-format ymd"),
        ("detect dynamic.konect", "shoal track"),
        (f"track intervals.csv {DAILY} --until End --window 3d", "--window"),
    ],
)
def test_a_doubt_names_what_settles_it(run, line, words):
    assert words in run(line, status=1).stderr


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"track weight-in-log.csv {DAILY}", "--weight 'Weight'"),
        (f"track intervals.csv {DAILY}", "--until 'End'"),
        (f"track float-ids.csv {DAILY} --skip-bad-rows", "'447700900001' beside '447700900001.0'"),
        ("detect ids-excel.csv", "rounded by a spreadsheet, which merges different ones: '4.91511E+12'"),
        ("detect ids-null.csv", "missing value, and each has become one vertex: 'NULL', '\\N'"),
        (f"track users-items.csv {DAILY}", "--bipartite"),
        (f"track exchange-log.csv {DAILY} --columns=-,source,target,-,time", "words among numbers: 's'"),
        ("track years.csv --every 1h", "all rows fall in one step"),
        ("detect mixed-space-tab.edges --separator tab", "separator in them"),
        ("detect changes-base.txt changes-base.txt", "has the same rows as"),
        ("detect changes-base.txt --exclude blocked", "--exclude names 'blocked'"),
        ("detect weight-in-log.csv --where Type=directed", "left none of its rows"),
    ],
)
def test_what_looks_wrong_is_said_and_recorded(program, run, line, words):
    assert words in run(line).stderr
    account = program.account()
    assert words in " ".join([*account["warnings"], *account["inputs"][0]["notes"]])


def test_the_example_gives_no_warning(program, calls):
    program("track", calls, *DAILY.split())
    assert (program.account()["warnings"], program.account()["inputs"][0]["notes"]) == ([], [])


def test_lines_that_all_went_as_comments_are_told_of(program):
    assert (
        "taken as headers, titles or comments" in program("detect", program.write("x", "#1,2\n#2,3\n")).stderr
    )


@pytest.mark.parametrize(
    ("times", "options", "first"),
    [
        ((1991, 1992, 1993), "--every 1y", "1991-01-01"),
        ((202301, 202302, 202303), "--every 1mo", "2023-01-01"),
        ((41699, 41700, 41701), DAILY, "2014-03-01"),
        ((1991, 1992, 1993), "--every 1s", "1991"),
        ((41699, 100000, 200000), DAILY, "0"),
        (("24-03-01", "24-03-02", "24-03-03"), f"{DAILY} --time-format ymd", "2024-03-01"),
        (("24-03-14", "25-03-14", "26-03-14"), DAILY, "2014-03-24"),
    ],
)
def test_small_numbers_are_dates_where_all_of_them_fit(program, times, options, first):
    log = program.write("log", "from,to,time\n" + "".join(f"1,2,{time}\n" for time in times))
    program("track", log, *options.split())
    assert (len(program.column("time")), program.column("time")[0].split("T")[0]) == (3, first)


def test_a_state_keeps_the_reading_that_it_began_with(program):
    for night, times in enumerate(((100, 200000), (41699,))):
        log = program.write(f"{night}.csv", "from,to,time\n" + "".join(f"1,2,{time}\n" for time in times))
        program("track", log, *DAILY.split(), "--state", "state", "--accept-late-rows")
    assert program.column("time") == ["0", "86400", "172800"]
    assert (
        "without --normalize-ids"
        in program("track", log, *DAILY.split(), "--state", "state", "--normalize-ids", status=1).stderr
    )


def test_a_fraction_does_not_lose_the_afternoon(program):
    program("track", CASES / "afternoon.csv", "--every", "1h", "--time-format", "%d/%m/%Y %I:%M:%S.%f %p")
    assert program.column("time") == ["2014-03-01T20:00:00Z"]


def test_one_file_shows_the_decimal_mark_of_another(program, run):
    run(f"track decimal-1.csv decimal-2.csv {DAILY} --weight weight")
    assert program.column("modularity")[-1] == pytest.approx(0.5057, abs=1e-4)
    for night in (1, 2):
        run(f"track decimal-{night}.csv {DAILY} --weight weight --state state")
    assert program.column("modularity")[-1] == pytest.approx(0.5057, abs=1e-4)
    late = program.write("late", "from;to;weight\n" + "1;2;1.250\n" * 3000 + "3;4;2,5\n")
    assert "--decimal" in run(f"detect {late}", status=1).stderr


def modularity_of(program, rows):
    program("detect", program.write("plain", rows), "--out", "plain-results", "--overwrite")
    return program.column("modularity", "plain-results")[-1]


def test_weights_are_the_ones_that_were_meant(program, run):
    for line, rows in (
        ("track changes-base.txt --changes changes-header.csv", "a b 1\nb c 1\n1 2 5\n"),
        ("detect nx-default.edgelist", "a b 4\nb c 5\na c 1\nc d 2\n"),
        ("detect weighted.lgl", "0 1 4\n0 2 5\n1 2 6\n3 4 4\n3 5 5\n4 5 6\n"),
        ("detect per-person/A.csv per-person/B.csv changes-base.txt", "A B 1\nA C 1\nB C 1\na b 1\nb c 1\n"),
        (
            "detect "
            + program.write(
                "m", "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 2\n2 1 2\n3 3 5\n"
            ),
            "1 2 2\n3 3 5\n",
        ),
        (
            "detect --decimal comma " + program.write("p", "*Vertices 4\n*Edges\n1 2 0,5\n3 4 2\n"),
            "1 2 0.5\n3 4 2\n",
        ),
    ):
        run(line)
        assert program.column("modularity")[-1] == pytest.approx(modularity_of(program, rows)), line


@pytest.mark.parametrize("small", ["0.1", "0.01", "0.3333333333333333", "1e-5"])
def test_weight_that_is_taken_back_leaves_no_edge(program, run, small):
    changes = program.write("changes", (CASES / "ghost-edge.txt").read_text().replace("0.1", small))
    run(f"track changes-base.txt --changes {changes}")
    assert program.column("edges") == [2, 3, 3, 2]


def test_where_compares_values_and_not_their_spelling(program):
    log = program.write("log", "from,to,ok,length\n1,2,0.0,5\n2,3,FALSE,5\n3,4,1,\n4,5,1,5\n5,6,1,long\n")
    command = ("detect", log, "--where", "ok!=0,false", "--where", "length>1")
    assert "log:6: --where compares 'long'" in program(*command, status=1).stderr
    program(*command, "--skip-bad-rows")
    assert program.vertices() == ["4", "5"]


def test_operators_are_read_or_told_of(program):
    program("track", program.write("k", "% sym unweighted\n1 2 1 10\n2 3 1 11\n1 2 -1 12\n"), "--every", "1s")
    assert program.column("edges") == [1, 2, 1]
    log = program.write("log", "event,from,to,time\nadd,1,2,1\nremove,1,2,2\n")
    assert "`op` in --columns" in program("track", log, "--every", "1s", "--overwrite").stderr


def test_labels_are_found_by_the_header(run):
    assert json.loads(run("score membership.csv --truth truth-3col.csv --json").stdout)["nmi"] == 1


def test_an_interval_counts_in_every_step_that_it_touches(program, run):
    run(f"track intervals.csv {DAILY} --until End")
    assert program.column("edges") == [1, 2, 1, 2, 2, 1]


ASTERISK = (
    '"","{}","{}","from-internal","""A"" <1>","SIP/1-0","SIP/2-1","Dial","SIP/2,20",'
    '"2024-03-01 10:00:00","","2024-03-01 10:00:30",30,{},"{}","DOCUMENTATION"\n'
)
FREESWITCH = (
    '"A","{}","{}","default","2024-03-01 10:00:00","","2024-03-01 10:00:30",'
    '"30","{}","{}","7f2a","","","PCMU","PCMU"\n'
)


@pytest.mark.parametrize(
    ("row", "answered"),
    [(ASTERISK, "disposition=ANSWERED"), (FREESWITCH, "hangup_cause=ANSWERED"), (ASTERISK, "billsec>0")],
)
def test_a_switch_s_records_need_no_header(program, row, answered):
    calls = [
        (201, 202, 9, "ANSWERED"),
        (202, 203, 0, "NO ANSWER"),
        ("", 203, 0, "BUSY"),
        (201, 911, 5, "ANSWERED"),
    ]
    log = program.write("Master.csv", "".join(row.format(*call) for call in calls))
    program(
        "track",
        log,
        *DAILY.split(),
        "--where",
        answered,
        "--exclude",
        program.write("list.txt", "# ours\n911\n"),
    )
    assert program.vertices() == ["201", "202"]
    rows = program.account()["rows"]
    assert [rows[key] for key in ("read", "used", "filtered_out", "excluded")] == [4, 1, 2, 1]


@pytest.mark.parametrize(
    ("country", "spellings"),
    [
        (
            49,
            [
                "+49 30 1234567",
                "0049301234567",
                "49301234567.0",
                "030/123 45 67",
                "+49 (0)30 1234567",
                "\\+49301234567",
            ],
        ),
        (1, ["+12125550100", "(212) 555-0100", "1-212-555-0100", "212.555.0100", "tel:+1-212-555-0100"]),
        (39, ["+390612345678", "06 1234 5678"]),
    ],
)
def test_a_phone_number_has_one_id(program, country, spellings):
    log = program.write("log", "from,to\n" + "".join(f"{number},10.0.0.1\n" for number in spellings))
    program("detect", log, "--normalize-ids", "--country", country)
    assert program.vertices() == [spellings[0].replace(" ", ""), "10.0.0.1"]


def test_a_zone_s_rule_goes_on_after_its_last_listed_change(program):
    log = program.write("log", "from,to,time\n1,2,2040-07-15 12:00\n")
    program("track", log, *DAILY.split(), "--timezone", "Europe/Berlin")
    assert program.column("time") == ["2040-07-15T00:00:00+02:00"]
    zic = shutil.which("zic", path="/usr/sbin:/usr/bin")
    subprocess.run(
        [zic, "-b", "slim", "-d", program.folder / "slim", "/usr/share/zoneinfo/tzdata.zi"], check=True
    )
    log = program.write("log", "from,to,time\n1,2,2024-01-15 12:00\n")
    slim = os.environ | {"TZDIR": str(program.folder / "slim")}
    program("track", log, *DAILY.split(), "--timezone", "Europe/Berlin", "--overwrite", env=slim)
    assert program.column("time") == ["2024-01-15T00:00:00+01:00"]


def test_seconds_by_pattern_do_not_follow_the_machine_s_zone(program):
    log = program.write("log", "from,to,time\n1,2,1700000000.5\n")
    program("track", log, "--every", "1h", "--time-format", "%s.%f", env=os.environ | {"TZ": "Asia/Tokyo"})
    assert program.column("time") == ["2023-11-14T22:00:00Z"]


def test_a_code_page_gives_up_its_last_letter(program):
    program("detect", program.write("log", "tea cafe"), "--encoding", "windows-1258")
    assert program.vertices() == ["cafe", "tea"]


def test_archives_as_other_programs_make_them(program):
    rows = b"1 2\n2 3\n"
    long = subprocess.run(["zstd", "-c", "--long=28"], input=rows, capture_output=True, check=True).stdout
    zipped, tarred = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive, tarfile.open(fileobj=tarred, mode="w") as tape:
        for name in ("dir/._edges", "dir/edges"):
            archive.writestr(name, rows)
            member = tarfile.TarInfo(name)
            member.size = len(rows)
            tape.addfile(member, io.BytesIO(rows))
    for packed in (long, zipped.getvalue(), tarred.getvalue()):
        program("detect", "-", "--overwrite", stdin=packed)
        assert program.sizes() == (3, 2)
    encrypted = bytearray(zipped.getvalue())
    encrypted[6] |= 1
    assert "encrypted" in program("detect", "-", "--overwrite", stdin=bytes(encrypted), status=1).stderr


@pytest.mark.parametrize(("megabytes", "words"), [(60, "limit of 65,536 fields"), (70, "limit of 64 MiB")])
def test_a_huge_row_is_refused_in_little_memory(program, megabytes, words):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (700 << 20, 700 << 20))

    log = program.write("log", "from,to\n1,2\n" + "," * (megabytes * 1_000_000) + "3\n")
    assert words in program("detect", log, "--threads", 1, status=1, preexec_fn=limit).stderr


@pytest.mark.parametrize(
    ("start", "words"),
    [
        (b"PAR1\x15\x04", "Parquet"),
        (b"SQLite format 3\0", "SQLite"),
        (b'[{"a": 1},\n{"a": 2}]', "jq"),
        (b"digraph G {\n", "DOT"),
        (b"<?xml version='1.0'?><a/>", "XML"),
    ],
)
def test_a_format_that_cannot_be_read_is_named(program, start, words):
    assert words in program("detect", "-", stdin=start, status=1).stderr
