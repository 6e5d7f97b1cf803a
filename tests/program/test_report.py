import random
import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright
from small_logs import write_log
from village import village_rows


@pytest.fixture(scope="module")
def browser():
    if shutil.which("chromium") is None:
        pytest.skip("these need chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def visit(browser, program):
    """Opens a page, and fails the test if the page errs or asks for anything else."""
    page = browser.new_page()
    faults = []
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.endswith(".html") or faults.append(request.url))

    def open_page(path="results/report.html", width=1200):
        page.set_viewport_size({"width": width, "height": 900})
        page.goto((program.folder / path).as_uri())
        return page

    yield open_page
    page.close()
    assert faults == []


def test_the_report_answers_questions(program, calls, visit):
    program("track", calls, "--every", "1d", "--window", "7d", "--deterministic", "--report")
    events = pd.read_csv(program.folder / "results/events.csv")
    hubs = pd.read_csv(program.folder / "results/hubs.csv", dtype=str)
    page = visit()

    band = page.locator(f".flow rect[data-community='{hubs.community[0]}']").last
    band.hover()
    expect(page.locator(".tip")).to_contain_text(f"{hubs['size'][0]} members")
    band.click()
    expect(page.locator("#community")).to_contain_text(hubs.vertex[0])

    page.select_option("#event-kind", "merge")
    expect(page.locator("#events tbody tr")).to_have_count(int((events.event == "merge").sum()))
    page.select_option("#event-kind", "")
    page.select_option("#event-from", label="2024-03-14")
    page.select_option("#event-to", label="2024-03-19")
    page.click("#events th button:has-text('When')")
    dates = sorted(events.time[events.step.between(13, 18)].str[:10])
    expect(page.locator("#events tbody td:first-child")).to_have_text(dates)
    page.fill("#vertex", hubs.vertex[0])
    expect(page.locator("#path tbody tr").last).to_contain_text(hubs.community[0])


def test_the_report_leads_with_confirmed_changes_or_warns_of_chance(program, visit):
    track = (
        "track",
        write_log(program, village_rows(1)),
        "--every",
        "1d",
        "--window",
        "30d",
        "--circles",
        "--report",
    )
    program(*track, "--confirm", "--deterministic")
    page = visit()
    expect(page.locator("h1")).to_contain_text("from 2024-03-04 to ")
    kinds = {row["kind"] for row in program.table("confirmed.csv")}
    expect(page.locator("#summary li")).to_have_count(len(kinds))
    page.locator("#summary a").last.click()
    expect(page.locator(".card:target .discs")).to_have_count(2)
    for row in program.table("confirmed.csv"):
        expect(page.locator("#confirmed")).to_contain_text(row["evidence"])
    program(*track, "--overwrite")
    expect(visit().locator("body")).to_contain_text("may be chance")


def test_the_report_opens_with_what_happened_after_the_window_filled(program, calls, visit):
    program("track", calls, "--every", "1d", "--window", "7d", "--deterministic")
    members = pd.read_csv(program.folder / "results/membership.csv", dtype=str)
    members.assign(name="<img src=x>", region="<b>" + members.community).to_csv(
        program.folder / "people.csv", index=False
    )
    program("report", "results", "--attributes", "people.csv")
    events = pd.read_csv(program.folder / "results/events.csv").query("step >= 7 and event == 'split'")
    split = events.loc[events["size"].idxmax()]
    page = visit()
    expect(page.locator("#findings")).to_contain_text(
        f"{split.time[:10]} Community {split.community}, with {split['size']} members, split off"
    )
    for community in (split.community, int(split.other)):
        expect(page.locator(f".flow rect[data-community='{community}']").first).to_be_visible()
    expect(page.locator("#groups .network line").first).to_be_attached()
    expect(page.locator("#groups")).to_contain_text("100% have region <b>")
    expect(page.locator("section > .scroll > .network circle")).to_have_count(members.community.nunique())
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("people", [300, 30000])
def test_any_number_can_be_looked_up_with_its_circle_and_role(program, visit, people):
    program("generate", "calls", "--people", people, "--rows", 10 * people, "--out", "calls.csv")
    program("track", "calls.csv", "--every", "1w", "--circles", "--profiles", "--report")
    profiles = pd.read_csv(program.folder / "results/profiles.csv", dtype=str)
    person = profiles.iloc[-1]
    page = visit()
    if people > 300:
        page.set_input_files("#profiles-file", program.folder / "results/profiles.csv")
    page.fill("#vertex", person.vertex)
    page.press("#vertex", "Enter")
    expect(page.locator("#person .tiles b").first).to_have_text(person.role)
    circle = profiles[profiles.community == person.community]
    expect(page.locator("#circle tbody tr")).to_have_count(min(len(circle), 60))
    expect(page.locator("#circle tbody")).to_contain_text(circle.vertex[circle["rank"] == "1"].iloc[0])


