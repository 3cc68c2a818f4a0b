// The logs: a list of days to read or download, and a search through them all.

import { byId, make, setText } from "./dom.js";
import { dotted, size } from "./format.js";

const button = (label, name, onclick) =>
  Object.assign(make("button", "", label), { onclick, ariaLabel: `${label} ${name}` });

function entry({ utc, heard, text }, wanted) {
  const parts = wanted ? text.split(wanted).flatMap((part) => [make("mark", "", wanted), part]).slice(1) : [text];
  const about = dotted(utc.slice(0, 19).replace("T", " "), heard);
  return make("article", "entry", make("p", "soft", about), make("p", "words", ...parts));
}

export class Logs {
  #link;
  #searching = null;

  constructor(link) {
    this.#link = link;
    byId("search").onsubmit = (event) => {
      event.preventDefault();
      this.#search({ text: byId("wanted").value.trim().toUpperCase() });
    };
    byId("wanted").oninput = ({ target }) => target.value || this.#clear();
  }

  refresh() {
    return this.#attempt(async () => {
      const { kept, files } = await (await this.#link.fetch("logs")).json();
      byId("search").hidden = !kept;
      byId("days").replaceChildren(...files.map((file) => this.#day(file)));
      if (!kept) setText(byId("outcome"), "No log is kept. Set log.file, or run with --log.");
      else if (!byId("found").hasChildNodes()) setText(byId("outcome"), "");
    });
  }

  #day({ name, bytes, current }) {
    const title = current ? "Latest" : name.match(/\d{4}-\d\d-\d\d(_\d+)?/g).at(-1);
    return make(
      "div",
      "day",
      make("p", "", title, make("span", "soft", size(bytes))),
      button("Read", name, () => this.#search({ text: "", file: name })),
      button("Download", name, () => this.#download(name)),
    );
  }

  #clear() {
    this.#searching?.abort();
    byId("found").replaceChildren();
    setText(byId("outcome"), "");
  }

  #search(query) {
    this.#clear();
    this.#searching = new AbortController();
    setText(byId("outcome"), "Searching…");
    byId("outcome").parentElement.scrollTop = 0;
    return this.#attempt(async () => {
      const response = await this.#link.fetch(`search?${new URLSearchParams(query)}`, this.#searching.signal);
      const found = (await response.text()).split("\n").slice(0, -1).map((line) => JSON.parse(line));
      const more = found.pop()?.more;
      if (more === undefined) throw new Error("the search was cut short");
      const count = more ? `The newest ${found.length}` : found.length || "No";
      const outcome = `${count} transmission${found.length === 1 ? "" : "s"}${query.file ? ` in ${query.file}` : ""}`;
      byId("outcome").replaceChildren(outcome, button("Close", "the results", () => this.#clear()));
      byId("found").replaceChildren(...found.map((one) => entry(one, query.text)));
    });
  }

  /** Through fetch, which keeps the token out of the browser's list of downloads. */
  #download(name) {
    return this.#attempt(async () => {
      const blob = await (await this.#link.fetch(`logs/${encodeURIComponent(name)}`)).blob();
      const href = URL.createObjectURL(new Blob([blob], { type: "application/octet-stream" }));
      Object.assign(make("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    });
  }

  async #attempt(action) {
    try {
      await action();
    } catch (error) {
      if (error.name !== "AbortError") setText(byId("outcome"), `That failed: ${error.message}.`);
    }
  }
}
