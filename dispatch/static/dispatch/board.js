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

// A beep for each call, and an alarm until every emergency is cleared. Browsers stay silent until
// the page has been touched, so the first click or key turns the sound on.
let audio, muted = false, lastHeard;

function tone(hertz, after, seconds) {
  if (audio?.state !== "running" || muted) return;
  const oscillator = new OscillatorNode(audio, { frequency: hertz });
  oscillator.connect(new GainNode(audio, { gain: 0.2 })).connect(audio.destination);
  oscillator.start(audio.currentTime + after);
  oscillator.stop(audio.currentTime + after + seconds);
}

function wake({ target }) {
  const button = document.getElementById("sound");
  if (!button) return;
  muted = audio && target === button ? !muted : muted;
  (audio ??= new AudioContext()).resume();
  button.textContent = `Sound is ${muted ? "off" : "on"}`;
}
document.addEventListener("click", wake);
document.addEventListener("keydown", (event) => event.target.id === "sound" || wake(event));

function listen() {
  const last = document.getElementById("heard")?.dataset.last;
  if (lastHeard !== undefined && last !== lastHeard) tone(880, 0, 0.15);
  lastHeard = last;
}
listen();
document.addEventListener("htmx:oobAfterSwap", listen);
setInterval(() => {
  if (+document.getElementById("heard")?.dataset.emergencies) [1200, 800].forEach((hertz, n) => tone(hertz, n * 0.4, 0.4));
}, 1000);
