// The settings page: finding a setting, and ticking one as soon as its value is changed.
const form = document.getElementById("settings");
const isOn = (id) => document.getElementById(id)?.checked;

function narrow() {
  const words = document.getElementById("find")?.value.toLowerCase().split(/\s+/) ?? [];
  for (const row of form.querySelectorAll("[data-words]")) {
    const found = words.every((word) => row.dataset.words.toLowerCase().includes(word));
    row.hidden = !found || (isOn("only-differing") && !("differs" in row.dataset));
  }
  for (const group of form.querySelectorAll("details")) {
    group.hidden = !group.querySelector("[data-words]:not([hidden])");
    group.open = words.some(Boolean) || isOn("only-differing") || "open" in group.dataset;
  }
}

form.addEventListener("input", ({ target }) => {
  if (target.name.startsWith("value:")) target.closest("tr").querySelector("[name=managed]").checked = true;
  if (!target.name) narrow();
});
form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.id === "find" && event.preventDefault());
