// What is drawn over the waterfall: the stations along the top, the lock, and the ruler along the bottom.

import { byId, clamp } from "./dom.js";
import { shortFrequency } from "./format.js";

const TOP_PX = 26;
const RULER_PX = 20;
const PX_A_LABEL = 64;
const [AMBER, BRIGHT, SOFT, NIGHT] = ["#ffc24b", "#d5e6ff", "#8494ab", "#080d18"];

export class Marks {
  #canvas = byId("marks");
  #pen = this.#canvas.getContext("2d");
  #view;
  #status = null;
  #width = 0;
  #height = 0;
  #frame = 0;
  #labels = []; // each with its `left`, its `right` and its `station`

  constructor(view) {
    this.#view = view;
    view.addEventListener("change", () => this.show());
    new ResizeObserver(() => this.show()).observe(this.#canvas);
  }

  show(status = this.#status) {
    this.#status = status;
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.#status) this.#draw(this.#status);
    });
  }

  /** The station whose label is at that point. */
  labelled(x, y) {
    return y < TOP_PX ? this.#labels.find(({ left, right }) => x >= left && x <= right)?.station : undefined;
  }

  #x(hz) {
    return this.#view.place(hz) * this.#width;
  }

  #draw(status) {
    [this.#width, this.#height] = [this.#canvas.clientWidth, this.#canvas.clientHeight];
    this.#canvas.width = this.#width * devicePixelRatio;
    this.#canvas.height = this.#height * devicePixelRatio;
    this.#pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.#pen, { font: "11px system-ui, Inter, sans-serif", textAlign: "center" });
    this.#ruler(status);
    this.#pen.font = "600 11px system-ui, Inter, sans-serif";
    this.#labels = [];
    const selected = status.stations.find(({ channel }) => channel === status.selected);
    const heldHz = status.lock_hz ?? (status.pinned ? selected?.hz : null);
    if (heldHz != null) this.#held(heldHz);
    const first = status.lock_hz ? { hz: status.lock_hz, sending: true } : selected;
    const others = status.stations.filter((station) => station !== selected && this.#view.holds(station.hz));
    if (first && this.#view.holds(first.hz)) this.#station(first, status, AMBER, heldHz != null);
    for (const station of others.sort((a, b) => a.channel - b.channel)) {
      this.#station(station, status, station.sending ? BRIGHT : SOFT, false);
    }
  }

  /** In Hz of pitch, or for a whole band in kHz. */
  #ruler({ iq, band_khz: bandKhz }) {
    const [pen, view, top] = [this.#pen, this.#view, this.#height - RULER_PX];
    const zeroHz = iq && bandKhz ? bandKhz[0] * 1000 - view.span[0] : 0;
    const leastHz = (view.widthHz / Math.max(this.#width, 1)) * (iq ? PX_A_LABEL : PX_A_LABEL * 0.7);
    const stepHz = [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(leastHz))).find((hz) => hz >= leastHz);
    pen.fillStyle = SOFT;
    for (let n = Math.ceil((zeroHz + view.low) / stepHz); n * stepHz <= zeroHz + view.high; n++) {
      const x = this.#x(n * stepHz - zeroHz);
      const label = iq ? ((n * stepHz) / 1000).toFixed(stepHz < 1000 ? 1 : 0) : String(n * stepHz);
      const half = pen.measureText(label).width / 2;
      pen.fillRect(x - 0.5, top, 1, 4);
      if (x > half && x < this.#width - half) pen.fillText(label, x, top + 15);
    }
  }

  #held(hz) {
    const half = Math.max(this.#x(hz + 45) - this.#x(hz), 4);
    const [left, height] = [this.#x(hz) - half, this.#height - TOP_PX - RULER_PX];
    this.#pen.fillStyle = `${AMBER}22`;
    this.#pen.fillRect(left, TOP_PX, 2 * half, height);
    this.#pen.fillStyle = `${AMBER}b0`;
    for (const x of [left, left + 2 * half - 1]) this.#pen.fillRect(x, TOP_PX, 1, height);
  }

  /** Every station gets a tick, and a label on a longer one if there is still room for one. */
  #station(station, { iq }, colour, isHeld) {
    const [pen, x] = [this.#pen, this.#x(station.hz)];
    pen.fillStyle = colour;
    pen.fillRect(x - 0.5, TOP_PX - 3, 1, 3);
    const label = station.call ?? (iq && colour !== AMBER ? "" : shortFrequency(iq ? station : { hz: station.hz }, iq));
    if (!label) return;
    const half = pen.measureText(label).width / 2 + 3;
    const middle = clamp(x, half, this.#width - half);
    const [left, right] = [middle - half, middle + half];
    if (this.#labels.some((other) => left < other.right && right > other.left)) return;
    this.#labels.push({ left, right, station });
    pen.fillRect(x - 0.75, TOP_PX - 8, 1.5, 8);
    if (isHeld) pen.fillRect(left, 3, 2 * half, 17);
    pen.fillStyle = isHeld ? NIGHT : colour;
    pen.fillText(label, middle, 15.5);
  }
}
