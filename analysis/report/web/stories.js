// The sentences that the report opens with, and the drawings that they lead to.
// One of a story's people is an id, its community before and after, and whether the story is about it.
const STORY_TITLES = { merge: "Two groups became one", split: "A group split in two", move: "Someone changed group", renumbered: "Someone took a new number", silent: "A number fell silent" };
const STORY_COUNTS = { merge: ["merge"], split: ["split"], move: ["move to another group", "moves to another group"], renumbered: ["new number"], silent: ["number that fell silent", "numbers that fell silent"] };
const ELSEWHERE = "#b4bec8";

// A disc for each group, with its people as the seeds of a sunflower, and those of one colour together.
function drawDiscs(width, title, groups) {
  const radius = Math.min(70, width / Math.max(2, groups.length) / 2 - 8);
  const most = Math.max(6, ...groups.map((group) => group.most ?? group.dots.length));
  const spacing = (radius - 8) / Math.sqrt(most);
  const discs = groups.map((group, at) => {
    const [x, y] = [width * (2 * at + 1) / (2 * groups.length), radius + 4];
    const places = group.dots.map((_, i) => [x + spacing * Math.sqrt(i + 0.5) * Math.cos(2.4 * i), y + spacing * Math.sqrt(i + 0.5) * Math.sin(2.4 * i)]).sort((a, b) => a[0] - b[0]);
    const dots = group.dots.toSorted((a, b) => a.colour.localeCompare(b.colour)).map((dot, i) => addTip(
      svg("circle", { cx: places[i][0], cy: places[i][1], r: Math.min(8, 0.7 * spacing), fill: dot.colour, stroke: dot.leads ? "#1c2733" : "#fff", "stroke-width": dot.leads ? 3 : 1 }), () => dot.name));
    return svg("g", {}, svg("circle", { cx: x, cy: y, r: spacing * Math.sqrt(group.dots.length) + 10, fill: "#f4f6f8", stroke: "#dde3e9" }), dots,
      group.labels.map((label, line) => svg("text", { class: line === 0 ? "name" : "", x, y: 2 * radius + 22 + 14 * line, "text-anchor": "middle" }, label)));
  });
  return svg("svg", { class: "discs", width, height: 2 * radius + 44, role: "img", "aria-label": title }, discs);
}

function drawScene(story, side) {
  const [scene, title] = side === 1 ? [story.before, "Before"] : [story.after, "After"];
  // The colours are those of the side on which the people are apart.
  const keySide = story.kind === "split" ? 2 : 1;
  const keys = (keySide === 1 ? story.before : story.after).groups.map(([id]) => id);
  const count = (id, at) => story.people.filter((person) => person[at] === id).length;
  const most = Math.max(...story.before.groups.map(([id]) => count(id, 1)), ...story.after.groups.map(([id]) => count(id, 2)));
  const groups = scene.groups.map(([id, size]) => ({
    labels: [`Community ${id}`, counted(size, "member")], most,
    dots: story.people.filter((person) => person[side] === id).map((person) => ({ name: nameOf(person[0]), leads: person[3], colour: PALETTE[keys.indexOf(person[keySide])] ?? ELSEWHERE })),
  }));
  return html("div", {}, html("h3", {}, `${title}: ${whenOf(scene.step)}`),
    groups.length > 0 ? responsive((width) => drawDiscs(width, `${title} the change`, groups)) : html("p", { class: "note" }, "The group did not exist under this id then."));
}

function wordsOf(story) {
  const change = data.confirmed?.[story.change];
  if (!change) return `On ${whenOf(story.step)}, ${story.text}.`;
  return change.text.startsWith("communit") ? sentence(change.text) : `${change.text}.`;
}

function storyLines() {
  return data.stories.map((story, i) => {
    const count = data.confirmed === null ? null : data.confirmed_counts[story.kind];
    const lead = count === null ? `The largest ${story.kind}. ` : `${counted(count, ...STORY_COUNTS[story.kind])}. `;
    return html("li", {}, html("b", {}, lead), count > 1 && "For example: ", `${wordsOf(story)} `, html("a", { href: `#story-${i}` }, "See before and after"));
  });
}

function addStories() {
  if (data.stories.length === 0) return;
  const cards = data.stories.map((story, i) => {
    const change = data.confirmed?.[story.change];
    return html("div", { class: "card", id: `story-${i}` }, html("h3", {}, STORY_TITLES[story.kind]), html("p", {}, `${wordsOf(story)} `, linkTo(story.community, "Its history")),
      html("div", { class: "pair" }, drawScene(story, 1), drawScene(story, 2)),
      html("p", { class: "note" }, change ? `Confirmed on ${whenOf(change.step)}: ${change.evidence}.` : "This run has not tested it against chance.", story.is_sample && " The dots are a sample of the members."));
  });
  section("Before and after", "A dot is a member, and keeps its colour from one picture to the other. A grey one is in these groups in only one of them. A ring marks whom the change is about.",
    html("div", { class: "grid", id: "stories" }, cards));
}

// For a group whose ties the results do not hold.
function plainDrawing(id) {
  const { members, size } = data.communities[id];
  const dots = members.map((name) => ({ name: nameOf(name), colour: communityColours.get(Number(id)) ?? PALETTE[0] }));
  return responsive((width) => drawDiscs(width, `The members of community ${id}`, [{ dots, labels: [counted(size, "member"), "Their ties are not in the results"] }]));
}
