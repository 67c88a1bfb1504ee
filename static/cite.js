// Gives each citation its Copy button. Without a script, one click selects the citation.
"use strict";

for (const box of document.querySelectorAll(".to-copy")) {
  const citation = box.querySelector(".citation");
  const button = box.querySelector("button");
  const _ = (phrase) => JSON.parse(document.getElementById("phrases")?.textContent ?? "{}")[phrase] ?? phrase;
  button.hidden = false;
  button.addEventListener("click", async () => {
    button.textContent = (await copy(citation)) ? _("Copied") : _("Press Ctrl+C");
    setTimeout(() => (button.textContent = _("Copy")), 3000);
  });
}

async function copy(citation) {
  const forms = { "text/plain": citation.textContent, "text/html": citation.innerHTML };
  const blobs = Object.entries(forms).map(([type, text]) => [type, new Blob([text], { type })]);
  try {
    await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
    return true;
  } catch {
    // Browsers offer the clipboard only over HTTPS.
    getSelection().selectAllChildren(citation);
    return document.execCommand("copy");
  }
}
