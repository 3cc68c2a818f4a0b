// The part of the band that is on the screen. Places run from 0 at the left to 1 at the right.

import { clamp } from "./dom.js";

const NARROWEST_HZ = 1500;

export class View extends EventTarget {
  span = [200, 3600];
  low = 200;
  high = 3600;
  canZoom = false;

  get widthHz() {
    return this.high - this.low;
  }

  get isWhole() {
    return this.widthHz > this.span[1] - this.span[0] - 1;
  }

  place(hz) {
    return (hz - this.low) / this.widthHz;
  }

  hz(place) {
    return this.low + place * this.widthHz;
  }

  holds(hz) {
    return this.isWhole || (hz >= this.low && hz <= this.high);
  }

  cover([low, high], canZoom) {
    this.canZoom = canZoom;
    if (low === this.span[0] && high === this.span[1]) return;
    this.span = [low, high];
    this.#set(low, high - low);
  }

  /** What is at `place` stays there. */
  zoom(factor, place) {
    if (!this.canZoom) return;
    const widthHz = Math.min(Math.max(this.widthHz / factor, NARROWEST_HZ), this.span[1] - this.span[0]);
    this.#set(this.hz(place) - place * widthHz, widthHz);
  }

  pan(places) {
    this.#set(this.hz(places), this.widthHz);
  }

  reveal(hz) {
    if (!this.holds(hz)) this.pan(this.place(hz) - 0.5);
  }

  #set(low, widthHz) {
    this.low = clamp(low, this.span[0], this.span[1] - widthHz);
    this.high = this.low + widthHz;
    this.dispatchEvent(new Event("change"));
  }
}
