// The report on a run, from top to bottom.
const [firstStep, lastStep] = [data.steps[0], data.steps.at(-1)];

// `values` has one for each of data.steps, or null.
function stepChart(title, values, options = {}, colour = PALETTE[0]) {
  const points = data.steps.map((step, i) => [step.step, values[i], values[i - 1] === null]).filter((point) => point[1] !== null);
  if (points.length === 0) return null;
  return lineChart({
    title, xLabel: dateOf(lastStep.step) === "" ? "step" : "", labelX: dateOf(lastStep.step) === "" ? null : (step) => dateOf(step).slice(0, 18),
    series: [{ name: title, colour, points }], describeX: fullWhenOf,
    marked: data.steps.filter((step) => step.abnormal && step.step >= points[0][0]).map((step) => step.step), ...options,
  });
}

// A random network has a high modularity too, and the higher the sparser it is (Guimerà, Sales-Pardo and Amaral
// 2004; Reichardt and Bornholdt 2006). That says nothing of a method that seeks something else.
function judgeModularity() {
  const { algorithm, circles, objective, resolution = 1, max_size: maxSize, fixed, nested } = data.run.options;
  if (nested || circles || objective || maxSize || fixed || resolution !== 1 || /perm|dcdem|ocdedc/.test(algorithm) || lastStep.edges < 100) return "";
  const degree = 2 * lastStep.edges / lastStep.vertices;
  const chance = Math.min(0.99, Math.max((2 / degree) ** (2 / 3), 0.97 / Math.sqrt(degree)));
  return ` A random network with as many edges, all of one weight, would reach a modularity of about ${chance.toFixed(2)}` +
         (lastStep.modularity < chance + 0.05 ? ", so these communities may be no more than chance." : ".");
}

function tellStory() {
  const end = lastStep.vertices === 0 ? "At the end the network is empty."
    : `${data.step_count > 1 ? "At the end, " : ""}${counted(lastStep.vertices, "vertex", "vertices")} fall into ${counted(lastStep.communities, "community", "communities")}${data.tree ? ", which are the leaves of a tree" : ""}. ` +
      `The largest has ${counted(data.largest, "member")}, ${percent(data.largest / lastStep.vertices)} of all.${judgeModularity()}`;
  if (data.confirmed !== null) return [end, tellConfirmedCounts()];
  if (data.step_count === 1 || data.filled_at === lastStep.step) return [end];
  const count = (kind) => counted(data.event_counts[kind], kind);
  return [end, `${data.filled_at === null ? "The run saw" : "Once the window was full, the run saw"} ${count("merge")}, ${count("split")}, ${count("birth")} and ${count("death")}, of all sizes. ${sentence(data.caveat)}`];
}

function describeReading() {
  const { inputs, options, remarks, rows } = data.run;
  const flags = Object.entries(options).map(([name, value]) => `${name.replaceAll("_", "-")}${value === true ? "" : ` ${value}`}`);
  const more = data.input_count - inputs.length;
  return section("How the input was read", `In the last run: ${counted(rows.read, "row")} read, ${show(rows.used)} used and ${show(rows.rejected)} rejected. Options: ${flags.join(", ")}. Shoal ${data.run.version}.`,
    remarks.map((remark) => html("p", {}, remark)),
    table(["File", "Format", "Columns", "Rows"], inputs.map((input) => [input.file, [input.format, ...input.notes].join("; "), input.columns, show(input.rows.used)])),
    more > 0 && html("p", { class: "note" }, `And ${counted(more, "more file")}.`));
}

function addCharts() {
  const column = (name) => data.steps.map((step) => step[name]);
  const turnover = data.steps.map((step, i) => (i === 0 ? null : Math.min(1, step.moved / Math.max(1, step.vertices, data.steps[i - 1].vertices))));
  if (data.step_count > 1) {
    section("Step by step", data.steps.some((step) => step.abnormal) ? "A triangle marks a step in which the network changed abnormally much." : "",
      html("div", { class: "grid" }, stepChart("Modularity", data.steps.map((step) => (step.edges > 0 ? step.modularity : null))),
           stepChart("Share that came, left or moved", turnover, { fromZero: true, format: (share) => `${show(Number((100 * share).toPrecision(3)))}%` }),
           stepChart("Vertices", column("vertices"), { fromZero: true }), stepChart("Communities", column("communities"), { fromZero: true })));
  }
  const label = (i) => (i === 0 ? "1" : `${show(2 ** i)}–${show(2 ** (i + 1) - 1)}`);
  const from = data.size_classes.findIndex(([count]) => count > 0);
  const bars = (which) => data.size_classes.map((counts, i) => [label(i), counts[which]]).slice(from);
  if (from >= 0) section("Sizes at the end", "", html("div", { class: "grid" }, barChart("Communities of each size", bars(0)), barChart("Their members", bars(1))));
}

// The inputs are those of the last night only, so a run with dates goes by those.
const source = data.input_count > 2 ? counted(data.input_count, "file") : data.run.inputs.map((input) => input.file.split("/").at(-1)).join(" and ");
const period = data.step_count > 1 ? `from ${whenOf(firstStep.step)} to ${whenOf(lastStep.step)}` : `on ${whenOf(firstStep.step)}`;
const heading = data.step_count > 1 || data.run.mode === "log" ? `Communities ${period}` : `Communities in ${source}`;
document.title = `${heading} - Shoal`;
main.append(html("h1", {}, heading), html("p", { class: "note" }, counted(data.step_count, "step"), data.run.options.window ? `, each with the rows of the last ${data.run.options.window}` : ""));
section("", "", html("div", { class: "tiles" }, ["vertices", "edges", "communities", "modularity"].map((name) => html("div", {}, html("b", {}, show(lastStep[name])), html("span", {}, name)))),
        tellStory().map((text) => html("p", {}, text)), data.stories.length > 0 && html("ul", { id: "summary" }, storyLines()),
        data.notes.map((note) => html("p", { class: "note" }, `Note: ${note}.`)));
addStories();
addVertexSection();
addConfirmed();
addFindings();
addTreeSection();
addFlowSection();
addMapSection();
addCharts();
addEventSection();
describeReading();
