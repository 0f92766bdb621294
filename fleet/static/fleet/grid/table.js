// Shows a Sheet as a table of fields. Rows far below the window are made as they are reached.
import { fillHeading, heading } from "./headings.js";
import { runs, zoneOf } from "./zones.js";

const AHEAD = 120;

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export class Table {
  constructor(root, sheet, locked) {
    Object.assign(this, { sheet, locked, wanted: AHEAD, shown: [], lines: [], headings: [], folded: new Set(), faults: [], range: null });
    this.body = root.querySelector("tbody");
    this.#head(root.querySelector("thead"));
    this.pattern = element("tr", {}, this.#handle(), ...sheet.columns.map((column) => element("td", { className: column.key === "zone" ? "of-zone" : "" }, this.#field(column))));
    if (!locked && sheet.shared.length) this.pattern.firstChild.after(element("td", { className: "sharers" }, element("button", { className: "separate", tabIndex: -1 }, "Separate")));
    if (!locked) this.pattern.firstChild.after(element("td", { className: "ends" }, element("button", { className: "insert", tabIndex: -1, title: "Insert a row here" }, "+"), element("button", { className: "remove", tabIndex: -1, title: "Remove this row" }, "×")));
    this.lead = this.pattern.cells.length - sheet.columns.length;
    const reach = ([end]) => end.isIntersecting && this.shown.length < sheet.rows.length && this.draw(this.shown.length + AHEAD);
    new IntersectionObserver(reach, { rootMargin: "1500px" }).observe(root.querySelector("#grid-end"));
  }

  #head(head) {
    const title = (text, more) => element("th", { scope: "col", ...more }, text);
    const { columns } = this.sheet;
    const sharers = (cell) => (!this.locked && this.sheet.shared.length ? [Object.assign(cell, { className: "sharers" })] : []);
    const ends = (cell) => (this.locked ? [] : [cell]);
    if (columns.some((column) => column.group)) {
      const groups = element("tr", {}, element("td"), ...ends(element("td")), ...sharers(element("td")));
      columns.forEach((column, at) => {
        if (at && column.group === columns[at - 1].group) groups.lastChild.colSpan++;
        else groups.append(column.group ? title(column.group, { className: "group" }) : element("td"));
      });
      head.append(groups);
    }
    const kind = ({ key, label }) => (key === "zone" ? "of-zone" : label.length > 20 ? "long" : "");
    head.append(element("tr", {}, title("Row"), ...ends(title("Insert, remove")), ...sharers(title("Shared channel")), ...columns.map((column) => title(column.label, { className: kind(column) }))));
  }

  #handle() {
    return element("td", { className: "handle", draggable: !this.locked });
  }

  #field(column) {
    const field =
      column.kind === "choice"
        ? element("select", {}, ...column.options.map(([value, words]) => new Option(words, value)))
        : element("input", column.kind === "check" ? { type: "checkbox" } : { size: column.size, autocomplete: "off", spellcheck: false });
    if (column.size) field.style.setProperty("--size", column.size);
    if (column.suggests) field.setAttribute("list", `grid-${column.suggests}`);
    field[column.kind === "text" ? "readOnly" : "disabled"] = this.locked;
    field.name = column.key;
    return field;
  }

  draw(wanted = 0) {
    const { rows } = this.sheet;
    this.wanted = Math.max(this.wanted, wanted);
    const count = Math.min(rows.length, this.wanted);
    while (this.lines.length > count) this.lines.pop().remove();
    this.shown.length = Math.min(this.shown.length, count);
    for (let at = 0; at < count; at++) {
      const line = (this.lines[at] ??= this.body.appendChild(this.pattern.cloneNode(true)));
      line.dataset.at = at;
      line.hidden = this.folded.has(zoneOf(rows[at]));
      if (this.shown[at] !== rows[at]) this.#fill(line, (this.shown[at] = rows[at]), at);
    }
    if (!this.locked && this.sheet.shared.length) this.#showSharers();
    this.#showZones();
    this.decorate();
  }

  #showZones() {
    const zones = runs(this.sheet.rows);
    const drawn = zones.filter(({ start }) => start < this.lines.length);
    while (this.headings.length > drawn.length) this.headings.pop().remove();
    drawn.forEach((zone, index) => {
      const line = (this.headings[index] ??= heading(index, this.pattern.cells.length, this.locked));
      fillHeading(line, zone, { last: index === zones.length - 1, folded: this.folded.has(zone.name) });
      if (line.nextSibling !== this.lines[zone.start]) this.lines[zone.start].before(line);
    });
    this.body.closest("table").classList.toggle("flat", !zones.length && !this.sheet.places.length);
  }

  #showSharers() {
    const sharers = this.sheet.sharers();
    for (const line of this.lines) {
      const button = line.querySelector(".separate");
      const others = sharers(+line.dataset.at);
      button.title = others.length ? `A change to this channel also changes it in ${others.join(", ")}.` : "";
      button.hidden = !others.length;
    }
    this.body.closest("table").classList.toggle("sharing", Boolean(this.body.querySelector(".separate:not([hidden])")));
  }

  #fill(line, row, at) {
    line.cells[0].textContent = `${this.locked ? "" : "⠿"} ${this.sheet.places.length ? "" : at + 1}`;
    line.querySelector(".insert")?.setAttribute("aria-label", `Insert a row above row ${at + 1}`);
    line.querySelector(".remove")?.setAttribute("aria-label", `Remove row ${at + 1}`);
    this.sheet.columns.forEach((column, position) => {
      const field = line.cells[position + this.lead].firstChild;
      const value = row[column.key] ?? "";
      field.setAttribute("aria-label", `${column.group ?? ""} ${column.label}, row ${at + 1}`.trim());
      if (column.kind === "check") field.checked = value;
      else if (field.value !== value) {
        if (field.options && !column.options.some(([each]) => each === value)) field.append(new Option(value, value));
        field.value = value;
      }
      if (column.hint || column.echoes) field.placeholder = column.hint ?? row[column.echoes].slice(0, column.most);
    });
  }

  field(at, key) {
    return this.lines[at]?.querySelector(`[name="${CSS.escape(key)}"]`);
  }

  focus(at, key) {
    this.folded.delete(zoneOf(this.sheet.rows[at] ?? {}));
    this.draw(at + AHEAD / 2);
    const field = this.field(at, key);
    field?.focus();
    field?.select?.();
  }

  decorate() {
    for (const field of this.body.querySelectorAll(".marked")) {
      field.className = field.title = "";
      field.removeAttribute("aria-invalid");
    }
    for (const { row, column, message, severity = "error" } of this.faults) {
      const field = column && this.field(row, column);
      if (!field) continue;
      Object.assign(field, { className: `marked ${severity}`, title: message });
      if (severity === "error") field.setAttribute("aria-invalid", "true");
    }
    const { key, from = 0, to = -1 } = this.range ?? {};
    for (let at = Math.min(from, to); this.range && at <= Math.max(from, to); at++) this.field(at, key)?.classList.add("marked", "chosen");
  }
}
