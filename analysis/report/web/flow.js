// The flow diagram: a band for each community that the findings concern, as thick as it has members.
const GLYPHS = {
  birth: "M0 -3.5V3.5M-3.5 0H3.5",
  death: "M-3 -3L3 3M-3 3L3 -3",
  merge: "M-4 -3.5L0 0L-4 3.5M0 0H4",
  split: "M4 -3.5L0 0L4 3.5M0 0H-4",
};

const glyph = (kind, x, y) => svg("g", { transform: `translate(${x} ${y})` },
  svg("circle", { r: 7, fill: "#fff", stroke: "#1c2733" }),
  svg("path", { d: GLYPHS[kind], fill: "none", stroke: "#1c2733", "stroke-width": 1.6, "stroke-linecap": "round" }));

// One order for all steps, so that bands cross only where members really move. Chains of communities
// are joined by their heaviest exchanges first, which puts those that merge or split side by side.
function orderCommunities() {
  const chains = new Map(data.columns.flatMap((column) => column.nodes.map(([id]) => [id, [id]])));
  for (const [from, to] of data.columns.flatMap((column) => column.links).sort((a, b) => b[2] - a[2])) {
    const [first, second] = [chains.get(from), chains.get(to)];
    if (!first || !second || first === second) continue;
    if (first.indexOf(from) < (first.length - 1) / 2) first.reverse();
    if (second.indexOf(to) > (second.length - 1) / 2) second.reverse();
    first.push(...second);
    for (const id of second) chains.set(id, first);
  }
  return [...new Set(chains.values())].flat();
}

// Each takes the colour least used by those that it shares a step with, or follows in the next.
function colourCommunities(order) {
  const colours = new Map();
  for (const id of order) {
    const uses = PALETTE.map(() => 0);
    data.columns.forEach((column, i) => {
      if (!column.nodes.some((node) => node[0] === id)) return;
      for (const [other] of data.columns.slice(Math.max(0, i - 1), i + 2).flatMap((near) => near.nodes)) {
        if (colours.has(other)) uses[PALETTE.indexOf(colours.get(other))]++;
      }
    });
    colours.set(id, PALETTE[uses.indexOf(Math.min(...uses))]);
  }
  return colours;
}

const communityOrder = orderCommunities();
const communityColours = colourCommunities(communityOrder);

// A band starts out level with where it was, and gives way only as far as its neighbours need.
function placeNodes(height, gap) {
  const load = (column) => column.nodes.reduce((sum, node) => sum + node[1], 0);
  const unit = Math.min(...data.columns.map((column) => (height - (gap + 3) * column.nodes.length) / load(column))) * 0.94;
  const centres = new Map();
  return data.columns.map((column) => {
    const nodes = column.nodes.map(([id, size, lost]) => ({ id, size, lost, height: Math.max(3, size * unit), unit, given: 0, taken: 0 }))
      .sort((a, b) => communityOrder.indexOf(a.id) - communityOrder.indexOf(b.id));
    const spacing = (height - nodes.reduce((sum, node) => sum + node.height, 0)) / (nodes.length + 1);
    let even = 0;
    let floor = 0;
    for (const node of nodes) {
      even += spacing;
      const kept = centres.has(node.id) ? centres.get(node.id) - node.height / 2 : even;
      node.y = Math.max(floor, 0.85 * kept + 0.15 * even);
      floor = node.y + node.height + gap;
      even += node.height;
    }
    nodes.reduceRight((ceiling, node) => (node.y = Math.min(node.y, ceiling - node.height)) - gap, height);
    for (const node of nodes) centres.set(node.id, node.y + node.height / 2);
    return new Map(nodes.map((node) => [node.id, node]));
  });
}

