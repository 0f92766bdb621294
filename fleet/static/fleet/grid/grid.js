// The grid's keys, buttons and saving.
import { Sheet } from "./sheet.js";
import { Table, element } from "./table.js";
import * as zones from "./zones.js";

const root = document.getElementById("grid");
const news = document.getElementById("grid-news");
const locked = "locked" in root.dataset;
const sheet = new Sheet(JSON.parse(document.getElementById("grid-data").textContent));
const table = new Table(root, sheet, locked);
const firstKey = sheet.columns.find((column) => !column.place).key;
let here = { at: 0, key: firstKey };
let agreed = null;
let saving = false;
let pasting = null;

function suggest() {
  const lists = { channels: sheet.channels.map((each) => each.channel_name), tones: sheet.tones, powers: ["low", "high"] };
  for (const { suggests, words } of sheet.columns) if (words) lists[suggests] = words;
  for (const [name, words] of Object.entries(lists)) {
    const offered = document.getElementById(`grid-${name}`);
    // A browser takes long to give every field its new list.
    if (offered && [...offered.options].map((each) => each.text).join("\n") === words.join("\n")) continue;
    offered?.remove();
    root.append(element("datalist", { id: `grid-${name}` }, ...words.map((each) => new Option(each))));
  }
}

function draw() {
  table.draw();
  const used = document.getElementById("used");
  const limit = sheet.capacity ? `${sheet.used} of ${sheet.capacity} used${sheet.used < sheet.rows.length ? " in the fullest zone" : ""}` : `${sheet.rows.length} ${sheet.noun}${sheet.rows.length === 1 ? "" : "s"}`;
  used.textContent = limit + (sheet.dirty ? ", not saved" : "");
  used.classList.toggle("warning", sheet.dirty || sheet.used >= (sheet.capacity ?? Infinity));
}

function tell(tone, ...parts) {
  news.replaceChildren(element("div", { className: `notice ${tone}` }, ...parts));
}

function showFaults(faults, lead = "") {
  table.faults = faults;
  news.replaceChildren();
  if (!faults.length) return lead && tell("good", lead);
  const items = faults.slice(0, 8).map(({ row, column, message }) => {
    if (!column) return element("li", {}, message);
    const jump = (event) => (event.preventDefault(), table.focus(row, column));
    const { label, group = "" } = sheet.columns.find(({ key }) => key === column) ?? {};
    const { number } = (sheet.places.length && sheet.rows[row]) || {};
    const place = [`Row ${row + 1}${number && +number !== row + 1 ? ` (No. ${number})` : ""}`, label && `${group} ${label}`.trim()].filter(Boolean).join(", ");
    return element("li", {}, element("a", { href: "#", onclick: jump }, place), `: ${message}`);
  });
  if (faults.length > 8) items.push(element("li", {}, `And ${faults.length - 8} more, each marked at its cell.`));
  const bad = faults.some(({ severity = "error" }) => severity === "error");
  const list = element("ul", { className: "points" }, ...items);
  if (bad) return tell("error", element("b", {}, lead), list);
  const count = faults.length === 1 ? "There is 1 warning." : `There are ${faults.length} warnings.`;
  const accept = element("a", { href: root.dataset.findings }, "A warning can be accepted with a reason, under Findings.");
  tell("warning", element("details", {}, element("summary", {}, element("b", {}, lead), ` ${count}`), list, accept));
}

function edit(change, moves = false) {
  sheet.mark();
  const result = change();
  if (agreed || news.querySelector(".good")) news.replaceChildren();
  if (moves) showFaults([]);
  agreed = null;
  draw();
  return result;
}

const full = () => tell("warning", `All ${sheet.capacity} ${sheet.noun}s of this model are used.`);
const commit = () => document.activeElement.dispatchEvent(new Event("change", { bubbles: true }));

function add(count) {
  const at = sheet.rows.length;
  const added = edit(() => sheet.add(count));
  if (added < count) full();
  if (added) table.focus(at, firstKey);
  else actions.undo();
}

