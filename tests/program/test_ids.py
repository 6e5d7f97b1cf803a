"""--normalize-ids against libphonenumber, and under a state that was spelled by earlier rules."""

import csv
import shutil

import phonenumbers as peer
import pytest
from phonenumbers import PhoneNumberFormat as Form
from phonenumbers import PhoneNumberType as Kind


def spelled(program, ids, *options):
    """What each id becomes. Each has a partner of its own, and so a community with it."""
    with (program.folder / "ids.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("from", "to"), *((one, f"p{i}") for i, one in enumerate(ids))])
    program("detect", "ids.csv", "--normalize-ids", "--verbatim-ids", "--overwrite", *options)
    rows = program.table("membership.csv")
    partners = {f"p{i}" for i in range(len(ids))}
    homes = {row["vertex"]: row["community"] for row in rows if row["vertex"] in partners}
    found = {row["community"]: row["vertex"] for row in rows if row["vertex"] not in partners}
    return [found[homes[f"p{i}"]] for i in range(len(ids))]


def ways_to_write(number, home):
    whole, national = (peer.format_number(number, form) for form in (Form.E164, Form.NATIONAL))
    ways = [whole, peer.format_number(number, Form.INTERNATIONAL), peer.format_number(number, Form.RFC3966)]
    ways.append(peer.format_out_of_country_calling_number(number, home))
    if number.country_code == peer.country_code_for_region(home):
        ways += [
            national,
            peer.normalize_digits_only(national),
            peer.national_significant_number(number),
        ]
    # libphonenumber may put a second calling code in front of this.
    return ways + [whole[1:]] * (peer.parse(whole[1:], home) == number)


@pytest.mark.parametrize("by_region", [False, True])
def test_the_example_numbers_of_every_region(program, by_region):
    abroad = [peer.example_number_for_type(region, Kind.MOBILE) for region in ("GB", "BR", "IT", "US", "AR")]
    wrong = []
    for code, regions in peer.COUNTRY_CODE_TO_REGION_CODE.items():
        for home in regions[1:] if by_region else regions[:1]:
            if home == "001":
                continue
            kinds = (Kind.FIXED_LINE, Kind.MOBILE, Kind.TOLL_FREE, Kind.VOIP)
            own = [peer.example_number_for_type(region, kind) for region in regions for kind in kinds]
            ways = [way for number in own + abroad if number for way in ways_to_write(number, home)]
            # Shorter ones may be extensions.
            least = min(7, len(peer.national_significant_number(peer.example_number(home))))
            ways = [way for way in ways if len(peer.normalize_digits_only(way)) >= least]
            expected = [peer.format_number(peer.parse(way, home), Form.E164) for way in ways]
            found = spelled(program, ways, "--country", home if by_region else code)
            wrong += [(home, *row) for row in zip(ways, expected, found, strict=True) if row[1] != row[2]]
    assert not wrong, "\n".join(map(str, wrong))


@pytest.mark.parametrize(
    ("country", "meant", "spellings"),
    [
        (
            33,
            "+33123456789",
            [
                "01.23.45.67.89",
                "+33.123456789",
                "sip:0123456789@pbx;user=phone",
                "Ann <sip:+33123456789@a>;tag=1",
            ],
        ),
        (
            33,
            "+33123456789",
            [
                '="0123456789"',
                "\u202a01 23 45 67 89\u202c",
                "01\u201123\u00a045 67 89",
                "٠١٢٣٤٥٦٧٨٩",
                "＋３３123456789",
            ],
        ),
        (
            1,
            "+12125550100x12",
            ["(212) 555-0100 x12", "+1 212 555 0100 ext. 12", "tel:+1-212-555-0100;ext=12"],
        ),
        (1, "+447700900123", ["447700900123", "00447700900123", "011 44 7700 900123", "+44 07700 900123"]),
        (49, "+33612345678", ["33612345678", "0033 6 12 34 56 78"]),
        (49, "+4915123456789", ["15123456789", "15123456789.0", "4915123456789"]),
        (55, "+5511961234567", ["11961234567", "0 21 11 96123-4567", "5511961234567"]),
        (7, "+79123456789", ["8 912 345-67-89", "810 7 912 345 67 89"]),
        (999, "+999301234567", ["0301234567", "999301234567"]),
        (49, "101", ["Ann (101)", '"Ann" <101>', "Zoë <101>", "101 (Ann)", "101.0"]),
        (49, "ann@a.example", ["Lee, Ann <Ann@A.example>", "ann@a.example (Ann)", "mailto:ann@a.example"]),
        (49, "Zoë 한", ["Zoe\u0308 \u1112\u1161\u11ab", "\u200eZoë 한"]),
    ],
)
def test_all_spellings_become_one(program, country, meant, spellings):
    assert spelled(program, spellings, "--country", country) == [meant] * len(spellings)


def test_other_ids_stay(program):
    ids = [
        "10.20.30.40",
        "3.1415926",
        "-12345678",
        "112",
        "12345",
        "sip:101@a",
        "Ann (sales)",
        "a<b>",
        "1e10",
        "x12",
    ]
    assert spelled(program, ids, "--country", 49) == ids


def test_an_earlier_state_s_ids_meet_their_owners(program, root):
    shutil.copytree(root / "tests/data/state-spellings", program.folder, dirs_exist_ok=True)
    before = program.vertices()
    assert {"+13912340001", "+13912340003", "Ann <Ann@a.example>"} <= set(before)
    assert "+13912340001" in program("show", "results", "--vertex", "139 1234 0001").stdout
    options = ("--every", "1d", "--normalize-ids", "--country", 86, "--state", "state.shoal")
    for day, says_so in ((4, True), (5, False)):
        pairs = ("13912340001,+8613912340003", "+86 139 1234 0001,ann@a.example", "13912340002,01012345678")
        rows = "".join(f"{pair},2024-03-0{day} 09:00:00\n" for pair in pairs)
        done = program("track", program.write("next.csv", "caller,callee,time\n" + rows), *options)
        assert ("has been corrected" in done.stderr) == says_so
        assert program.vertices() == before
    assert (
        "+13912340003,"
        in program("near", program.write("list", "13912340001"), "--state", "state.shoal").stdout
    )


def test_a_reading_that_an_earlier_release_had_otherwise_is_told_of(program, root):
    shutil.copytree(root / "tests/data/state-spellings", program.folder, dirs_exist_ok=True)
    options = ("--every", "1d", "--normalize-ids", "--country", 86, "--state", "state.shoal")
    for day, status in ((1, 1), (4, 0)):
        log = program.write("next.csv", f"from,to,time\na@x,b@x;c@x,2024-03-0{day}\n")
        assert "--list-separator none" in program("track", log, *options, status=status).stderr
