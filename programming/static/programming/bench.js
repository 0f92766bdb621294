const cards = () => [...document.querySelectorAll("[data-port]")];
let lastUsed = cards()[0];
const goTo = (card) => card?.elements.serial.focus();

document.addEventListener("keydown", (event) => {
  const digit = event.altKey && /^Digit([1-9])$/.exec(event.code);
  if (digit) {
    event.preventDefault();
    goTo(cards()[digit[1] - 1]);
  } else if (event.target === document.body && /^\w$/.test(event.key) && !event.ctrlKey && !event.metaKey) {
    goTo(lastUsed); // After a stray click, a scan must not be lost.
  }
});
document.addEventListener("focusin", (event) => {
  lastUsed = event.target.closest("[data-port]") ?? lastUsed;
});

// The field is emptied as the scan leaves, so that the next one can follow at once.
document.addEventListener("htmx:beforeRequest", (event) => {
  const field = event.target.elements?.serial;
  if (!field) return;
  const named = cards().find((card) => card.dataset.port.toLowerCase() === field.value.trim().toLowerCase());
  field.value = "";
  if (named) {
    event.preventDefault();
    goTo(named);
  }
});

document.addEventListener("htmx:afterRequest", (event) => {
  if (event.target.dataset.port) htmx.trigger(document.body, "scanned");
});