function move(from, to) {
  if (to < 0 || to >= sheet.rows.length || to === from) return;
  if (zones.zoneOf(sheet.rows[from]) !== zones.zoneOf(sheet.rows[to])) {
    const moved = zones.movedAcross(sheet.rows, from, to);
    edit(() => (sheet.rows = moved.rows), true);
    return table.focus(moved.at, here.key);
  }
  edit(() => sheet.move(from, to), true);
  table.focus(to, here.key);
}

function insert(at) {
  const { banks } = sheet.rows[at];
  const row = banks ? { ...sheet.blank, banks } : sheet.blank;
  const rows = zones.insertedAbove(sheet.rows, at, row, sheet.last, sheet.keptIn(zones.zoneOf(sheet.rows[at])));
  if (!rows) return tell("warning", `There is no room for a row here, because this model's last number is ${sheet.last}. Remove a later row first.`);
  edit(() => (sheet.rows = rows), true);
  table.focus(at, firstKey);
}

function remove(at) {
  edit(() => sheet.rows.splice(at, 1), true);
  table.focus(Math.min(at, sheet.rows.length - 1), here.key);
}

async function ask(given) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": root.dataset.csrf };
  table.body.inert = true;
  const answer = await fetch(location.href, { method: "POST", headers, body: JSON.stringify(given) })
    .then((reply) => reply.json())
    .catch(() => ({ faults: [{ message: "The server does not answer, or your login has lapsed. Log in in another tab, and try again." }] }));
  table.body.inert = false;
  return answer;
}

// Under a header row, the server reads the columns as an import would.
async function paste(text) {
  const { at, key } = here;
  const lines = text.replace(/[\r\n]+$/, "").split(/\r?\n/).map((line) => line.split(text.includes("\t") || !isList(text) ? "\t" : ","));
  const labels = sheet.columns.map((column) => column.label.toLowerCase());
  const isHeading = (cell) => labels.includes(cell.trim().toLowerCase()) || /\b(name|freq\w*|receive|rx|output|mhz)\b/i.test(cell);
  const headed = lines.length > 1 && !lines[0].some((cell) => /^\s*[-+]?[\d.,]+\s*(MHz)?\s*$/i.test(cell)) && lines[0].some(isHeading);
  const single = headed && lines[0].length === 1;
  const position = sheet.columns.findIndex((column) => column.key === key);
  const answer = headed && !single ? await ask({ paste: lines.map((cells) => cells.join("\t")).join("\n") }) : { rows: sheet.across(position, lines.slice(+single)), notes: [] };
  if (answer.faults) showFaults(answer.faults, "Nothing was pasted.");
  else {
    const lost = edit(() => sheet.paste(at, answer.rows), true);
    if (lost) answer.notes.push(`The last ${lost} of the pasted rows found no room: this model has ${sheet.capacity} ${sheet.noun}s.`);
    if (answer.notes.length) tell("warning", element("ul", { className: "points" }, ...answer.notes.map((note) => element("li", {}, note))));
  }
  table.focus(at, key);
}

// A name, a comma and a frequency, as in "Yard, 464.55".
const isList = (text) => /^[^,\n]*[a-z][^,\n]*,\s*\d{2,4}\.\d/im.test(text);

