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
