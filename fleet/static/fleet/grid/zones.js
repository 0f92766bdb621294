// A zone is a run of rows that have its name. These functions take rows and give new ones.

export const zoneOf = (row) => row.zone ?? "";

// Each zone, with its first row and the row after its last. Rows with no zones have none.
export function runs(rows) {
  const found = [];
  rows.forEach((row, at) => {
    if (found.at(-1)?.name === zoneOf(row)) found.at(-1).end++;
    else found.push({ name: zoneOf(row), start: at, end: at + 1 });
  });
  return found.some(({ name }) => name) ? found : [];
}

export const isTaken = (rows, name) =>
  rows.some((row) => zoneOf(row).toLowerCase() === name.toLowerCase());

export const renamed = (rows, { start, end }, zone) =>
  rows.map((row, at) => (start <= at && at < end ? { ...row, zone } : row));

export const without = (rows, { start, end }) => [...rows.slice(0, start), ...rows.slice(end)];

// Two zones that are next to each other trade places.
export const swapped = (rows, upper, lower) => [
  ...rows.slice(0, upper.start),
  ...rows.slice(lower.start, lower.end),
  ...rows.slice(upper.start, upper.end),
  ...rows.slice(lower.end),
];

// The row is put at `at`, into that zone. If it has a number, it gets the zone's next.
export function inserted(rows, at, row, zone) {
  const numbers = rows.filter((each) => zoneOf(each) === zone).map((each) => +each.number || 0);
  const number = String(Math.max(0, ...numbers) + 1);
  return [...rows.slice(0, at), { ...row, zone, number }, ...rows.slice(at)];
}

// The row takes the place and the number of the one at `at`. That and those after it move up as far
// as the next gap, and step over the `kept` numbers. Null, if one would go past the `last` number.
export function insertedAbove(rows, at, row, last, kept) {
  const zone = zoneOf(rows[at]);
  const number = +rows[at].number || 0;
  const taken = new Set(rows.filter((each) => zoneOf(each) === zone).map((each) => +each.number));
  const after = (own) => (kept.includes(own + 1) && !taken.has(own + 1) ? after(own + 1) : own + 1);
  let gap = number;
  while (taken.has(gap)) gap = after(gap);
  if (last && gap > last) return null;
  const moved = rows.map((each) =>
    zoneOf(each) === zone && number <= +each.number && +each.number < gap
      ? { ...each, number: String(after(+each.number)) }
      : each,
  );
  return [...moved.slice(0, at), { ...row, zone, number: String(number) }, ...moved.slice(at)];
}

// One step over a zone's edge only changes the row's zone. A longer move also changes its place.
export function movedAcross(rows, from, to) {
  const others = rows.filter((_, at) => at !== from);
  const at = Math.abs(from - to) === 1 ? from : to;
  return { rows: inserted(others, at, rows[from], zoneOf(rows[to])), at };
}

export function unusedName(rows) {
  let number = runs(rows).length + 1;
  while (isTaken(rows, `Zone ${number}`)) number++;
  return `Zone ${number}`;
}
