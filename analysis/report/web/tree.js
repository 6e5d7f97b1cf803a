// Going down from a community to its parts. A node is its id, size, number of parts, parent's position and members.
const PARTS_AT_FIRST = 30;

function addTreeSection() {
  if (!data.tree?.nodes.length) return;
  const { nodes, counts } = data.tree;
  const partsOf = new Map();
  nodes.forEach((node, at) => (partsOf.get(node[3]) ?? partsOf.set(node[3], []).get(node[3])).push(at));
  const elsewhere = (what, id) => html("p", { class: "note" }, `${what} not on this page. Run: shoal show FOLDER --community ${id}`);

  function listParts(parent, whole) {
    const all = partsOf.get(parent) ?? [];
    const list = html("div", {}, all.slice(0, PARTS_AT_FIRST).map((at) => describeNode(at, whole)));
    if (all.length <= PARTS_AT_FIRST) return list;
    const more = html("button", { class: "link", type: "button" }, `Show the other ${show(all.length - PARTS_AT_FIRST)}`);
    more.addEventListener("click", () => more.replaceWith(...all.slice(PARTS_AT_FIRST).map((at) => describeNode(at, whole))));
    return fill(list, {}, [more]);
  }

  function inside(at) {
    const [id, size, parts, , members] = nodes[at];
    const unlisted = parts > 0 ? parts - (partsOf.get(at)?.length ?? 0) : size - members.length;
    return [parts > 0 ? listParts(at, size) : html("p", {}, members.map(nameOf).join(", ")),
            unlisted > 0 && elsewhere(`${counted(unlisted, parts > 0 ? "part" : "member")} ${unlisted === 1 ? "is" : "are"}`, id)];
  }

  // What is inside is made when it is opened.
  function describeNode(at, whole) {
    const [id, size, parts] = nodes[at];
    const bar = html("span", { class: "share" }, html("span", { style: `width:${100 * size / whole}%` }));
    const node = html("details", { "data-node": id },
      html("summary", {}, bar, `Community ${id}: ${counted(size, "member")}${parts > 0 ? ` in ${counted(parts, "part")}` : ""} `, linkTo(id, "Its history")));
    node.addEventListener("toggle", () => fill(node, {}, inside(at)), { once: true });
    return node;
  }

  const unlisted = counts[0] - partsOf.get(null).length;
  section("Communities within communities",
    `At the end the tree has ${counted(counts.length, "level")}, with ${counted(counts[0], "community", "communities")} at the top. ` +
    "Open one to go down to its parts, and at last to its members. A bar is its share of the one above. Those that this page follows through time lead to their history.",
    html("div", { class: "tree", id: "tree" }, listParts(null, data.steps.at(-1).vertices)),
    unlisted > 0 && html("p", { class: "note" }, `tree.csv has ${show(unlisted)} more.`));
}