async function save() {
  await pasting;
  if (saving) return;
  const rows = sheet.rows.filter((row) => !sheet.isBlank(row));
  const empty = zones.runs(sheet.rows).find(({ name }) => name && !zones.isTaken(rows, name));
  if (empty) return tell("warning", `Nothing was saved. The zone "${empty.name}" has no channel. Give it one, or press Remove in its heading.`);
  if (rows.length < sheet.rows.length) edit(() => (sheet.rows = rows), true);
  saving = true;
  const day = document.getElementById("hold");
  const hold = day?.validity.badInput ? "unfinished" : day?.value;
  const answer = await ask({ rows, version: sheet.version, opened: sheet.opened, agreed, hold });
  saving = false;
  if (answer.merged) sheet.catchUp(answer.merged);
  if (answer.address) {
    sheet.past = [];
    location.assign(answer.address);
  } else if (answer.grid) {
    const same = JSON.stringify(sheet.opened.rows) === JSON.stringify(answer.grid.rows);
    sheet.load(answer.grid);
    agreed = null;
    suggest();
    showFaults(sheet.faults, same ? "Nothing had changed, so there was nothing to save." : "Saved.");
    document.body.dispatchEvent(new Event("grid-saved"));
    table.focus(here.at, here.key);
  } else if (answer.impact) {
    agreed = answer.impact;
    const button = element("button", { className: "primary", onclick: save }, hold ? "Hold it for that day" : "Save these changes");
    table.faults = answer.marks ?? [];
    const lines = [...table.faults.map(({ row, message }) => `Row ${row + 1}: ${message}`), ...agreed];
    const list = element("ul", { className: "points" }, ...lines.map((line) => element("li", {}, line)));
    const sharers = sheet.sharers();
    const shared = sheet.rows.some((row, at) => row.edited && sharers(at).length);
    const advice = shared ? [element("p", {}, "To change one row alone, undo the change, press Separate in that row, and make it again.")] : [];
    tell("warning", element("b", {}, "Not saved yet."), list, ...advice, button);
    button.focus();
  } else {
    showFaults(answer.faults, "Nothing was saved.");
    const first = table.faults.find((fault) => fault.column);
    if (first) table.focus(first.row, first.column);
  }
  draw();
}

const setRows = (rows) => edit(() => (sheet.rows = rows), true);
const headingOf = (target) => +target.closest("tr").dataset.index;

function addZone() {
  // A plan's first zone takes the rows that are there. A radio's first zone is there already.
  const first = !zones.runs(sheet.rows).length && (!sheet.places.length || sheet.rows.every((row) => sheet.isBlank(row)));
  const rows = sheet.rows.length ? sheet.rows : [{ ...sheet.blank, number: "1" }];
  const name = first ? "Zone 1" : zones.unusedName(rows.map((row) => ({ zone: row.zone || "1" })));
  setRows(first ? zones.renamed(rows, { start: 0, end: rows.length }, name) : zones.inserted(rows, rows.length, sheet.blank, name));
  table.draw(sheet.rows.length);
  table.headings.at(-1).querySelector("input").select();
}

function renameZone(field) {
  const zone = zones.runs(sheet.rows)[headingOf(field)];
  const name = field.value.trim();
  if (!zone || name === zone.name) return;
  if (name && !zones.isTaken(zones.without(sheet.rows, zone), name)) return setRows(zones.renamed(sheet.rows, zone, name));
  field.value = zone.name;
  tell("warning", name ? `Another zone is called "${name}". Choose another name.` : "A zone needs a name. To get rid of it, press Remove.");
}

function onZone(does, index) {
  const [above, zone, below] = [-1, 0, 1].map((step) => zones.runs(sheet.rows)[index + step]);
  if (does === "add") {
    setRows(zones.inserted(sheet.rows, zone.end, sheet.blank, zone.name));
    return table.focus(zone.end, firstKey);
  }
  if (does === "fold") table.folded.delete(zone.name) || table.folded.add(zone.name);
  if (does === "up") setRows(zones.swapped(sheet.rows, above, zone));
  if (does === "down") setRows(zones.swapped(sheet.rows, zone, below));
  if (does === "remove") setRows(zones.without(sheet.rows, zone));
  draw();
  table.headings[index + ({ up: -1, down: 1 }[does] ?? 0)]?.querySelector("button").focus();
}

const actions = {
  zone: addZone,
  add: () => add(Math.min(1000, Math.max(1, +document.getElementById("how-many").value))),
  fill() {
    const { key, from, to } = table.range ?? { key: here.key, from: here.at, to: sheet.rows.length - 1 };
    if (sheet.rows.length) edit(() => sheet.fill(key, Math.min(from, to), Math.max(from, to)));
  },
  renumber: () => edit(() => sheet.renumber(), true),
  undo: () => (sheet.undo(), (agreed = null), draw()),
  save,
};

const placeOf = (target) => ({ at: +target.closest("tr").dataset.at, key: target.name });
const inHeading = ({ target }) => target.closest("tr.zone");
const on = (name, handle) => table.body.addEventListener(name, (event) => inHeading(event) || handle(event));

