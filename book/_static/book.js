// What the pages need beyond the theme. The styles that go with it are in book.css.

// Record how many ems wide each formula and table is, so that the styles can shrink
// its type to fit any column, on screen or on paper.
async function measureWideThings() {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  const things = [...document.querySelectorAll("article :is(div.math mjx-math, table)")];
  things.forEach((thing) => thing.classList.add("measuring"));
  const ems = things.map(
    (thing) => thing.offsetWidth / parseFloat(getComputedStyle(thing).fontSize),
  );
  things.forEach((thing, index) => {
    thing.classList.remove("measuring");
    if (ems[index]) thing.style.setProperty("--ems", ems[index]);
  });
}

// A tap on a figure opens it whole, as large as the screen allows, and another closes it.
function offerEnlargement() {
  const dialog = document.createElement("dialog");
  dialog.className = "enlarged";
  dialog.innerHTML = "<button>Close</button><img>";
  dialog.addEventListener("click", () => dialog.close());

  const pictures = "article :is(.cell_output, figure) img:not(a img)";
  for (const picture of document.querySelectorAll(pictures)) {
    const enlarge = () => {
      Object.assign(dialog.lastChild, { src: picture.src, alt: picture.alt });
      document.body.append(dialog);
      dialog.showModal();
    };
    if (!picture.closest(".explorer")) {
      const frame = Object.assign(document.createElement("div"), { className: "picture" });
      picture.replaceWith(frame);
      frame.append(picture);
    }
    picture.classList.add("enlargeable");
    picture.title = "Enlarge";
    picture.tabIndex = 0;
    picture.addEventListener("click", enlarge);
    picture.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault(); // or the same key would press Close
      enlarge();
    });
  }
}

// Mend what the theme and pandas give a screen reader.
function mendLabels() {
  // A control that shows words must be called by them, for those who speak to it.
  for (const control of document.querySelectorAll("details.hide > summary, .search-button-field")) {
    control.removeAttribute("aria-label");
  }
  for (const icon of document.querySelectorAll(".theme-switch-button .theme-switch")) {
    icon.removeAttribute("title");
    icon.querySelector("title")?.remove();
  }
  const sidebar = document.querySelector(".bd-sidebar-primary");
  sidebar?.setAttribute("role", "region");
  sidebar?.setAttribute("aria-label", "The book");
  for (const header of document.querySelectorAll("article th")) {
    if (header.textContent.trim() || header.children.length) continue;
    const cell = document.createElement("td");
    Object.assign(cell, { colSpan: header.colSpan, rowSpan: header.rowSpan });
    header.replaceWith(cell);
  }
}

// A browser will not download or fetch a file beside a page that was opened from disk,
// but it will run a script. So each notebook has a script that hands it to this.
function saveNotebook(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  link.download = name;
  link.click();
}

function downloadFromDisk() {
  for (const link of document.querySelectorAll('.downloads a[download][href$=".ipynb"]')) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const script = document.createElement("script");
      script.src = `${link.href}.js`;
      document.head.append(script);
    });
  }
}

document.addEventListener("DOMContentLoaded", () => {
  mendLabels();
  offerEnlargement();
  if (location.protocol === "file:") downloadFromDisk();
});

// The PDF and the tests wait for this.
window.pageIsSettled = new Promise((loaded) => addEventListener("load", loaded)).then(
  measureWideThings,
);
