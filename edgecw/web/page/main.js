// Joins the parts: each message from the daemon goes to those that show it.

import { Copy } from "./copy.js";
import { byId, setText } from "./dom.js";
import { Tabs, askForToken, keepAwake, openDoor, showReadout, showTrouble } from "./frame.js";
import { checksOf, showChecks } from "./health.js";
import { Link } from "./link.js";
import { Logs } from "./logs.js";
import { Marks } from "./marks.js";
import { explainWords } from "./meaning.js";
import { Overs } from "./overs.js";
import { Spots } from "./spots.js";
import { Stations } from "./stations.js";
import { Tuning } from "./tuning.js";
import { View } from "./view.js";
import { Waterfall } from "./waterfall.js";

const SAME_STATION_HZ = 50;

let status = null;
let findings = [];
let picked = null; // the channel that the reader has asked for, until the daemon has turned to it

const link = new Link({ message: (message) => handlers[message.type]?.(message), restarted, down, refused });
const [view, overs, copy, logs] = [new View(), new Overs(), new Copy(), new Logs(link)];
const [waterfall, marks] = [new Waterfall(view), new Marks(view)];
const send = (command) => link.send(command);
const tuning = new Tuning({ view, waterfall, marks, send, picked: (channel) => (picked = channel) });
const stations = new Stations(overs, view, (station) => tuning.pick(station));
const tabs = new Tabs((name) => name === "logs" && logs.refresh());
const spots = new Spots((spot) => {
  // By the radio frequency where that is known, since the dial may have moved.
  const awayHz = ({ hz, khz }) => Math.abs(khz && spot.khz ? (khz - spot.khz) * 1000 : hz - spot.hz);
  const station = status.skim && status.stations.find((one) => awayHz(one) < SAME_STATION_HZ);
  if (station) tuning.pick(station);
  else view.reveal(spot.hz);
});

const handlers = {
  hello: () => byId("door").close(),
  spectrum: (spectrum) => waterfall.add(spectrum),
  advice: (advice) => (findings = advice.findings),
  spot: (spot) => spots.add(spot, status?.iq),
  error: ({ reason }) => showTrouble(reason, false),

  text(letter) {
    overs.add(letter);
    if (letter.channel === status.selected) copy.show(overs, status);
  },

  gap({ utc, reason }) {
    overs.endAll();
    copy.note(`${utc.slice(11, 19)} ${reason}`);
  },

  history({ missed, messages, spots: recent }) {
    if (missed) handlers.gap({ utc: "", reason: `${missed} characters went by; the log has them` });
    for (const message of messages) handlers[message.type](message);
    recent.forEach(handlers.spot);
  },

  status(message) {
    message.stations.sort((a, b) => a.hz - b.hz);
    status = message;
    tuning.status = { ...status };
    view.cover(status.span_hz, status.iq);
    overs.update(status);
    if (picked !== null && picked === status.selected) {
      picked = null;
      copy.clear();
    }
    copy.show(overs, status);
    marks.show(status);
    stations.show(status);
    tabs.offer(status, spots.count > 0);
    showReadout(status, tuning.selected, tuning.isHeld);
    const checks = checksOf(status, findings);
    const wrong = checks.filter(({ mood }) => mood === "wrong");
    const briefly = wrong.map(({ name, fact }) => `${name.split(/[ :]/)[0]}: ${fact}`).join("; ");
    showChecks(checks);
    showTrouble(briefly, false, wrong.map(({ name }) => name).join());
    setText(byId("waiting").lastChild, checks.slice(0, 2).find(({ remedy }) => remedy)?.remedy ?? "");
  },
};

/** A new daemon numbers its channels afresh, so what is known of the old ones must not pass to them. */
function restarted() {
  overs.clear();
  picked = null;
  copy.note("the decoder was restarted");
}

function down(reason) {
  tuning.status = null;
  copy.showDraft("");
  showTrouble(reason ? `Refused: ${reason}.` : "No connection to the decoder. Trying again…", true);
}

function refused(hadToken) {
  down("the token is wrong or missing");
  askForToken(hadToken);
}

explainWords();
keepAwake();
openDoor((token) => link.connect(token));
