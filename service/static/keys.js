// Shortcuts only: every page works without this script.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && event.target.form) {
    event.preventDefault();
    event.target.form.requestSubmit();
  } else if (event.key === "/" && !event.target.matches("input, textarea, select")) {
    const box = document.querySelector("main input:not([type=hidden]), main textarea");
    if (box) {
      event.preventDefault();
      box.select();
      box.focus();
    }
  }
});

// A diagram that is wider than the screen starts at its middle.
for (const diagram of document.querySelectorAll(".hasse")) {
  diagram.scrollLeft = (diagram.scrollWidth - diagram.clientWidth) / 2;
}