function drawRibbons(i, placed, x, bar) {
  const [before, after] = [placed[i - 1], placed[i]];
  const staying = [...after.values()].filter((node) => before.has(node.id)).map((node) => [node.id, node.id, before.get(node.id).size - node.lost]);
  const links = [...staying, ...data.columns[i].links].filter(([from, to, size]) => before.has(from) && after.has(to) && size > 0)
    .map(([from, to, size]) => ({ from: before.get(from), to: after.get(to), size, height: size * after.get(to).unit }));
  for (const link of links.sort((a, b) => a.to.y - b.to.y)) link.start = link.from.y + (link.from.given += link.height) - link.height;
  for (const link of links.sort((a, b) => a.from.y - b.from.y)) link.end = link.to.y + (link.to.taken += link.height) - link.height;
  const [left, right] = [x(i - 1) + bar, x(i)];
  const middle = (left + right) / 2;
  return links.filter((link) => link.height >= 0.4 || link.from.id === link.to.id).map((link) => ({ ...link, height: Math.max(link.height, link.from.id === link.to.id ? 3 : 0) })).map(({ from, to, size, height, start, end }) => addTip(
    svg("path", {
      d: `M${left} ${start}C${middle} ${start} ${middle} ${end} ${right} ${end}v${height}C${middle} ${end + height} ${middle} ${start + height} ${left} ${start + height}z`,
      fill: communityColours.get(from.id), "fill-opacity": from.id === to.id ? 0.62 : 0.4, "data-community": from.id,
    }),
    () => (from.id === to.id ? `${show(size)} stayed in community ${from.id}` : `${show(size)} went from community ${from.id} to ${to.id}`)));
}

// A birth or split is marked where a band starts, and a death or merge where it ends.
function drawEvents(placed, x, bar) {
  return communityOrder.flatMap((id) => data.communities[id].events.flatMap((event) => {
    const [step, kind, community, other] = event;
    if (!(kind in GLYPHS) || step <= data.columns[0].step || (kind === "merge" ? other : community) !== id) return [];
    const starts = kind === "birth" || kind === "split";
    const i = data.columns.findIndex((column) => column.step >= step) - (starts ? 0 : 1);
    const node = placed[i]?.get(id);
    if (!node) return [];
    const mark = glyph(kind, x(i) + (starts ? -6 : bar + 6), node.y + node.height / 2);
    mark.dataset.community = id;
    return [addTip(mark, () => `${fullWhenOf(step)}: ${event[5]}`)];
  }));
}

function drawFlow(available) {
  const count = data.columns.length;
  const digits = String(Math.max(...communityOrder)).length;
  const [height, left, right, top] = [500, Math.max(30, 8 * digits + 6), Math.max(36, 8 * digits + 8), 8];
  const width = Math.max(available, left + right + 5 * count);
  const bar = count === 1 ? 60 : Math.min(9, (width - left - right) / count / 5);
  const x = (i) => left + (count === 1 ? 0 : i / (count - 1) * (width - left - right - bar));
  const placed = placeNodes(height, 7);
  const labelEvery = Math.ceil(count / Math.max(2, Math.floor(width / 125)));

  const nodes = placed.flatMap((column, i) => [...column.values()].map((node) => addTip(
    svg("rect", { x: x(i), y: node.y, width: bar, height: node.height, fill: communityColours.get(node.id), "data-community": node.id }),
    () => `Community ${node.id}: ${counted(node.size, "member")}\n${fullWhenOf(data.columns[i].step)}`)));
  const names = placed.flatMap((column, i) => [...column.values()].flatMap((node) => {
    const y = node.y + node.height / 2 + 4;
    if (i === count - 1) return [svg("text", { class: "name", x: x(i) + bar + 4, y }, String(node.id))];
    if (placed[i - 1]?.has(node.id) || (i > 0 && width < 600) || (i > 0 && !placed[i + 1].has(node.id))) return [];
    return [svg("text", { class: "name", y, ...(i === 0 ? { x: left - 4, "text-anchor": "end" } : { x: x(i) + bar + 3 }) }, String(node.id))];
  }));
  const axis = data.columns.flatMap((column, i) => {
    if (i % labelEvery !== 0) return [];
    const place = { x: x(i) + (i === 0 ? -20 : 0), "text-anchor": i === 0 ? "start" : x(i) > width - 70 ? "end" : "middle" };
    const time = dateOf(column.step).slice(0, 18);
    return [svg("line", { x1: x(i) + bar / 2, x2: x(i) + bar / 2, y1: height + 2, y2: height + 7, stroke: "#9aa5b1" }),
            svg("text", { ...place, y: height + 19 }, time || `step ${column.step}`), svg("text", { ...place, y: height + 33 }, time && `step ${column.step}`)];
  });

  const diagram = svg("svg", { class: "flow", width, height: height + top + 40, role: "img", "aria-label": "Communities through time" },
    svg("g", { transform: `translate(0 ${top})` }, placed.flatMap((_, i) => (i === 0 ? [] : drawRibbons(i, placed, x, bar))),
        nodes, drawEvents(placed, x, bar), names, axis));
  diagram.addEventListener("click", (event) => choose(event.target.closest("[data-community]")?.dataset.community));
  return diagram;
}

