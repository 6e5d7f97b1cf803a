// The table of events.
// An event is its step, kind, community and other, the people that it concerns, and its text.
const EVENT_ROWS = 50;
const EVENT_COLUMNS = [["When", 0], ["Event", 1], ["Community", 2], ["People", 4], ["What happened", 5]];

function communityName(id, prefix = "") {
  const colour = communityColours.get(id);
  return html("span", {}, colour ? html("span", { class: "swatch", style: `background:${colour}` }) : null, `${prefix}${id} `);
}

function addEventSection() {
  if (data.event_total === 0) return;
  const steps = [...new Set(data.events.map((event) => event[0]))].sort((a, b) => a - b);
  const stepPicker = (id, none) => html("select", { id }, html("option", { value: "" }, none), steps.map((step) => html("option", { value: step }, whenOf(step))));
  const kinds = [...new Set(data.events.map((event) => event[1]))].sort();
  const kind = html("select", { id: "event-kind" }, html("option", { value: "" }, "all"), kinds.map((name) => html("option", {}, name)));
  const [from, to] = [stepPicker("event-from", "the start"), stepPicker("event-to", "the end")];
  const community = html("input", { id: "event-community", size: 7, inputmode: "numeric" });
  const least = html("input", { id: "event-size", type: "number", min: 0, value: 0, style: "width:6em" });
  const holder = html("div", { id: "events" });
  // They come with the most important first.
  let [sortedBy, direction, page] = [null, 1, 0];

  const button = (text, act, attributes = {}) => {
    const made = html("button", { type: "button", ...attributes }, text);
    made.addEventListener("click", () => { act(); update(); });
    return made;
  };
  const heading = ([title, field]) => button(title + (sortedBy !== field ? "" : direction > 0 ? " ▲" : " ▼"), () => {
    direction = sortedBy === field ? -direction : field === 4 ? -1 : 1;
    [sortedBy, page] = [field, 0];
  }, { class: "link" });
  const isWanted = (event) => (kind.value === "" || event[1] === kind.value) && event[4] >= least.value &&
    (from.value === "" || event[0] >= from.value) && (to.value === "" || event[0] <= to.value) &&
    ["", String(event[2]), String(event[3])].includes(community.value.trim());
  function update() {
    const found = data.events.filter(isWanted);
    if (sortedBy !== null) found.sort((a, b) => direction * ((a[sortedBy] > b[sortedBy]) - (a[sortedBy] < b[sortedBy])));
    const pages = Math.max(1, Math.ceil(found.length / EVENT_ROWS));
    const rows = found.slice(page * EVENT_ROWS, (page + 1) * EVENT_ROWS).map((event) =>
      [whenOf(event[0]), event[1], communityName(event[2]), show(event[4]), sentence(event[5]) + (event[0] <= data.filled_at ? " The window was filling." : "")]);
    holder.replaceChildren(table(EVENT_COLUMNS.map(heading), rows), html("div", { class: "controls" },
      button("Previous", () => page--, page === 0 ? { disabled: "" } : {}), button("Next", () => page++, page + 1 === pages ? { disabled: "" } : {}),
      html("span", {}, `Page ${page + 1} of ${pages}, ${counted(found.length, "event")}`)));
  }
  for (const control of [kind, from, to, community, least]) control.addEventListener("input", () => { page = 0; update(); });
  update();
  const labelled = (text, control) => html("label", {}, `${text} `, control);
  section("Events", "The most important come first; click a heading to sort by it." +
      (data.events.length < data.event_total ? ` This page has the ${show(data.events.length)} largest of ${show(data.event_total)} events; events.csv has all.` : ""),
    html("div", { class: "controls" }, labelled("Kind", kind), labelled("From", from), labelled("To", to), labelled("Community", community), labelled("At least this many people", least)), holder);
}
