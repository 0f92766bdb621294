// The bench page's own cables: choosing one, remembering it, and showing its card.
import { Cable } from "./cable.js";

const panel = document.querySelector("#lending");
const status = panel.querySelector("[role=status]");
const button = panel.querySelector("button");
const kept = { computer: crypto.getRandomValues(new Uint32Array(2)).join("-"), cables: [] };
Object.assign(kept, JSON.parse(localStorage.getItem("cables")));
const cables = new Map(); // By what is kept of each: its name, and the kind of its adapter.
const RESTART_MS = 30000; // For how long a radio that restarts may take its port away.

const keep = () => localStorage.setItem("cables", JSON.stringify(kept));
const kindOf = (port) => JSON.stringify(port.getInfo());
const isBusy = (cable) =>
  cable.opened || Date.now() - cable.busyAt < (cable.port ? 1000 : RESTART_MS);

async function freePorts() {
  const used = [...cables.values()].map((cable) => cable.port);
  return (await navigator.serial.getPorts()).filter(
    (port) => port.connected !== false && !used.includes(port),
  );
}

async function show(cable) {
  const lost = [...cables]
    .filter(([, each]) => !each.id && each.failures)
    .map(([{ name }]) => name);
  status.textContent = lost.length
    ? `There is no link to the server for ${lost.join(" and ")}. Trying again.`
    : "";
  const selector = `[data-port-id="${cable.id}"]`;
  if (!cable.id) return;
  if (!document.querySelector(selector)) {
    const page = new DOMParser().parseFromString(
      await (await fetch(location.pathname)).text(),
      "text/html",
    );
    const card = page.querySelector(selector);
    if (!card || document.querySelector(selector)) return;
    document.querySelector(".bench .empty")?.remove();
    document.querySelector(".bench").prepend(card);
    htmx.process(card);
    if (!document.activeElement.value) card.elements.serial.focus();
  }
  const stop = document.querySelector(`${selector} [data-stop]`);
  stop.hidden = false;
  stop.onclick = () => {
    if (cable.opened) status.textContent = "A radio is being worked on. Wait until that is done.";
    else forget(cable, stop.closest("form"));
  };
}

function forget(cable, card) {
  const [entry] = [...cables].find(([, each]) => each === cable);
  cables.delete(entry);
  kept.cables = kept.cables.filter((each) => each !== entry);
  keep();
  cable.end();
  cable.port?.forget?.().catch(() => {});
  card.remove();
}

function lend(entry, port) {
  const address = new URL(panel.dataset.address, location.href.replace(/^http/, "ws"));
  address.search = new URLSearchParams({ name: entry.name, computer: kept.computer });
  if (cables.has(entry)) cables.get(entry).port = port;
  else cables.set(entry, new Cable(address, port, (cable) => show(cable).catch(() => {})));
}

const waitingFor = (port) =>
  kept.cables.filter((each) => each.kind === kindOf(port) && !cables.get(each)?.port);

// A browser cannot tell two adapters of one kind apart, and a guess could swap two radios.
async function findAgain() {
  const free = await freePorts();
  for (const port of free) {
    const [entry, ...others] = waitingFor(port);
    const twins = free.filter((each) => kindOf(each) === kindOf(port));
    if (entry && !others.length && twins.length === 1) lend(entry, port);
    else if (entry)
      status.textContent = "Several of your cables look alike. Choose each again, in their order.";
  }
}

async function choose() {
  const free = await freePorts();
  const port = free.length === 1 ? free[0] : await navigator.serial.requestPort().catch(() => null);
  if (!port || [...cables.values()].some((cable) => cable.port === port)) return;
  let [entry] = waitingFor(port);
  for (let number = 1; !entry; number++) {
    const name = `Cable ${number}`;
    if (!kept.cables.some((each) => each.name === name)) entry = { name, kind: kindOf(port) };
  }
  if (!kept.cables.includes(entry)) kept.cables.push(entry);
  keep();
  lend(entry, port);
}

function start() {
  button.disabled = false;
  status.textContent = "";
  button.onclick = choose;
  navigator.serial.addEventListener("connect", findAgain);
  navigator.serial.addEventListener("disconnect", ({ target }) => {
    for (const cable of cables.values()) if (cable.port === target) cable.port = null;
  });
  addEventListener(
    "beforeunload",
    (event) => [...cables.values()].some(isBusy) && event.preventDefault(),
  );
  findAgain();
  return new Promise(() => {}); // This tab keeps the cables for as long as it is open.
}

if (navigator.serial) {
  const notice = setTimeout(() => {
    status.textContent = "Another tab of this browser has the cables. Use that one, or close it.";
  }, 1000);
  navigator.locks.request("cables", () => {
    clearTimeout(notice);
    return start();
  });
} else {
  panel.querySelector(isSecureContext ? "[data-no-serial]" : "[data-no-https]").hidden = false;
  button.disabled = false;
  button.onclick = () => {
    panel.querySelector("details").open = true;
  };
}
