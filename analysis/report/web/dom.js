// Building blocks. Text from the data enters the page through text nodes only.
const data = JSON.parse(document.getElementById("data").textContent);
const main = document.querySelector("main");

// Okabe and Ito's colours, then Tol's muted ones: both are made for colour blindness.
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#ddcc77",
                 "#44aa99", "#882255", "#999933", "#aa4499", "#117733", "#cc6677", "#88ccee", "#77706a"];

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(2).filter((child) => child !== null && child !== false));
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const numberFormat = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const wholeFormat = new Intl.NumberFormat("en");
const show = (value) => (Number.isInteger(value) ? wholeFormat : numberFormat).format(value);
const counted = (count, one, several = one + "s") => `${show(count)} ${count === 1 ? one : several}`;
const percent = (share) => `${(100 * share).toFixed(share < 0.001 ? 3 : share < 0.1 ? 1 : 0)}%`;

function section(title, note, ...children) {
  const node = html("section", {}, title ? html("h2", {}, title) : null,
                    note ? html("p", { class: "note" }, note) : null, ...children);
  main.append(node);
  return node;
}

function table(header, rows) {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  return html("div", { class: "scroll tall" },
              html("table", {}, html("thead", {}, row("th", header)), html("tbody", {}, rows.map((cells) => row("td", cells)))));
}

const tip = html("div", { class: "tip", role: "tooltip", hidden: "" });
document.body.append(tip);

function addTip(node, describe) {
  node.addEventListener("pointermove", (event) => {
    tip.textContent = describe(event);
    tip.hidden = false;
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
  });
  node.addEventListener("pointerleave", () => { tip.hidden = true; });
  return node;
}

// Draws at the real width, and again when that changes, so that text never shrinks.
function responsive(draw) {
  const holder = html("div", { class: "scroll" });
  let drawnAt = 0;
  new ResizeObserver(() => {
    if (holder.clientWidth === drawnAt || holder.clientWidth === 0) return;
    drawnAt = holder.clientWidth;
    requestAnimationFrame(() => holder.replaceChildren(draw(drawnAt)));
  }).observe(holder);
  return holder;
}
