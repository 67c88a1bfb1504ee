// The filters of the audit's report. Only the rows in view are drawn, so that it opens quickly.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const body = byId("rows").tBodies[0];
let matches = [];

function element(name, className, ...content) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...content);
  return made;
}

function row(place) {
  const [id, title, url, collections] = data.works[data.rows[place]];
  const [check, severity, message] = data.wordings[data.rows[place + 1]];
  let name = element("bdi", "", title);
  if (url) name = Object.assign(element("a", "", name), { href: url });
  const where = [id || "The whole site", ...(url ? collections : []).map((n) => data.collections[n])];
  const heading = element("th", "", name, element("span", "quiet", where.join(" · ")));
  heading.scope = "row";
  const kind = element("span", "check " + severity, severity + ": " + check);
  return element("tr", "", heading, element("td", "", kind, message));
}

function showMore() {
  const shown = body.rows.length;
  body.append(...matches.slice(shown, shown + data.step).map(row));
  const [count, total] = [body.rows.length, matches.length].map((n) => n.toLocaleString("en"));
  byId("count").textContent = "Showing " + count + " of " + total + ".";
  byId("more").hidden = body.rows.length === matches.length;
}

function filter() {
  const [check, severity, collection] = ["check", "severity", "collection"].map((id) => byId(id).value);
  // The findings that most works share come last, and are listed only when their check is chosen.
  const end = check ? data.rows.length : 2 * data.unshared;
  matches = [];
  for (let place = 0; place < end; place += 2) {
    const wording = data.wordings[data.rows[place + 1]];
    const fits =
      (!check || wording[0] === check) &&
      (!severity || wording[1] === severity) &&
      (!collection || data.works[data.rows[place]][3].includes(Number(collection)));
    if (fits) matches.push(place);
  }
  body.replaceChildren();
  showMore();
}

for (const link of document.querySelectorAll("[data-check]")) {
  link.addEventListener("click", () => {
    byId("check").value = link.dataset.check;
    byId("severity").value = "";
    filter();
  });
}
byId("filters").addEventListener("change", filter);
byId("more").addEventListener("click", showMore);
byId("filters").hidden = false;
filter();
