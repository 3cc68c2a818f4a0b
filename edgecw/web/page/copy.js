// The copy, a paragraph to each over. Final text is only ever added to, so a selection in it stays as it is.

import { byId, clamp, make, recall, remember, setText, toClipboard } from "./dom.js";
import { Follower } from "./follow.js";
import { dotted, frequency, pitch } from "./format.js";
import { kindOf } from "./jargon.js";

const KEPT_PARAGRAPHS = 500;
const MOST_PARAGRAPHS = 3000; // even while the reader is looking back
const SIZE_STEP = 1.15;

export class Copy {
  #pane = byId("copy");
  #follower = new Follower(this.#pane, byId("latest"), () => this.#trim(KEPT_PARAGRAPHS));
  #draft = make("span", "draft");
  #opening = make("article", "", make("p", "about", "…"), make("p", "words")); // holds the draft of a new over
  #shown = new WeakMap(); // how much of each over
  #open = null; // the last paragraph: its over, its elements and its last word
  #channel = null;
  #size = 1;

  constructor() {
    this.#resize(Number(recall("size")) || 1);
    byId("smaller").onclick = () => this.#resize(this.#size / SIZE_STEP);
    byId("larger").onclick = () => this.#resize(this.#size * SIZE_STEP);
    byId("take").onmousedown = (event) => event.preventDefault(); // or the selection would go
    byId("take").onclick = ({ target }) => {
      const all = [...this.#pane.querySelectorAll(".over .words")].map((words) => this.#finalText(words));
      target.textContent = toClipboard(this.#follower.selection || all.join("\n")) ? "Copied" : "Failed";
      setTimeout(() => (target.textContent = "Copy"), 1500);
    };
  }

  /** Adds what is new of the selected station. */
  show(overs, status) {
    const own = overs.of(status.selected);
    const station = status.stations.find(({ channel }) => channel === status.selected);
    if (status.skim && status.selected !== this.#channel && this.#pane.querySelector(".over")) {
      // The decoder has turned to another station: go on from its present over.
      for (const over of own.slice(0, -1)) this.#shown.set(over, Infinity);
    }
    this.#channel = status.selected;
    for (const over of own) this.#extend(over, status.iq);
    const isNew = station && (overs.draftIsNew(station, status.t) || this.#open?.over !== own.at(-1));
    this.showDraft(station ? overs.draft(station.channel) : "", isNew);
  }

  showDraft(text, isNew) {
    const home = isNew || !this.#open ? this.#opening.lastChild : this.#open.words;
    setText(this.#draft, text);
    if (home.lastChild !== this.#draft) home.append(this.#draft);
    if (!text.trim() || home !== this.#opening.lastChild) this.#opening.remove();
    else if (this.#pane.lastChild !== this.#opening) this.#pane.append(this.#opening);
    byId("waiting").hidden = this.#pane.hasChildNodes();
    this.#follower.changed();
  }

  /** A line across the copy. */
  note(text) {
    this.showDraft("");
    if (this.#pane.lastChild?.textContent !== text) this.#pane.append(make("p", "note", text));
    this.#open = this.#channel = null;
    this.showDraft("");
  }

  /** For another station that the reader has picked. */
  clear() {
    this.#pane.replaceChildren();
    this.#shown = new WeakMap();
    this.#open = null;
    this.#follower.resume();
  }

  #extend(over, iq) {
    const from = this.#shown.get(over) ?? 0;
    if (from >= over.text.length) return;
    if (this.#open?.over !== over) {
      this.#open = { over, about: make("p", "about"), words: make("p", "words"), word: null };
      this.#opening.remove();
      this.#pane.append(make("article", "over", this.#open.about, this.#open.words));
      this.#trim(MOST_PARAGRAPHS);
    }
    this.#draft.remove();
    for (let at = from; at < over.text.length; at++) this.#append(over.text[at], over.doubts.has(at));
    this.#shown.set(over, over.text.length);
    const { first, last } = over;
    const time = `${first.utc.slice(11, 19)} UTC`;
    setText(this.#open.about, dotted(time, frequency(last, iq), pitch(last, iq), `${last.wpm} WPM`));
  }

  #append(sign, isDoubtful) {
    const open = this.#open;
    if (sign === " ") {
      open.words.append(" ");
      open.word = null;
      return;
    }
    const word = (open.word ??= open.words.appendChild(make("span")));
    if (isDoubtful) word.append(make("span", "doubt", sign));
    else if (word.lastChild instanceof Text) word.lastChild.appendData(sign);
    else word.append(sign);
    const kind = kindOf(word.textContent);
    for (const name of ["call", "term"]) word.classList.toggle(name, name === kind);
  }

  #finalText(words) {
    return [...words.childNodes].map((node) => (node === this.#draft ? "" : node.textContent)).join("");
  }

  #trim(most) {
    while (this.#pane.childElementCount > most) this.#pane.firstChild.remove();
  }

  #resize(size) {
    this.#size = clamp(size, 0.6, 3);
    this.#pane.style.setProperty("--size", this.#size);
    remember("size", this.#size);
    this.#follower.changed();
  }
}
