// The page viewer. OpenSeadragon and the page images load only when a reader asks for them,
// by the button or by an address that ends in #page=37, or in #page=37&q=words.
"use strict";

(() => {
  const opener = document.getElementById("viewer-open");
  const section = document.getElementById("viewer");
  if (!opener || !section) return;
  // A phone shows a page whole if it then fills this share of the width. Otherwise it fills it all.
  const WIDEST_PHONE_PIXELS = 640;
  const LEAST_SHARE_OF_WIDTH = 0.6;
  // A search is answered in parts of 1,000 matches.
  const MOST_PARTS = 20;
  // A page in another language than English has our phrases in that language.
  const phrases = JSON.parse(document.getElementById("phrases")?.textContent ?? "{}");
  const language = document.documentElement.lang || "en";
  const HELP = _("Page Up and Page Down turn pages, + and − zoom, and the arrow keys move.");

  function filled(text, values) {
    const shown = (value) => value.toLocaleString(language, { numberingSystem: "latn" });
    return text.replace(/%%|%\((\w+)\)s/g, (whole, name) => (name ? shown(values[name]) : "%"));
  }

  function _(phrase, values) {
    return filled(phrases[phrase] ?? phrase, values);
  }

  function ngettext(one, several, num) {
    const forms = phrases[one] ?? { one, other: several };
    const category = new Intl.PluralRules(phrases[one] ? language : "en").select(num);
    return filled(forms[category] ?? forms.other ?? several, { num });
  }

  function add(parent, tag, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  function button(parent, textContent, onclick) {
    return add(parent, "button", { type: "button", className: "plain", textContent, onclick });
  }

  // By path, since the site may have been reached under another name than PUBLIC_URL's.
  const path = (url) => new URL(url).pathname + new URL(url).search;

  async function getJson(url) {
    const reply = await fetch(url);
    if (!reply.ok) throw new Error(reply.statusText);
    return reply.json();
  }

  function loadLibrary() {
    return new Promise((onload, onerror) => {
      add(document.head, "script", { src: section.dataset.library, onload, onerror });
    });
  }

  function tileSource({ width, height, items }) {
    return {
      "@context": "http://iiif.io/api/image/3/context.json",
      id: path(items[0].items[0].body.service[0].id),
      protocol: "http://iiif.io/api/image",
      profile: "level2",
      tiles: [{ width: 1024, scaleFactors: [1, 2, 4] }],
      width,
      height,
    };
  }

  function asked() {
    const given = new URLSearchParams(location.hash.slice(1));
    if (!given.has("page") && !given.has("q")) return null;
    const page = Number.parseInt(given.get("page"), 10);
    return { page: Number.isNaN(page) ? undefined : page - 1, words: given.get("q") ?? "" };
  }

  // Each match is a page, from 0, and a rectangle for each of its lines, in widths of that page.
  // The summary is what the server says of the search, such as which word is on no page.
  async function find(manifest, words) {
    const pages = new Map(manifest.items.map(({ id }, page) => [id, page]));
    const matches = new Map();
    let summary;
    let url = `${manifest.service[0].id}?${new URLSearchParams({ q: words })}`;
    for (let parts = 0; url && parts < MOST_PARTS; parts += 1) {
      const reply = await getJson(path(url));
      summary ??= (reply.summary?.[language] ?? Object.values(reply.summary ?? {})[0])?.join(" ");
      for (const { id, target } of reply.items) {
        const [canvas, box] = target.split("#xywh=");
        const page = pages.get(canvas);
        const sides = box.split(",").map((pixels) => pixels / manifest.items[page].width);
        const key = id.slice(0, id.lastIndexOf("/"));
        if (!matches.has(key)) matches.set(key, { page, lines: [] });
        matches.get(key).lines.push(new OpenSeadragon.Rect(...sides));
      }
      url = reply.next?.id;
    }
    return Object.assign([...matches.values()], { isCut: Boolean(url), summary });
  }

  function show(manifest, first) {
    const count = manifest.items.length;
    const within = (page) => Math.min(Math.max(page, 0), count - 1);
    const bar = add(section, "div", { className: "viewer-bar" });
    const finder = add(section, "form", { className: "viewer-bar", role: "search", ariaLabel: _("These pages") });
    const stage = add(section, "div", { className: "viewer-stage", dir: "ltr" });
    const viewer = OpenSeadragon({
      element: stage,
      tileSources: manifest.items.map(tileSource),
      initialPage: within(first.page ?? 0),
      sequenceMode: true,
      drawer: "canvas",
      showNavigationControl: false,
      showSequenceControl: false,
      maxZoomPixelRatio: 2,
      visibilityRatio: 1,
    });
    let words = "";
    let matches = [];
    let current = null;

    const go = (page) => within(page) !== viewer.currentPage() && viewer.goToPage(within(page));
    const turn = (by) => go(viewer.currentPage() + by);

    const previous = button(bar, _("Previous"), () => turn(-1));
    const next = button(bar, _("Next"), () => turn(1));
    const [before, after] = _("Page %(page)s of %(count)s", { page: "\0", count }).split("\0");
    const label = add(bar, "label", { className: "viewer-page", textContent: before });
    const box = add(label, "input", { inputMode: "numeric", ariaLabel: _("Page") });
    label.append(after);
    box.onchange = () => {
      go((Number.parseInt(box.value, 10) || viewer.currentPage() + 1) - 1);
      announce();
    };
    button(bar, _("Zoom in"), () => zoom(1.6));
    button(bar, _("Zoom out"), () => zoom(1 / 1.6));
    button(bar, _("Fit"), () => viewer.viewport.goHome());
    const whole = button(bar, _("Full screen"), () =>
      document.fullscreenElement ? document.exitFullscreen() : section.requestFullscreen(),
    );
    whole.hidden = !document.fullscreenEnabled;
    section.onfullscreenchange = () => {
      whole.textContent = document.fullscreenElement ? _("Leave full screen") : _("Full screen");
    };

    const name = _("Find in these pages");
    const input = add(finder, "input", { type: "search", ariaLabel: name, placeholder: name, maxLength: 1000 });
    add(finder, "button", { textContent: _("Find") });
    const steps = [button(finder, _("Previous match"), () => step(-1)), button(finder, _("Next match"), () => step(1))];
    const outcome = add(finder, "span", { className: "viewer-found", ariaLive: "polite" });
    const status = add(section, "span", { className: "unseen", role: "status" });
    const foot = add(section, "p", { className: "quiet viewer-foot" });
    add(foot, "span", { className: "viewer-keys", textContent: `${HELP} ` });
    const link = add(foot, "a", { textContent: _("Link to this page") });

    function tally() {
      const total = matches.length;
      const place = { match: matches.indexOf(current) + 1, total };
      if (current && matches.isCut) return _("Match %(match)s of the first %(total)s", place);
      if (current) return _("Match %(match)s of %(total)s", place);
      if (matches.isCut) return ngettext("Over %(num)s match, on another page", "Over %(num)s matches, on other pages", total);
      return ngettext("%(num)s match, on another page", "%(num)s matches, on other pages", total);
    }

    function announce() {
      const page = viewer.currentPage();
      box.value = page + 1;
      status.textContent = _("Page %(page)s of %(count)s", { page: page + 1, count });
      previous.ariaDisabled = page === 0;
      next.ariaDisabled = page === count - 1;
      for (const each of steps) each.hidden = !matches.length;
      const said = matches.summary ? `${tally()}. ${matches.summary}` : tally();
      if (matches.length && outcome.textContent !== said) outcome.textContent = said;
      link.href = `#${new URLSearchParams(words ? { page: page + 1, q: words } : { page: page + 1 })}`;
      history.replaceState(null, "", link.href);
    }

    // The page is shown from its top or around the current match, and never cut off at its sides.
    function fit() {
      const whole = viewer.viewport.getHomeBounds();
      const height = whole.height / whole.width;
      const middle = current?.lines[0].getCenter().y ?? height / 2;
      const isPhone = stage.clientWidth <= WIDEST_PHONE_PIXELS;
      if (isPhone && 1 / whole.width >= LEAST_SHARE_OF_WIDTH) viewer.viewport.goHome(true);
      else viewer.viewport.fitBoundsWithConstraints(new OpenSeadragon.Rect(0, middle - height / 2, 1, height), true);
    }

    // A match that is in sight stays in sight.
    function zoom(by) {
      const match = current?.lines[0].getCenter();
      const isInSight = match && viewer.viewport.getBounds().containsPoint(match);
      if (isInSight) viewer.viewport.panTo(match);
      viewer.viewport.zoomBy(by).applyConstraints();
    }

    function draw() {
      const here = matches.filter(({ page }) => page === viewer.currentPage());
      if (!here.includes(current)) current = here[0];
      viewer.clearOverlays();
      for (const match of here) {
        for (const line of match.lines) {
          const element = document.createElement("mark");
          element.className = match === current ? "viewer-mark current" : "viewer-mark";
          viewer.addOverlay(element, line);
        }
      }
      fit();
      announce();
    }

    function visit(page) {
      if (within(page) !== viewer.currentPage()) go(page);
      else if (viewer.isOpen()) draw();
    }

    // It counts from the page that is shown, and goes round at either end.
    function step(by) {
      const page = viewer.currentPage();
      if (current?.page === page) current = matches.at((matches.indexOf(current) + by) % matches.length);
      else if (by > 0) current = matches.find((each) => each.page >= page) ?? matches[0];
      else current = matches.findLast((each) => each.page <= page) ?? matches.at(-1);
      visit(current.page);
    }

    // With no page given, it goes to the next match from this page on.
    async function search(typed, page) {
      input.value = words = typed;
      matches = [];
      outcome.textContent = typed ? _("Searching…") : "";
      const found = typed ? await find(manifest, typed).catch(() => null) : [];
      if (typed !== words) return;
      matches = found ?? [];
      current = matches.find((each) => each.page >= (page ?? viewer.currentPage())) ?? matches[0];
      if (!found) outcome.textContent = _("The text cannot be searched just now.");
      else if (typed && !found.length) outcome.textContent = found.summary || _("Not found in the PDF’s text");
      visit(page ?? current?.page ?? viewer.currentPage());
    }

    finder.onsubmit = (event) => {
      event.preventDefault();
      if (input.value.trim() === words && matches.length) step(1);
      else search(input.value.trim());
    };
    viewer.addHandler("page", announce);
    viewer.addHandler("open", draw);
    // When a phone is turned, the library changes the zoom, and does so after this event.
    viewer.addHandler("after-resize", () => queueMicrotask(() => viewer.isOpen() && fit()));

    const failure = add(stage, "p", { className: "notice viewer-failure", hidden: true, dir: document.dir });
    const reason = add(failure, "span", { role: "alert" });
    button(failure, _("Try again"), () => {
      viewer.canvas.focus({ preventScroll: true });
      viewer.goToPage(viewer.currentPage());
    });
    viewer.addHandler("page", () => {
      failure.hidden = true;
    });
    viewer.addHandler("tile-load-failed", ({ tiledImage }) => {
      // A request can fail after its page has been left.
      if (tiledImage !== viewer.world.getItemAt(0) || !failure.hidden) return;
      failure.hidden = false;
      reason.textContent = _("The image of page %(page)s did not load.", { page: viewer.currentPage() + 1 });
    });
    // The library would flip and turn the page on these, with nothing to say how to undo it.
    viewer.addHandler("canvas-key", (event) => {
      if (/^[fr]$/i.test(event.originalEvent.key)) event.preventDefaultAction = true;
    });

    const keys = {
      PageUp: () => turn(-1),
      PageDown: () => turn(1),
      Home: () => go(0),
      End: () => go(count - 1),
    };
    section.onkeydown = (event) => {
      if (!keys[event.key] || event.target.tagName === "INPUT") return;
      event.preventDefault();
      keys[event.key]();
    };
    Object.assign(viewer.canvas, { role: "application", ariaLabel: [_("Page image."), HELP].join(" ") });

    return (wanted) => {
      search(wanted.words, wanted.page);
      section.scrollIntoView();
      viewer.canvas.focus({ preventScroll: true });
    };
  }

  let shown = null;

  async function open(wanted) {
    if (shown) return shown(wanted);
    if (opener.hidden) return;
    opener.hidden = true;
    section.hidden = false;
    section.replaceChildren();
    const note = add(section, "p", { className: "notice", role: "status", textContent: _("Loading…") });
    try {
      const [manifest] = await Promise.all([getJson(section.dataset.manifest), loadLibrary()]);
      note.remove();
      shown = show(manifest, wanted);
      shown(wanted);
    } catch {
      note.textContent = _("These pages cannot be shown here. You can still download the file.");
      opener.hidden = false;
    }
  }

  opener.hidden = false;
  opener.addEventListener("click", () => open({ page: 0, words: "" }));
  const follow = () => asked() && open(asked());
  addEventListener("hashchange", follow);
  follow();
})();
