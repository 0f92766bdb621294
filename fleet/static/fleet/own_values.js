// The page is one form, so that no button loses what was typed. Enter presses that of its own card.
document.addEventListener("keydown", (event) => {
  const button = event.target.closest("section.card")?.querySelector("button[name=do]");
  if (event.key === "Enter" && button && event.target.matches("input")) {
    event.preventDefault();
    button.click();
  }
});