function memberList(id) {
  const { members, size } = data.communities[id];
  const rest = size > members.length ? `, and ${show(size - members.length)} more` : "";
  return html("details", {}, html("summary", {}, "Members"), html("p", {}, members.map(nameOf).join(", ") + rest));
}

function describeCommunity(id) {
  const { sizes, hubs, events, members } = data.communities[id];
  const listed = hubs.length > 0
    ? [html("h3", {}, "Best-connected members at the end"), table(["Member", "Contacts"], hubs.map(([name, all, inner]) => [nameOf(name), inner === null ? show(all) : `${show(inner)} inside, of ${show(all)}`]))]
    : [html("h3", {}, `It has ended, with ${counted(data.communities[id].size, "member")} at last`), table(["Member"], members.map((name) => [nameOf(name)]))];
  const drawing = memberDrawing(id, 280);
  return [
    html("h2", {}, communityName(Number(id), "Community ")), ...traitsOf(id),
    html("div", { class: "grid" },
      data.step_count > 1 && stepChart("Members", sizes, { fromZero: true }, communityColours.get(Number(id))),
      html("div", {}, listed, hubs.length > 0 && memberList(id)),
      drawing && html("div", {}, html("h3", {}, "Its members and their ties at the end"), drawing),
      html("div", {}, html("h3", {}, "History"), table(["When", "What happened"], events.map((event) => [whenOf(event[0]), sentence(event[5])])))),
  ];
}

const detail = html("div", { class: "detail", id: "community" });
const picker = html("select", {}, html("option", { value: "" }, "none"), Object.keys(data.communities).map((id) => html("option", {}, id)));
picker.addEventListener("change", () => choose(picker.value));

function choose(id = "") {
  picker.value = id;
  document.querySelector(".flow")?.classList.toggle("focused", communityColours.has(Number(id)) && id !== "");
  for (const part of document.querySelectorAll(".flow [data-community]")) part.classList.toggle("chosen", part.dataset.community === id);
  detail.replaceChildren(...(id === "" ? [] : describeCommunity(id)));
}

function lookAt(id) {
  choose(String(id));
  detail.scrollIntoView({ block: "center" });
}

function addFlowSection() {
  if (communityOrder.length === 0) return;
  const hasFindings = data.merges.length + data.splits.length + data.groups.length > 0;
  const spanned = data.columns.at(-1).step - data.columns[0].step + 1;
  const sampled = data.columns.length < spanned ? ` It shows only ${data.columns.length} of the steps.` : "";
  section(hasFindings ? "These communities through time" : data.step_count > 1 ? "The largest communities through time" : "The largest communities",
    `Each band is a community, as thick as it has members.${sampled} Point at one for numbers, and click for its members and history.`,
    data.step_count > 1 && html("div", { class: "legend" }, Object.keys(GLYPHS).map((kind) => html("span", {}, svg("svg", { width: 16, height: 16 }, glyph(kind, 8, 8)), kind))),
    responsive(drawFlow), html("div", { class: "controls" }, html("label", {}, "Look at community ", picker)), detail);
}
