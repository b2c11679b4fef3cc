// What the slides need beyond reveal.js, which starts after this has run.

for (const notes of document.querySelectorAll("aside[data-minutes]")) {
  notes.closest("section").dataset.timing = 60 * notes.dataset.minutes;
}

// A slider keeps the arrow keys. The keys of a presenter's clicker still turn the slide.
for (const control of document.querySelectorAll(".explorer :is(input, select)")) {
  control.addEventListener("keydown", (event) => {
    if (["PageDown", "PageUp", "Escape", " "].includes(event.key)) control.blur();
    else event.stopPropagation();
  });
}
