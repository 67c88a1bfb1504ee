// Keeps the reader's place, such as the viewer's page, when they change the language.
"use strict";

for (const link of document.querySelectorAll(".languages a")) {
  link.addEventListener("click", () => (link.hash = location.hash));
}
