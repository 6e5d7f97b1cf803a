// The changes that the run has confirmed, each with its evidence.
const CONFIRMED_KINDS = [["merge", "Merges"], ["split", "Splits"], ["move", "Moves"], ["renumbered", "New numbers"],
                         ["silent", "Numbers that have fallen silent"]];
const CONFIRMED_SHOWN = 3;

function tellConfirmedCounts() {
  const count = CONFIRMED_KINDS.reduce((sum, [kind]) => sum + data.confirmed_counts[kind], 0);
  return count === 0 ? "No change was confirmed." : `The run confirmed ${counted(count, "change")} as more than chance.`;
}

function confirmedList([kind, title]) {
  const items = data.confirmed.filter((change) => change.kind === kind).reverse().map((change) =>
    html("li", {}, `${kind === "merge" || kind === "split" ? sentence(change.text) : `${change.text}.`} `, linkTo(change.community),
         html("p", { class: "note" }, `Confirmed on ${whenOf(change.step)}: ${change.evidence}.`)));
  if (items.length === 0) return null;
  const [first, rest] = [items.slice(0, CONFIRMED_SHOWN), items.slice(CONFIRMED_SHOWN)];
  const unlisted = data.confirmed_counts[kind] - items.length;
  return html("div", {}, html("h3", {}, `${title} (${show(data.confirmed_counts[kind])})`), html("ul", {}, first),
    rest.length > 0 && html("details", {}, html("summary", {}, `${rest.length} earlier`), html("ul", {}, rest),
      unlisted > 0 && html("p", { class: "note" }, `confirmed.csv has ${show(unlisted)} more.`)));
}

function addConfirmed() {
  if (!data.confirmed?.length) return;
  section("Confirmed changes", "The order of the contacts shows that these are more than chance. The latest come first.",
    html("div", { class: "grid", id: "confirmed" }, CONFIRMED_KINDS.map(confirmedList)));
}