function listen() {
  root.addEventListener("click", ({ target }) => {
    if (target.dataset.do) actions[target.dataset.do]();
    if (target.matches(".insert")) insert(placeOf(target).at);
    if (target.matches(".remove")) remove(placeOf(target).at);
    if (target.matches(".separate")) {
      const { at } = placeOf(target);
      edit(() => sheet.separate(at));
      table.focus(at, "channel_name");
    }
  });
  table.body.addEventListener("change", ({ target }) => target.matches(".zone-name") && renameZone(target));
  table.body.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches(".zone-name")) return;
    const { start } = zones.runs(sheet.rows)[headingOf(event.target)];
    table.focus(start, firstKey);
  });
  on("focusin", ({ target }) => {
    if (!target.name) return;
    here = placeOf(target);
    const others = sheet.sharers()(here.at);
    document.getElementById("grid-sharers").textContent = others.length ? `Row ${here.at + 1} shares its channel with ${others.slice(0, 3).join(", ")}${others.length > 3 ? " and more" : ""}.` : "";
  });
  on("mousedown", ({ target, shiftKey }) => {
    table.range = shiftKey && target.name === here.key ? { key: here.key, from: table.range?.from ?? here.at, to: placeOf(target).at } : null;
    table.decorate();
  });
  on("change", ({ target }) => {
    const { at, key } = placeOf(target);
    const value = target.type === "checkbox" ? target.checked : target.value;
    if (!key || !sheet.rows[at] || sheet.rows[at][key] === value) return;
    table.faults = table.faults.filter((fault) => fault.row !== at || fault.column !== key);
    edit(() => sheet.set(at, key, value));
  });
  on("paste", (event) => {
    const text = event.clipboardData.getData("text");
    if (!/[\t\n]/.test(text) && !(here.key === "channel_name" && isList(text))) return;
    event.preventDefault();
    pasting = paste(text);
  });
  on("dragstart", (event) => event.dataTransfer.setData("grid/row", placeOf(event.target).at));
  on("dragover", (event) => event.dataTransfer.types.includes("grid/row") && event.preventDefault());
  on("drop", (event) => {
    if (!event.dataTransfer.types.includes("grid/row")) return;
    event.preventDefault();
    move(+event.dataTransfer.getData("grid/row"), placeOf(event.target).at);
  });
  on("keydown", onKey);
  document.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
    event.preventDefault();
    commit();
    save();
  });
  addEventListener("beforeunload", (event) => {
    commit();
    if (sheet.dirty) event.preventDefault();
  });
}

function onKey(event) {
  const { at, key } = here;
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: event.shiftKey ? -1 : 1 }[event.key];
  const control = (event.ctrlKey || event.metaKey) && event.key;
  const typing = event.target.type === "text" && event.target.value !== sheet.rows[at][key];
  if (!(step || control === "d" || control === "End" || (control === "z" && !typing) || (event.altKey && ["Delete", "Insert"].includes(event.key)))) return;
  event.preventDefault();
  commit();
  if (control === "d") return actions.fill();
  if (control === "z") return actions.undo();
  if (control === "End") return table.focus(sheet.rows.length - 1, key);
  if (event.key === "Delete") return remove(at);
  if (event.key === "Insert") return insert(at);
  if (event.altKey) return move(at, at + step);
  if (event.key === "Enter" && at + step === sheet.rows.length) return add(1);
  if (!sheet.rows[at + step]) return;
  const selecting = event.shiftKey && event.key !== "Enter";
  table.range = selecting ? { key, from: table.range?.key === key ? table.range.from : at, to: at + step } : null;
  table.focus(at + step, key);
}

table.body.addEventListener("click", ({ target }) => target.dataset.zone && onZone(target.dataset.zone, headingOf(target)));
suggest();
showFaults(sheet.faults);
if (!locked) {
  listen();
  if (!sheet.rows.length) sheet.add(1);
}
draw();
if (!locked && !sheet.version) table.field(0, firstKey).autofocus = true;
