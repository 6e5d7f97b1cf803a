// Looking up a vertex: its community, its role, and where it has been. A profile is a row of profiles.csv.
const ROLE_WORDS = { centre: "at the centre of", member: "a member of", fringe: "on the fringe of", bridge: "a bridge from", service: "a service number, placed in" };
const MATES_SHOWN = 60;

function describeProfile([id, community, size, contacts, , share, rank, role, second, joined, lastSeen, strength]) {
  const facts = [["Role", role], ["Place by weight inside", `${show(Number(rank))} of ${show(Number(size))}`], ["Contacts", show(Number(contacts))],
                 ["Weight inside", share === "0" ? "0%" : percent(Number(share))], ["Strength, 0 to 1", Number(strength).toFixed(2)]];
  const more = [second && `Of the other communities, ${second} has most of its weight.`, joined && `Joined: ${joined}.`, lastSeen && `Last seen: ${lastSeen}.`];
  return [html("p", {}, html("b", {}, nameOf(id)), ` is ${ROLE_WORDS[role]} community ${community}, which has ${counted(Number(size), "member")}. `, linkTo(community, "Its history")),
          html("div", { class: "tiles" }, facts.map(([name, value]) => html("div", {}, html("b", {}, value), html("span", {}, name)))),
          html("p", { class: "note" }, more.filter(Boolean).join(" "))];
}

// `mates` are profiles, or for a run without those only ids and communities.
function describeCircle(community, mates, size) {
  const ranked = mates.toSorted((a, b) => (a[6] ?? 0) - (b[6] ?? 0)).slice(0, MATES_SHOWN);
  const rows = ranked.map((mate) => (mate.length > 2 ? [nameOf(mate[0]), mate[7], mate[6], Number(mate[11]).toFixed(2)] : [nameOf(mate[0])]));
  return html("div", { id: "circle" }, html("h3", {}, `Community ${community} at the end`), community in data.communities && memberDrawing(community, 220),
    table(rows[0]?.length > 1 ? ["Member", "Role", "Place", "Strength"] : ["Member"], rows),
    !(rows.length >= size) && html("p", { class: "note" }, `For all members, run: shoal show FOLDER --community ${community}`));
}

function fieldsOf(line) {
  if (!line.includes('"')) return line.split(",");
  return [...line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)].map((field) => field[2] ?? field[1].replaceAll('""', '"'));
}

// The rows that have `hint` in them and are wanted. The file is read on this computer, a piece at a time.
async function searchFile(file, hint, isWanted) {
  const reader = file.stream().pipeThrough(new TextDecoderStream()).getReader();
  const found = [];
  let rest = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (rest + piece.value).split("\n");
    rest = lines.pop();
    for (const line of lines) {
      const row = line.includes(hint) ? fieldsOf(line) : [];
      if (row.length >= 12 && isWanted(row)) found.push(row);
    }
  }
  return found;
}

function addVertexSection() {
  if (data.paths.length === 0) return;
  const paths = new Map(data.paths);
  const profiles = new Map((data.profiles ?? []).map((row) => [row[0], row]));
  const atEnd = data.paths.flatMap(([name, path]) => path.at(-1)[1].map((community) => profiles.get(name) ?? [name, String(community)]));
  const id = html("input", { id: "vertex", size: 24, list: "vertices", placeholder: data.paths[0][0].slice(0, 40) });
  const suggestions = html("datalist", { id: "vertices" });
  const hasAll = data.has_all_paths && (data.profiles === null || profiles.size === data.steps.at(-1).vertices);
  const chooser = html("input", { id: "profiles-file", type: "file", accept: ".csv" });
  const holder = html("div", { id: "person" });

  function showPerson(name, profile, mates) {
    const path = paths.get(name);
    const community = profile?.[1] ?? path?.at(-1)[1][0]?.toString();
    mates ??= atEnd.filter((mate) => mate[1] === community);
    const stays = path?.map(([step, ids]) => [fullWhenOf(step), ids.length === 0 ? "left the network" : html("span", {}, ids.map((one) => communityName(one)))]);
    holder.replaceChildren(fill(html("div"), {}, [profile ? describeProfile(profile) : null, html("div", { class: "grid" },
      community !== undefined && describeCircle(community, mates, profile?.[2] ?? (data.has_all_paths ? mates.length : Infinity)),
      stays ? html("div", { id: "path" }, html("h3", {}, "Where it has been"), table(["From", "Community"], stays)) : null)]));
  }

  const say = (text) => holder.replaceChildren(html("p", { class: "note" }, text));
  const typed = () => (paths.has(id.value) ? id.value : id.value.trim());
  async function lookInFile() {
    const [name, file] = [typed(), chooser.files[0]];
    if (!file || name === "") return;
    say("Searching the file…");
    const [profile] = await searchFile(file, name.split('"')[0], (row) => row[0] === name || row[0] === `'${name}`);
    const mates = profile && await searchFile(file, `,${profile[1]},${profile[2]},`, (row) => row[1] === profile[1]);
    if (name !== typed()) return;
    if (profile || paths.has(name)) showPerson(name, profile, mates);
    else say(`${file.name} has no such id.`);
  }

  id.addEventListener("input", () => {
    const near = data.paths.filter(([name]) => nameOf(name).toLowerCase().includes(id.value.toLowerCase())).slice(0, 10);
    suggestions.replaceChildren(...near.map(([name]) => html("option", { value: name }, nameOf(name))));
    if (paths.has(typed())) showPerson(typed(), profiles.get(typed()));
    else say(id.value === "" ? "" : chooser.files[0] ? "Press Enter to search the file." : `No such id ${data.has_all_paths ? "in this run" : "on this page"}.`);
  });
  for (const control of [id, chooser]) control.addEventListener("change", lookInFile);
  const reach = hasAll ? `All ${show(paths.size)} can be looked up.` : `This page has ${counted(paths.size, "id")}. For any other, ` +
    (data.profiles === null ? "run: shoal show FOLDER --vertex ID" : "choose profiles.csv from the result folder. It is searched on this computer, and sent nowhere.");
  section("Look up a number", `${reach}${data.profiles === null ? " A run with --profiles also shows its role." : ""}`,
    html("div", { class: "controls" }, html("label", {}, "Id ", id), suggestions, !hasAll && data.profiles !== null && html("label", {}, "profiles.csv ", chooser)), holder);
}
