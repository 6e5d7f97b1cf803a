// Drawings of nodes and ties. A tie is two positions among the nodes, and a weight.

// Fruchterman and Reingold's springs, from a spiral, so that a page always looks the same. The pull to the
// middle keeps loose parts near, and is stronger along the shorter side.
function layOut(count, ties, aspect) {
  const places = Array.from({ length: count }, (_, i) => [Math.sqrt(i + 0.5) * Math.cos(2.4 * i), Math.sqrt(i + 0.5) * Math.sin(2.4 * i)]);
  const heaviest = ties.reduce((most, tie) => Math.max(most, tie[2]), 0);
  const slack = Math.max(1, ties.length / count / 1.5);
  for (let round = 0; round < 300; round++) {
    const forces = places.map(([x, y]) => [-x * 0.5 / aspect, -y * 0.5 * aspect]);
    const push = (a, b, strength) => {
      const apart = [places[a][0] - places[b][0], places[a][1] - places[b][1]];
      const factor = strength(Math.hypot(...apart) + 0.01);
      apart.forEach((length, axis) => { forces[a][axis] += factor * length; forces[b][axis] -= factor * length; });
    };
    for (let a = 0; a < count; a++) for (let b = 0; b < a; b++) push(a, b, (distance) => 1 / distance ** 2);
    for (const [a, b, weight] of ties) push(a, b, (distance) => -distance * (0.4 + Math.sqrt(weight / heaviest)) / slack);
    const heat = 0.02 + Math.sqrt(count) / 8 * (1 - round / 300) ** 2;
    forces.forEach((force, i) => force.forEach((part, axis) => { places[i][axis] += part * Math.min(0.2, heat / (Math.hypot(...force) + 0.01)); }));
  }
  return places;
}

// Springs leave crowds, such as that around the largest communities. This pushes them apart, within the frame.
function spreadOut(points, radii, rooms) {
  const gap = Math.min(36, 0.5 * Math.sqrt(rooms[0] * rooms[1] / points.length));
  for (let round = 0; round < 80; round++) {
    points.forEach((point, a) => {
      for (let b = 0; b < a; b++) {
        const apart = point.map((place, axis) => place - points[b][axis] || 0.1);
        const distance = Math.hypot(...apart);
        const shift = Math.max(0, radii[a] + radii[b] + gap - distance) / distance / 2;
        apart.forEach((length, axis) => { point[axis] += shift * length; points[b][axis] -= shift * length; });
      }
    });
    points.forEach((point, i) => rooms.forEach((room, axis) => { point[axis] = Math.min(room - radii[i] - 16, Math.max(radii[i] + 16, point[axis])); }));
  }
}

// Each node has a radius, a colour, a tip, and perhaps a label and something to do on a click.
function drawNetwork(width, height, title, nodes, ties) {
  const places = layOut(nodes.length, ties, Math.min(2.2, width / height));
  const margin = 14 + Math.max(...nodes.map((node) => node.radius));
  const scales = [width, height].map((room, axis) => {
    const [low, high] = extent(places.map((place) => place[axis]));
    return (i) => (high - low < 0.1 ? room / 2 : margin + (places[i][axis] - low) / (high - low) * (room - 2 * margin));
  });
  const points = nodes.map((_, i) => scales.map((scale) => scale(i)));
  spreadOut(points, nodes.map((node) => node.radius), [width, height]);
  const [x, y] = [(i) => points[i][0], (i) => points[i][1]];
  const heaviest = ties.reduce((most, tie) => Math.max(most, tie[2]), 0);
  const lines = ties.map(([a, b, weight]) => addTip(
    svg("line", { x1: x(a), y1: y(a), x2: x(b), y2: y(b), stroke: "#7d8a97", "stroke-opacity": ties.length > 150 ? 0.25 : 0.5, "stroke-width": 0.6 + 3.4 * weight / heaviest }),
    () => `${nodes[a].name} and ${nodes[b].name}\nWeight ${show(weight)}`));
  const circles = nodes.map((node, i) => {
    const circle = svg("circle", { cx: x(i), cy: y(i), r: node.radius, fill: node.colour, stroke: "#fff", class: node.choose ? "link" : "" });
    if (node.choose) circle.addEventListener("click", node.choose);
    return addTip(circle, () => node.tip ?? node.name);
  });
  const labels = nodes.map((node, i) => (node.label ? svg("text", { class: "name", x: x(i), y: y(i) - node.radius - 3, "text-anchor": "middle" }, node.label) : null));
  return svg("svg", { class: "network", width, height, role: "img", "aria-label": title }, lines, circles, labels);
}

// Labels are the start of a name, or else the end of an id, where numbers differ.
function memberDrawing(id, height) {
  const { drawing, size } = data.communities[id];
  if (!drawing) return null;
  const strength = drawing.nodes.map((_, i) => drawing.ties.reduce((sum, tie) => sum + (tie[0] === i || tie[1] === i ? tie[2] : 0), 0));
  const short = (name) => (Object.hasOwn(data.names, name) ? data.names[name].slice(0, 10) : name.length > 6 ? `…${name.slice(-4)}` : name);
  const nodes = drawing.nodes.map((name, i) => ({
    name: nameOf(name), colour: communityColours.get(Number(id)) ?? PALETTE[0], radius: 3.5 + 4.5 * Math.sqrt(strength[i] / Math.max(...strength)),
    label: drawing.nodes.length <= 24 && short(name),
  }));
  return html("div", {}, responsive((width) => drawNetwork(width, height, `The members of community ${id} and their ties`, nodes, drawing.ties)),
              nodes.length < size && html("p", { class: "note" }, `These are ${nodes.length} of the best-connected of its ${show(size)} members.`));
}

function addMapSection() {
  if (!data.map || data.map.nodes.length < 2) return;
  const all = data.steps.at(-1).communities;
  const largest = Math.max(...data.map.nodes.map((node) => node[1]));
  const draw = (width) => {
    const height = Math.min(560, 200 + 8 * data.map.nodes.length);
    const widest = Math.min(26, 0.2 * Math.sqrt(width * height / data.map.nodes.length));
    const nodes = data.map.nodes.map(([id, size]) => ({
      name: `Community ${id}`, tip: [`Community ${id}: ${counted(size, "member")}`, ...(data.communities[id]?.traits ?? []).map((trait) => trait.text)].join("\n"),
      radius: Math.max(3, widest * Math.sqrt(size / largest)), colour: communityColours.get(id) ?? (id in data.communities ? PALETTE[0] : "#b4bec8"),
      label: id in data.communities && String(id), choose: id in data.communities && (() => lookAt(id)),
    }));
    return drawNetwork(width, height, "The communities and the ties between them", nodes, data.map.ties);
  };
  section("The communities and the ties between them",
    (data.map.nodes.length < all ? `${data.map.nodes.length} of the ${show(all)} communities at the end: those above in colour, the largest, and their closest partners. ` : "") +
    "A circle is as large as its community, and lines lead to the three others with which it has most weight.", responsive(draw));
}
