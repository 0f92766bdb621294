// The worker also notices when the polling stops. This only makes it prompt.
window.addEventListener("pagehide", () => {
  const body = new URLSearchParams({ close: 1, csrfmiddlewaretoken: document.getElementById("console").dataset.token });
  navigator.sendBeacon(location.href, body);
});
