// The page viewer. OpenSeadragon and the page images load only when a reader asks for them.
"use strict";

(() => {
  const opener = document.getElementById("viewer-open");
  const section = document.getElementById("viewer");
  if (!opener || !section) return;

  function add(parent, tag, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  function loadLibrary() {
    return new Promise((onload, onerror) => {
      add(document.head, "script", { src: section.dataset.library, onload, onerror });
    });
  }

  async function loadPages() {
    const reply = await fetch(section.dataset.manifest);
    if (!reply.ok) throw new Error(reply.statusText);
    // By path, since the site may have been reached under another name than PUBLIC_URL's.
    return (await reply.json()).items.map(({ width, height, items }) => ({
      "@context": "http://iiif.io/api/image/3/context.json",
      id: new URL(items[0].items[0].body.service[0].id).pathname,
      protocol: "http://iiif.io/api/image",
      profile: "level2",
      tiles: [{ width: 1024, scaleFactors: [1, 2, 4] }],
      width,
      height,
    }));
  }

  function show(pages) {
    const bar = add(section, "div", { className: "viewer-bar" });
    const stage = add(section, "div", { className: "viewer-stage" });
    const viewer = OpenSeadragon({
      element: stage,
      tileSources: pages,
      sequenceMode: true,
      drawer: "canvas",
      showNavigationControl: false,
      showSequenceControl: false,
      maxZoomPixelRatio: 2,
      visibilityRatio: 1,
    });
    const button = (textContent, onclick) =>
      add(bar, "button", { type: "button", className: "plain", textContent, onclick });
    const go = (page) => page >= 0 && page < pages.length && viewer.goToPage(page);
    const turn = (by) => go(viewer.currentPage() + by);
    const zoom = (by) => viewer.viewport.zoomBy(by).applyConstraints();

    const previous = button("Previous", () => turn(-1));
    const next = button("Next", () => turn(1));
    const status = add(bar, "span", { role: "status" });
    button("Zoom in", () => zoom(1.6));
    button("Zoom out", () => zoom(1 / 1.6));
    button("Fit", () => viewer.viewport.goHome());

    function announce({ page }) {
      status.textContent = `Page ${page + 1} of ${pages.length}`;
      previous.ariaDisabled = page === 0;
      next.ariaDisabled = page === pages.length - 1;
    }
    viewer.addHandler("page", announce);
    announce({ page: 0 });

    const keys = {
      PageUp: () => turn(-1),
      PageDown: () => turn(1),
      Home: () => go(0),
      End: () => go(pages.length - 1),
    };
    section.addEventListener("keydown", (event) => {
      if (!keys[event.key]) return;
      event.preventDefault();
      keys[event.key]();
    });
    const help = "Page Up and Page Down turn pages, + and − zoom, and the arrow keys move.";
    add(section, "p", { className: "quiet", textContent: help });
    Object.assign(viewer.canvas, { role: "application", ariaLabel: `Page image. ${help}` });
    section.scrollIntoView();
    viewer.canvas.focus({ preventScroll: true });
  }

  opener.hidden = false;
  opener.addEventListener("click", async () => {
    opener.hidden = true;
    section.hidden = false;
    section.replaceChildren();
    const note = add(section, "p", { className: "notice", role: "status", textContent: "Loading…" });
    try {
      const [pages] = await Promise.all([loadPages(), loadLibrary()]);
      note.remove();
      show(pages);
    } catch {
      note.textContent = "These pages cannot be shown here. You can still download the file.";
      opener.hidden = false;
    }
  });
})();
