// Lets the keyboard reach a formula that is too wide and so scrolls. Safari would pass it by.
"use strict";

(() => {
  const watcher = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      if (target.scrollWidth > target.clientWidth) target.setAttribute("tabindex", "0");
      else target.removeAttribute("tabindex");
    }
  });
  for (const formula of document.querySelectorAll("math")) watcher.observe(formula);
})();
