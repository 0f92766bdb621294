// The row that stands above a zone's channels.

const BUTTONS = {
  add: ["Add a channel", "Add a channel to the zone"],
  up: ["Move up", "Move up the zone"],
  down: ["Move down", "Move down the zone"],
  remove: ["Remove", "Remove the zone"],
};

const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

function button(does, textContent) {
  const made = make("button", { textContent });
  made.dataset.zone = does;
  return made;
}

export function heading(index, width, locked) {
  const field = make("input", { className: "zone-name", placeholder: "1", maxLength: 100 });
  field.readOnly = locked;
  field.setAttribute("aria-label", `Name of zone ${index + 1}`);
  const bar = make("div");
  bar.append(button("fold"), field, make("span"));
  if (!locked) bar.append(...Object.entries(BUTTONS).map(([does, [words]]) => button(does, words)));
  const line = make("tr", { className: "zone" });
  line.dataset.index = index;
  line.appendChild(make("th", { colSpan: width, scope: "rowgroup" })).append(bar);
  return line;
}

// In place, so that neither the focus nor a click that has begun is lost.
export function fillHeading(line, { name, start, end }, { last, folded }) {
  const [fold, field, size, ...buttons] = line.querySelector("div").children;
  fold.textContent = folded ? "▸" : "▾";
  fold.setAttribute("aria-label", `Show or hide the zone ${name || 1}`);
  fold.setAttribute("aria-expanded", !folded);
  if (field.defaultValue !== name) field.value = field.defaultValue = name;
  size.textContent = end - start === 1 ? "1 channel" : `${end - start} channels`;
  for (const each of buttons) {
    const does = each.dataset.zone;
    each.setAttribute("aria-label", `${BUTTONS[does][1]} ${name || 1}`);
    each.disabled = (does === "up" && start === 0) || (does === "down" && last);
  }
}
