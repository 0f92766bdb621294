// A model that was just added goes into the field that asked for it.
document.addEventListener("htmx:afterSettle", () => {
  const added = document.querySelector("[data-new-model]");
  const field = document.querySelector("input[name=model]");
  if (!added || !field) return;
  field.value = added.dataset.newModel;
  added.removeAttribute("data-new-model");
  field.parentElement.querySelector(".errorlist")?.remove();
  field.focus();
});
