// The rows of a grid and what can be done to them. It knows nothing of the page.
import { inserted, zoneOf } from "./zones.js";

export class Sheet {
  constructor(data) {
    this.load(data);
  }

  load(data) {
    Object.assign(this, data);
    this.places = this.columns.filter((column) => column.place).map((column) => column.key);
    this.shared = this.columns.filter((column) => column.shared).map((column) => column.key);
    this.named = new Map(this.channels.map((channel) => [channel.channel_name.toLowerCase(), channel]));
    this.opened = { rows: this.rows, channels: this.channels, moment: this.moment };
    this.past = [];
  }

  // Someone else has saved. `rows` has their changes and this user's.
  catchUp({ stored, rows }) {
    this.load(stored);
    this.mark();
    this.rows = rows;
  }

  get dirty() {
    return this.past.length > 0;
  }

  // Rows are replaced and never changed, so the list alone is enough to go back to.
  mark() {
    this.past.push(this.rows);
    this.rows = [...this.rows];
  }

  undo() {
    this.rows = this.past.pop() ?? this.rows;
  }

  isBlank(row) {
    return this.columns.every((column) => column.place || ["zone", "banks"].includes(column.key) || row[column.key] === (column.blank ?? ""));
  }

  // Of the zone that is fullest, since a model's limit is for each zone.
  get used() {
    const sizes = new Map();
    for (const { zone = "" } of this.rows) sizes.set(zone, (sizes.get(zone) ?? 0) + 1);
    return Math.max(0, ...sizes.values());
  }

  get blank() {
    return Object.fromEntries(this.columns.map((column) => [column.key, column.blank ?? ""]));
  }

  // Says how many there was room for.
  add(count) {
    const zone = this.rows.at(-1)?.zone ?? "";
    const taken = new Set(this.rows.filter((row) => (row.zone ?? "") === zone).map((row) => +row.number || 0));
    const { blank } = this;
    let number = Math.max(0, ...taken);
    for (let added = 0; added < count; added++) {
      if (this.capacity && taken.size >= this.capacity) return added;
      do number = number >= this.last && this.last ? this.last + 1 - (this.capacity ?? this.last) : number + 1;
      while (taken.has(number));
      taken.add(number);
      this.rows.push({ ...blank, zone, number: String(number) });
    }
    return count;
  }

  // The channels move, and the positions stay.
  move(from, to) {
    const places = this.rows.map((row) => Object.fromEntries(this.places.map((key) => [key, row[key]])));
    this.rows.splice(to, 0, ...this.rows.splice(from, 1));
    for (let at = Math.min(from, to); at <= Math.max(from, to); at++) this.rows[at] = { ...this.rows[at], ...places[at] };
  }

  // The numbers whose channels stay as each radio has them.
  keptIn(zone) {
    return Object.hasOwn(this.kept, zone) ? this.kept[zone] : [];
  }

  renumber() {
    const counts = new Map();
    const first = this.used > this.last || this.rows[0]?.number === "0" ? 0 : 1;
    this.rows = this.rows.map((row) => {
      const { zone = "" } = row;
      let number = (counts.get(zone) ?? first - 1) + 1;
      while (this.keptIn(zone).includes(number)) number++;
      counts.set(zone, number);
      return { ...row, number: String(number) };
    });
  }

  // Typing another name renames the row's channel. With `replacing`, it means another channel.
  set(at, key, value, replacing = false) {
    const row = this.rows[at];
    if (row[key] === value) return;
    if (!this.shared.includes(key)) {
      this.rows[at] = { ...row, [key]: value };
      return;
    }
    const known = key === "channel_name" && this.named.get(value.trim().toLowerCase());
    if (known && known.channel !== row.channel) {
      const shown = this.rows.find((each) => each.channel === known.channel) ?? { ...known, edited: false };
      const keys = [...this.shared, "channel", "version", "edited"];
      this.rows[at] = { ...row, ...Object.fromEntries(keys.map((each) => [each, shown[each]])) };
    } else if (key === "channel_name" && replacing && !known) {
      this.rows[at] = { ...row, channel: null, channel_name: value };
    } else {
      const alike = (each, index) => index === at || (row.channel && each.channel === row.channel);
      const brought = this.columns.find((column) => column.key === key).brings?.[value];
      this.rows = this.rows.map((each, index) => (alike(each, index) ? { ...each, ...brought, [key]: value, edited: true } : each));
    }
  }

