// What the report opens with.
const traitsOf = (id) => (data.communities[id]?.traits ?? []).map((trait) => html("p", { class: "trait" }, sentence(trait.text)));

function linkTo(id, text = "Its history") {
  if (!(id in data.communities)) return null;
  const button = html("button", { class: "link", type: "button" }, text);
  button.addEventListener("click", () => lookAt(id));
  return button;
}

function findingList(title, items, none) {
  return html("div", {}, html("h3", {}, title), items.length > 0 ? html("ul", {}, items.map((item) => html("li", {}, item))) : html("p", { class: "note" }, none));
}

function groupCard({ community, reason }) {
  const { size } = data.communities[community];
  return html("div", { class: "card" }, html("h3", {}, linkTo(community, `Community ${community}`), `, ${counted(size, "member")}`),
    html("p", {}, reason), traitsOf(community), memberDrawing(community, 210) ?? plainDrawing(community), memberList(community));
}

function addFindings() {
  if (data.step_count === 1) return;
  const isFilling = data.filled_at === data.steps.at(-1).step;
  if (isFilling) {
    section("Findings", "The window is still filling, so what changes says little about the network yet. The table of events has them all the same.");
    return;
  }
  const told = (event) => [html("b", {}, whenOf(event[0])), ` ${sentence(event[5])} `, linkTo(event[2])];
  const odd = data.odd_steps.map((step) => [html("b", {}, whenOf(step.step)), ` ${sentence(step.text)}`]);
  if (data.odd_count > odd.length) odd.push(`And ${show(data.odd_count - odd.length)} more.`);
  const noneLarge = (kind) => (data.event_counts[kind] === 0 ? `There was no ${kind}.`
    : `There ${data.event_counts[kind] === 1 ? "was" : "were"} ${counted(data.event_counts[kind], kind)}, too small to list here. The table of events has more.`);
  const cards = data.groups.map(groupCard);
  const [first, rest] = [cards.slice(0, 3), cards.slice(3)];
  // Merges and splits that are not confirmed are no findings.
  section("Findings", data.filled_at === null ? "" : `The steps up to ${fullWhenOf(data.filled_at)} are left out, since the window was still filling.`,
    data.confirmed === null && html("div", { class: "grid", id: "findings" },
      findingList("The largest merges", data.merges.map(told), noneLarge("merge")),
      findingList("The largest splits", data.splits.map(told), noneLarge("split"))),
    html("div", { class: "grid" }, findingList("Odd steps", odd, "No step changed much more than usual.")),
    data.groups_since !== null && html("div", { id: "groups" }, html("h3", {}, `Tight groups that are new since ${whenOf(data.groups_since)}`),
      cards.length === 0 && html("p", { class: "note" }, `There is none.${data.run.options.circles ? "" : " Small groups show best with --circles."}`),
      html("div", { class: "cards" }, first),
      rest.length > 0 && html("details", {}, html("summary", {}, `The next ${rest.length}`), html("div", { class: "cards" }, rest))));
}
