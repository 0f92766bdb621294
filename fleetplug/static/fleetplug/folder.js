// A folder that is chosen or dropped goes to the server as one file, with an index of its parts.
const form = document.querySelector("[data-folder]");
const field = form.querySelector("input[type=file][name]");
const index = form.querySelector("input[name$=index]");
const status = form.querySelector("[role=status]");

function give(file, lines = []) {
  const chosen = new DataTransfer();
  chosen.items.add(file);
  field.files = chosen.files;
  index.value = lines.join("\n");
  status.textContent = lines.length ? `${lines.length} files are chosen.` : "";
}

function pack(found) {
  if (!found.length) {
    status.textContent = "That folder has no files.";
    return;
  }
  const lines = found.map(({ path, file }) => `${file.size} ${path.replace(/[\r\n]/g, "?")}`);
  const files = found.map(({ file }) => file);
  give(new File(files, found[0].path.split("/").find(Boolean)), lines);
}

async function filesIn(entry) {
  if (entry.isFile)
    return [
      { path: entry.fullPath, file: await new Promise((done, failed) => entry.file(done, failed)) },
    ];
  const reader = entry.createReader();
  const found = [];
  // A folder is listed a hundred entries at a time.
  for (;;) {
    const entries = await new Promise((done, failed) => reader.readEntries(done, failed));
    if (!entries.length) return found;
    for (const each of entries) found.push(...(await filesIn(each)));
  }
}

form.querySelector("[webkitdirectory]").addEventListener("input", ({ target }) => {
  pack([...target.files].map((file) => ({ path: file.webkitRelativePath, file })));
});
field.addEventListener("input", () => {
  index.value = status.textContent = "";
});
form.addEventListener("dragover", (event) => event.preventDefault());
form.addEventListener("drop", async (event) => {
  event.preventDefault();
  const { files, items } = event.dataTransfer;
  if (files.length === 1 && /\.(zip|csv|xlsx?|ods|ya?ml)$/i.test(files[0].name))
    return give(files[0]);
  const entries = [...items].map((each) => each.webkitGetAsEntry()).filter(Boolean);
  pack((await Promise.all(entries.map(filesIn))).flat());
});
