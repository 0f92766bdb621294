// The settings page: finding a setting, and ticking one as soon as its value is changed.
const form = document.getElementById("settings");
const isOn = (id) => document.getElementById(id)?.checked;

function narrow() {
  const words = document.getElementById("find")?.value.toLowerCase().split(/\s+/) ?? [];
  for (const row of form.querySelectorAll("[data-words]")) {
    const found = words.every((word) => row.dataset.words.toLowerCase().includes(word));
    const ticked = row.querySelector("[name=managed]").checked;
    row.hidden = !found || (isOn("only-managed") && !ticked) || (isOn("only-differing") && !("differs" in row.dataset));
  }
  for (const group of form.querySelectorAll("section")) group.hidden = !group.querySelector("[data-words]:not([hidden])");
}

form.addEventListener("input", ({ target }) => {
  if (target.name.startsWith("value:")) target.closest("tr").querySelector("[name=managed]").checked = true;
  if (!target.name) narrow();
});
form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.id === "find" && event.preventDefault());
