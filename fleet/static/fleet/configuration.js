// Keeps the configuration form in step with its customer, model and coverage area.
django.jQuery(($) => {
  const source = document.querySelector("[data-offers-url]");
  if (!source) return;
  const NONE = {
    talk_groups: "None yet: choose a customer, and a coverage area with its talk groups",
    channels: "None yet: choose a customer that has channels",
  };
  let latest = 0;
  let shownForm;

  function offer(select, choices) {
    const chosen = select.selectedOptions[0];
    const options = [new Option(choices.length ? "—" : NONE[select.dataset.offers], ""), ...choices.map(([id, words]) => new Option(words, id))];
    // What is chosen stays on show even when it no longer fits, and saving will say why.
    if (chosen && !options.some((option) => option.value === chosen.value)) options.push(chosen);
    const value = select.value;
    select.replaceChildren(...options);
    select.value = value;
  }

  // Another family's fields are hidden, unless one of them holds something that has to be removed.
  function showFamily() {
    const family = source.form.dataset.family || "esp";
    for (const part of source.form.querySelectorAll("fieldset[class*=for-]")) {
      const filled = [...part.querySelectorAll("select[data-offers], select.admin-autocomplete")].some((each) => each.value);
      const refused = document.querySelector(".errornote");
      part.style.display = part.classList.contains(`for-${family}`) || filled || refused ? "" : "none";
    }
  }

  async function refresh() {
    const turn = ++latest;
    const query = new URLSearchParams(
      ["customer", "model", "coverage_area"].map((name) => [name, $(`#id_${name}`).val() || ""]),
    );
    const answer = await (await fetch(`${source.dataset.offersUrl}?${query}`)).json();
    if (turn !== latest) return;
    // Some families have a form of their own, which only the server can put together.
    const form = answer.own_form ? answer.family : "";
    shownForm ??= form;
    if (form !== shownForm && location.pathname.endsWith("/add/")) {
      query.set("name", $("#id_name").val());
      location.search = query;
    }
    source.form.dataset.family = answer.family;
    showFamily();
    for (const select of document.querySelectorAll("select[data-offers]")) {
      offer(select, answer[select.dataset.offers]);
    }
  }

  $("#id_customer, #id_model, #id_coverage_area").on("change", refresh);
  document.addEventListener("formset:added", (event) => {
    const numbers = [...document.querySelectorAll("input[name$=-number]")].map((each) => +each.value);
    event.target.querySelector("input[name$=-number]").value = Math.max(0, ...numbers) + 1;
    showFamily();
  });
  refresh();
});
