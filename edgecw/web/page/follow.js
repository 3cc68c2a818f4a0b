// Keeps a scrolling pane at its end, except while the reader has scrolled back, is touching it or has selected in it.

const AT_END_PX = 6;

export class Follower {
  #pane;
  #button;
  #trim;
  #following = true;
  #pressed = false;
  #top = 0;
  #size = "";
  #frame = 0;

  /** `button` goes back to the end. `trim` is called when old content can go unnoticed. */
  constructor(pane, button, trim) {
    [this.#pane, this.#button, this.#trim] = [pane, button, trim];
    pane.addEventListener("scroll", () => this.#look());
    for (const type of ["mousedown", "touchstart"]) {
      pane.addEventListener(type, () => (this.#pressed = true), { passive: true });
    }
    for (const type of ["mouseup", "touchend", "touchcancel", "dragend", "contextmenu", "blur"]) {
      addEventListener(type, () => (this.#pressed = false));
    }
    button.addEventListener("click", () => this.resume());
    new ResizeObserver(() => this.changed()).observe(pane);
  }

  get selection() {
    const selection = getSelection();
    const isOurs = !selection.isCollapsed && selection.getRangeAt(0).intersectsNode(this.#pane);
    return isOurs ? selection.toString() : "";
  }

  resume() {
    if (this.selection) getSelection().removeAllRanges();
    this.#following = true;
    this.#top = 0;
    this.changed();
  }

  changed() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#look();
      if (this.#following && !this.#pressed && !this.selection) {
        this.#trim();
        this.#pane.scrollTop = this.#pane.scrollHeight;
        this.#look();
      }
    });
  }

  #look() {
    const { scrollTop, scrollHeight, clientWidth, clientHeight } = this.#pane;
    const size = `${clientWidth} ${clientHeight}`; // turning the phone moves the text too
    const atEnd = scrollHeight - scrollTop - clientHeight < AT_END_PX;
    if (atEnd || (scrollTop < this.#top && size === this.#size)) this.#following = atEnd;
    [this.#top, this.#size] = [scrollTop, size];
    this.#button.hidden = atEnd || (this.#following && !this.selection);
  }
}
