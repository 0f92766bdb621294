const refresh = () => htmx.trigger(document.body, "refresh");

document.addEventListener("click", (event) => {
  const number = event.target.dataset.vehicle;
  if (number) {
    document.getElementById("id_vehicle").value = number;
    refresh();
  }
});
document.addEventListener("htmx:afterRequest", (event) => {
  if (event.detail.requestConfig.verb === "post") refresh();
});