  // For each row, the other rows, plans and configurations that have its channel.
  sharers() {
    const rows = new Map(this.rows.map((row) => [row.channel, []]));
    this.rows.forEach((row, at) => rows.get(row.channel).push(at));
    const place = (at) => {
      const { zone, number } = this.rows[at];
      return this.places.length ? `channel ${number}${zone ? ` of zone ${zone}` : ""}` : `row ${at + 1}`;
    };
    return (at) => {
      const { channel } = this.rows[at];
      return channel ? [...rows.get(channel).filter((other) => other !== at).map(place), ...(this.elsewhere[channel] ?? [])] : [];
    };
  }

  // The row gets a copy of its channel, and the radio's display stays as it is.
  separate(at) {
    const row = this.rows[at];
    const taken = new Set([...this.named.keys(), ...this.rows.map((each) => each.channel_name.toLowerCase())]);
    let copy = 2;
    while (taken.has(`${row.channel_name} (${copy})`.toLowerCase())) copy++;
    const display = "name" in row ? { name: row.name || row.channel_name } : {};
    this.rows[at] = { ...row, ...display, channel: null, channel_name: `${row.channel_name} (${copy})` };
  }

  fill(key, first, last) {
    const from = this.rows[first][key];
    const counted = key === "number" || key === "channel_name" || key === "name" ? /^(.*?)(\d+)$/.exec(from) : null;
    for (let at = first + 1; at <= last; at++) {
      const value = counted ? counted[1] + String(+counted[2] + at - first).padStart(counted[2].length, "0") : from;
      this.set(at, key, value, true);
    }
  }

  // Each line as the cells that it gives, from the column at `position` on.
  across(position, lines) {
    return lines.map((cells) => Object.fromEntries(this.columns.slice(position, position + cells.length).map(({ key }, at) => [key, cells[at].trim()])));
  }

  // Says how many rows found no room.
  paste(at, given) {
    // Rows that run past the end of their zone lengthen it, and leave the next zone alone.
    const zone = zoneOf(this.rows[at] ?? {});
    const end = this.rows.findIndex((row, index) => index > at && zoneOf(row) !== zone);
    for (let more = end; end > 0 && more < at + given.length && !("zone" in given[0]); more++) this.rows = inserted(this.rows, more, this.blank, zone);
    this.add(Math.max(0, at + given.length - this.rows.length));
    const fitting = given.slice(0, this.rows.length - at);
    const pasted = new Map();
    fitting.forEach((texts, down) => {
      const columns = this.columns.filter(({ key }) => key in texts);
      const cells = Object.fromEntries(columns.map((column) => [column.key, typed(column, String(texts[column.key]))]));
      const whole = "channel_name" in cells && "rx" in cells;
      // Rows that have one channel cannot take different values, so the later one gets a copy.
      const { channel } = this.rows[at + down];
      const earlier = pasted.get(channel) ?? cells;
      if (channel) pasted.set(channel, earlier);
      const renamed = cells.channel_name !== earlier.channel_name;
      if (!renamed && this.shared.some((key) => cells[key] !== earlier[key])) {
        this.separate(at + down);
        if ("channel_name" in cells) cells.channel_name = this.rows[at + down].channel_name;
      }
      if (whole) this.#pasteChannel(at + down, cells);
      for (const [key, value] of Object.entries(cells)) {
        if (!(whole && this.shared.includes(key))) this.set(at + down, key, value, true);
      }
    });
    return given.length - fitting.length;
  }

  // A name with a frequency is a whole channel, so nothing of the row's old channel stays.
  #pasteChannel(at, cells) {
    const row = this.rows[at];
    const pasted = this.shared.filter((key) => key in cells && key !== "channel_name");
    const alike = (one, other) => one === other || (one !== "" && other !== "" && +one === +other);
    const known = this.named.get(cells.channel_name.toLowerCase());
    if (known && known.channel === row.channel) {
      const cleared = alike(cells.rx, row.rx) ? [] : ["tx", "rx_tone", "tx_tone"];
      for (const key of cleared) this.set(at, key, "");
      for (const key of pasted) this.set(at, key, cells[key]);
      return;
    }
    const stale = this.columns.filter(({ key, shared }) => shared || key === "name");
    this.rows[at] = { ...row, ...Object.fromEntries(stale.map(({ key, blank = "" }) => [key, cells[key] ?? blank])), channel: null };
    // With other values, the name stays a clash that saving points out.
    if (known && pasted.every((key) => alike(cells[key], known[key]))) {
      this.rows[at].channel_name = "";
      this.set(at, "channel_name", known.channel_name);
    }
  }
}

// What fits no choice stays as it was pasted, and saving reads it or says what is wrong.
function typed(column, text) {
  if (column.kind === "check") return /^(y|yes|on|true|1|x|✓)$/i.test(text);
  const wanted = text.toLowerCase();
  const fits = ([, words]) => words.toLowerCase() === wanted || words.toLowerCase().startsWith(`${wanted} (`);
  return column.options?.find(fits)?.[0] ?? text;
}
