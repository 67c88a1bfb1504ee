// After Back, a browser may show a page just as it was left, with what was typed for the next list.
"use strict";

addEventListener("pageshow", (event) => {
  if (event.persisted) {
    document.querySelectorAll('form[autocomplete="off"]').forEach((form) => form.reset());
  }
});