def test_a_random_graph_is_not_praised(program, visit):
    draw = random.Random(1)
    for edges in (2000, 4000, 20000):
        rows = "".join(f"{draw.randrange(2000)} {draw.randrange(2000)}\n" for _ in range(edges))
        program("detect", program.write("random.txt", rows), "--report", "--overwrite")
        expect(visit().locator("main")).to_contain_text("no more than chance")


def test_ids_with_html_stay_text(program, visit):
    hostile = "</script><img/src=x/onerror=document.title='run'>"
    program("detect", program.write("<b>.txt", f"{hostile} a\na b\nb {hostile}\n"), "--report")
    page = visit()
    page.locator(".flow rect").first.click()
    expect(page.locator("#community")).to_contain_text(hostile)
    assert page.locator("img, h1 b").count() == 0


def test_a_long_run_stays_small_and_fits_a_narrow_window(program, visit):
    program("generate", "calls", "--people", 20000, "--rows", 300000, "--out", "calls.csv")
    program("track", "calls.csv", "--every", "1h", "--window", "2d", "--report")
    assert (program.folder / "results/report.html").stat().st_size < 5_000_000
    page = visit(width=380)
    expect(page.locator(".flow")).to_be_visible()
    expect(page.locator("main")).to_contain_text("This page has")
    first = page.locator("#events tbody").inner_text()
    page.click("#events button:has-text('Next')")
    assert page.locator("#events tbody").inner_text() != first
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_runs_with_little_in_them_still_have_a_report(program, visit):
    program("detect", program.write("empty.txt", ""), "--report")
    expect(visit().locator("main")).to_contain_text("empty")
    program(
        "track",
        program.write("base.txt", "1 2\n"),
        "--changes",
        program.write("changes.txt", "1 - 1 2\n3 + 4\n"),
        "--report",
        "--overwrite",
    )
    expect(visit().locator(".flow")).to_be_visible()


def test_compare_has_charts(program, calls, visit):
    program("compare", calls, "--every", "1w", "--algorithms", "shoal,louvain")
    expect(visit("comparison/compare.html").locator("svg[role=img]")).to_have_count(4)


@pytest.mark.parametrize("more", [(), ("--circles",)])
def test_one_can_go_down_from_a_town_to_the_members_of_a_leaf(program, root, visit, more):
    log = root / "examples/village.csv"
    program("track", log, "--every", "2d", "--window", "30d", "--nested", *more, "--report")
    tree = pd.read_csv(program.folder / "results/tree.csv")
    leaves = pd.read_csv(program.folder / "results/membership.csv", dtype={"vertex": str})
    page = visit()
    expect(page.locator("#tree details")).to_have_count(int((tree.level == 0).sum()))
    parts = tree[tree.level == 0]
    while len(parts):
        community = parts.community[parts["size"].idxmax()]
        node = page.locator(f"[data-node='{community}']")
        node.locator("summary .share").click()
        parts = tree[tree.parent == community]
        expect(node.locator("details")).to_have_count(len(parts))
    assert tree.level[tree.community == community].item() > 0
    for vertex in leaves.vertex[leaves.community == community]:
        expect(node).to_contain_text(vertex)
