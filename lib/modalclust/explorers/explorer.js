// Show the one frame that matches the controls. The last control varies fastest.
(() => {
  const explorer = document.currentScript.parentElement;
  const controls = explorer.querySelectorAll("input, select");
  const frames = explorer.querySelectorAll(".explorer-frames img");

  function show() {
    let chosen = 0;
    for (const control of controls) {
      const texts = control.dataset.texts?.split("|");
      const position = Number(control.value);
      chosen = chosen * (texts ?? control.options).length + position;
      if (texts) {
        control.nextElementSibling.textContent = texts[position];
        control.setAttribute("aria-valuetext", texts[position]);
      }
    }
    frames.forEach((frame, index) => (frame.hidden = index !== chosen));
  }

  explorer.addEventListener("input", show);
  show();
})();
