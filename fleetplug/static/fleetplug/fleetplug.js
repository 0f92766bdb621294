document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
});

// A page that polls must not go on looking live once the server is gone.
for (const name of ["htmx:sendError", "htmx:responseError", "htmx:afterRequest"]) {
  document.addEventListener(name, (event) => {
    const banner = document.getElementById("connection-lost");
    if (banner) banner.hidden = Boolean(event.detail.successful);
  });
}

// When the login has lapsed, a poll ends at the login page. Go there, and do not paste it in.
document.addEventListener("htmx:beforeSwap", (event) => {
  if (new URL(event.detail.xhr.responseURL).pathname.endsWith("/login/")) {
    event.detail.shouldSwap = false;
    location.reload();
  }
});

// Unfold hides the page until Alpine has started, and a hidden field cannot take the focus.
function takeFocus() {
  const field = document.querySelector("[autofocus]:enabled");
  if (!field || document.activeElement !== document.body) return;
  field.focus();
  if (document.activeElement !== field) requestAnimationFrame(takeFocus);
}
document.addEventListener("DOMContentLoaded", takeFocus);

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submit]")) event.target.form.submit();
});

// A double click must not start two jobs, or make two copies.
let submittedAt = -Infinity;
document.addEventListener("submit", (event) => {
  if (event.defaultPrevented || event.target.method !== "post") return;
  if (event.timeStamp - submittedAt < 1000) event.preventDefault();
  else submittedAt = event.timeStamp;
});

// Unfold writes a chosen file's name into the nearest text field, which here may be a serial.
document.addEventListener("change", (event) => event.target.matches(".fp [type=file]") && event.stopPropagation(), true);

// A part that has not changed is left in place, or a poll could swallow a click on it.
const shown = new Map();
document.addEventListener("htmx:oobBeforeSwap", (event) => {
  const { target, fragment } = event.detail;
  event.detail.shouldSwap = shown.get(target.id) !== fragment.innerHTML;
  shown.set(target.id, fragment.innerHTML);
});

// What scrolls has to be within the keyboard's reach.
addEventListener("load", () => {
  for (const part of document.querySelectorAll(".fp :is(.scroll, pre)")) {
    if (!part.querySelector("a, button, input:enabled, select:enabled")) part.tabIndex = 0;
  }
});
