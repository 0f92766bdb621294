// On a configuration's form, the modes offer the channels of the customer that is chosen.
async function offer(customer) {
  const lists = document.querySelectorAll("select[data-offers=channels]");
  if (!lists.length) return;
  const reply = await fetch(`${lists[0].dataset.offersFrom}?${new URLSearchParams({ customer })}`);
  const { channels } = await reply.json();
  for (const list of lists) {
    const chosen = list.value;
    const options = channels.map(
      ([key, words]) => new Option(words, key, false, `${key}` === chosen),
    );
    list.replaceChildren(new Option("—", ""), ...options);
  }
}

// The searchable list tells only jQuery of a change.
document.addEventListener("DOMContentLoaded", () => {
  django.jQuery("#id_customer").on("change", ({ target }) => offer(target.value));
});
