// Gathers letters into overs, one channel apart from another.

const SILENCE_S = 8;
const HANDOVER_S = 2; // after a word that invites the other station
const OTHER_STATION_HZ = 30;
const LONG = 400; // characters; it is cut at the next word, or at twice this
const DOUBTFUL = 0.7;
const KEPT_OVERS = 100;
const GONE_CHANNELS = 200; // kept, since a channel's text can come before the status that lists it
const HANDOVER = / (K|KN|BK|<KN>|<SK>)$/;

function continues(over, letter) {
  if (over.ended) return false;
  if (!letter.text.startsWith(" ")) return over.text.length < 2 * LONG;
  const pauseS = HANDOVER.test(over.text.slice(-5)) ? HANDOVER_S : SILENCE_S;
  const sameStation = Math.abs(letter.hz - over.last.hz) < OTHER_STATION_HZ;
  return sameStation && letter.t - over.last.t < pauseS && over.text.length < LONG;
}

export class Overs {
  #channels = new Map();
  #drafts = new Map();

  /** Each over has its `first` and `last` letter, its `text`, and `doubts`: places in that text. */
  of(channel) {
    return this.#channels.get(channel) ?? [];
  }

  draft(channel) {
    return this.#drafts.get(channel) ?? "";
  }

  /** The end of what it has sent. */
  latest(channel, length) {
    return this.of(channel).slice(-8).map((over) => over.text.slice(-length)).join(" ").slice(-length);
  }

  /** Whether the draft looks like the start of a new over, at `t` seconds of audio. */
  draftIsNew(station, t) {
    const over = this.of(station.channel).at(-1);
    return !over || !continues(over, { text: this.draft(station.channel), hz: station.hz, t });
  }

  add(letter) {
    const overs = this.of(letter.channel);
    const sign = letter.text.trimStart();
    let over = overs.at(-1);
    if (over && continues(over, letter)) {
      over.text += letter.text;
      over.last = letter;
    } else {
      over = { first: letter, last: letter, text: sign, doubts: new Set(), ended: false };
      this.#channels.set(letter.channel, [...overs.slice(1 - KEPT_OVERS), over]);
    }
    if (letter.confidence < DOUBTFUL) for (let n = 1; n <= sign.length; n++) over.doubts.add(over.text.length - n);
    // The draft is older than this letter, and began with it.
    const draft = this.draft(letter.channel).trimStart();
    this.#drafts.set(letter.channel, draft.startsWith(sign) ? draft.slice(sign.length) : "");
  }

  update(status) {
    this.#drafts = new Map(status.stations.map((station) => [station.channel, station.draft]));
    const gone = [...this.#channels.keys()].filter((n) => !this.#drafts.has(n) && n !== status.selected);
    for (const channel of gone.slice(0, -GONE_CHANNELS)) this.#channels.delete(channel);
  }

  endAll() {
    for (const overs of this.#channels.values()) overs.at(-1).ended = true;
  }

  clear() {
    this.#channels.clear();
    this.#drafts.clear();
  }
}
