// Line and bar charts. Lines differ in dash as well as in colour.
const DASHES = ["", "7 3", "2 3", "9 3 2 3"];
const compactFormat = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

function roundTicks(low, high, most, whole) {
  const rough = (high - low) / most || Math.abs(high) / 10 || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(whole ? 1 : 0, power * [1, 2, 5, 10].find((factor) => factor * power >= rough));
  const first = Math.floor(low / step);
  const count = Math.max(1, Math.ceil(high / step) - first);
  return Array.from({ length: count + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

const extent = (values) => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);

const strokeOf = (line, i) => ({
  fill: "none", stroke: line.guide ? "#9aa5b1" : line.colour ?? PALETTE[i % PALETTE.length], "stroke-linejoin": "round",
  "stroke-width": line.guide ? 1 : 2, "stroke-dasharray": line.guide ? "3 3" : DASHES[i % DASHES.length],
});

function drawLines(width, { title, series, xLabel, labelX, log, fromZero, marked = [], format = show, describeX = (x) => `${xLabel} ${x}` }) {
  const [height, left, right, top, bottom] = [190, 54, 14, 12, 34];
  const points = series.flatMap((line) => line.points);
  const lift = log ? (value) => Math.log10(Math.max(value, 1e-6)) : (value) => value;
  const [lowX, highX] = extent(points.map((point) => point[0]));
  const [lowY, highY] = extent([...points.map((point) => lift(point[1])), ...(fromZero ? [0] : [])]);
  const ticks = roundTicks(lowY, highY, 4, log || points.every((point) => Number.isInteger(point[1])));
  const x = (value) => left + (highX > lowX ? (value - lowX) / (highX - lowX) : 0.5) * (width - left - right);
  const y = (value) => height - bottom - (value - ticks[0]) / (ticks.at(-1) - ticks[0]) * (height - top - bottom);
  // Only the points have labels of their own.
  const stride = Math.ceil(points.length / Math.max(2, Math.floor(width / 135)));
  const xTicks = labelX ? points.filter((_, i) => i % stride === 0).map((point) => point[0])
    : roundTicks(lowX, highX, Math.max(2, width / 90), true).filter((tick) => tick >= lowX && tick <= highX);
  const tickText = (tick) => (format === show ? compactFormat.format(log ? 10 ** tick : tick) : format(tick));

  const chart = svg("svg", { width, height, role: "img", "aria-label": title },
    ticks.flatMap((tick) => [svg("line", { x1: left, x2: width - right, y1: y(tick), y2: y(tick), stroke: "#e6eaee" }),
                             svg("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, tickText(tick))]),
    xTicks.map((tick) => svg("text", { x: x(tick), y: height - 18, "text-anchor": labelX && x(tick) > width - 50 ? "end" : "middle" }, (labelX ?? show)(tick))),
    svg("text", { x: (left + width - right) / 2, y: height - 3, "text-anchor": "middle" }, xLabel),
    marked.flatMap((at) => [svg("line", { x1: x(at), x2: x(at), y1: top, y2: height - bottom, stroke: "#b34700", opacity: 0.35 }),
                            svg("path", { d: `M${x(at) - 4} 3h8l-4 8z`, fill: "#b34700" })]),
    series.flatMap((line, i) => [
      svg("path", { ...strokeOf(line, i), d: line.points.map(([at, value, afterGap], j) => `${j && !afterGap ? "L" : "M"}${x(at).toFixed(1)} ${y(lift(value)).toFixed(1)}`).join("") }),
      ...(line.points.length > 12 || line.guide ? [] : line.points).map(([at, value]) =>
        svg("circle", { cx: x(at), cy: y(lift(value)), r: 3, fill: strokeOf(line, i).stroke })),
    ]));
  return addTip(chart, (event) => {
    const offset = event.clientX - chart.getBoundingClientRect().left;
    const [at] = points.reduce((best, point) => (Math.abs(x(point[0]) - offset) < Math.abs(x(best[0]) - offset) ? point : best));
    const values = series.flatMap((line) => line.points.filter((point) => point[0] === at).map((point) => `${line.name}: ${format(point[1])}`));
    return [describeX(at) + (marked.includes(at) ? " (abnormal)" : ""), ...values].join("\n");
  });
}

function lineChart(spec) {
  const key = (line, i) => html("span", {}, svg("svg", { width: 26, height: 8 }, svg("path", { ...strokeOf(line, i), d: "M0 4h26" })), line.name);
  return html("div", {}, html("h3", {}, spec.title), responsive((width) => drawLines(width, spec)),
              spec.series.length > 1 && html("div", { class: "legend" }, spec.series.map(key)));
}

// Each bar is [label, value].
function barChart(title, bars) {
  const most = Math.max(...bars.map((bar) => bar[1]), Number.MIN_VALUE);
  const draw = (width) => svg("svg", { width, height: 22 * bars.length + 4, role: "img", "aria-label": title },
    bars.flatMap(([label, value], i) => {
      const length = Math.max(value > 0 ? 1 : 0, value / most * (width - 190));
      return [svg("text", { x: 112, y: 22 * i + 15, "text-anchor": "end" }, label),
              svg("rect", { x: 120, y: 22 * i + 3, width: length, height: 16, rx: 2, fill: PALETTE[0] }),
              svg("text", { x: 126 + length, y: 22 * i + 15 }, show(value))];
    }));
  return html("div", {}, html("h3", {}, title), responsive(draw));
}
