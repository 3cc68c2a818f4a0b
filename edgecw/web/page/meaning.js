// Says what a word of the copy means, when it is touched or stepped to.

import { byId, make } from "./dom.js";
import { meaningOf } from "./jargon.js";

const WORDS = ".words > :is(.term, .call), .doubt";

export function explainWords() {
  const pane = byId("copy");
  const box = byId("meaning");
  const hint = box.textContent;
  let asked = null;

  function explain(word) {
    asked?.classList.remove("asked");
    asked = word === asked ? null : word;
    asked?.classList.add("asked");
    box.classList.toggle("shown", Boolean(asked));
    if (!asked) return box.replaceChildren(hint);
    const doubt = asked.querySelector(".doubt") ? "The decoder is unsure of the underlined letters." : "";
    box.replaceChildren(make("b", "", asked.textContent), `${meaningOf(asked.textContent)} ${doubt}`.trim());
  }

  const wordAt = (element) => element.closest(WORDS)?.closest(".words > *") ?? null;
  pane.addEventListener("click", ({ target }) => getSelection().isCollapsed && explain(wordAt(target)));
  box.addEventListener("click", () => explain(null));
  pane.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (event.key === "Escape") explain(null);
    if (!step || event.shiftKey || event.altKey) return;
    event.preventDefault();
    const words = [...new Set([...pane.querySelectorAll(WORDS)].map(wordAt))];
    const next = words.includes(asked) ? words[words.indexOf(asked) + step] : words.at(-1);
    if (next) explain(next);
    next?.scrollIntoView({ block: "nearest" });
  });
}
