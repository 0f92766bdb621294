// Shows a setting only while the settings that it depends on call for it.
function showSettings() {
  const hidden = new Set();
  for (const field of document.querySelectorAll("[data-when]")) {
    const applies = Object.entries(JSON.parse(field.dataset.when)).every(([name, wanted]) => {
      const other = field.form.elements[name];
      if (!other) return true;
      return !hidden.has(name) && (wanted === true ? !["", "0"].includes(other.value) : wanted.includes(other.value));
    });
    if (!applies) hidden.add(field.name);
    field.closest(".field-line").style.display = applies ? "" : "none";
  }
  for (const row of document.querySelectorAll(".form-row:has([data-when])")) {
    row.style.display = [...row.querySelectorAll("[data-when]")].every((each) => hidden.has(each.name)) ? "none" : "";
  }
}
for (const name of ["DOMContentLoaded", "input", "change"]) document.addEventListener(name, showSettings);
