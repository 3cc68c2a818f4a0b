// Jargon and Q codes. Each line has the spellings, a colon and the meaning; a Q code has its question after a bar.

const entries = (table) =>
  table.trim().split("\n").flatMap((line) => {
    const at = line.indexOf(": ");
    return line.slice(0, at).split(" ").map((word) => [word, line.slice(at + 2)]);
  });

export const Q_CODES = new Map(
  entries(`
QRA: The name of my station is… | What is your station called?
QRG: The frequency is… | What is my exact frequency?
QRK: How readable you are, from 1 to 5. | How readable am I?
QRL: This frequency is in use, or I am busy. | Is this frequency in use?
QRM: Interference from other stations. | Are other stations interfering?
QRN: Static, such as from lightning. | Is static troubling you?
QRO: High power, or raise your power. | Shall I raise my power?
QRP: Low power, usually 5 watts or less. | Shall I lower my power?
QRQ: Send faster. | Shall I send faster?
QRS: Send more slowly. | Shall I send more slowly?
QRT: I am closing down. | Shall I stop sending?
QRU: I have nothing more for you. | Have you anything more for me?
QRV: I am ready, or on the air. | Are you ready?
QRX: Wait; I will call you again. | When will you call again?
QRZ: Who is calling me? | Who is calling me?
QSA: How strong you are, from 1 to 5. | How strong am I?
QSB: Fading. | Is my signal fading?
QSK: I can hear you between my dits, so break in. | Can you hear me between your dits?
QSL: Received and understood. Also the card that confirms a contact. | Did you get that?
QSO: A contact. | Can you make contact with…?
QSP: I will pass the message on. | Will you pass a message on?
QST: A bulletin for all amateurs. | Is this a bulletin?
QSX: I am listening on another frequency. | Will you listen on another frequency?
QSY: Change frequency. | Shall I change frequency?
QTC: I have a message for you. | Have you a message for me?
QTH: My location is… | Where are you?
QTR: The time is… | What time is it?
`).map(([code, meanings]) => [code, meanings.split(" | ")]),
);

export const WORDS = new Map(
  entries(`
<AR> +: The end of the message.
<AS>: Wait a moment.
<BT> =: A pause between thoughts, like a new paragraph.
<HH>: A mistake: the last word will be sent again.
<KA>: Attention: a message begins.
<KN> KN: Over to you, and only you.
<SK> SK: The end of the contact. SK also means a straight key, or an operator who has died.
<SN>: Understood.
#: Dits and dahs that make no letter.
?: A question. Alone, it asks for a repeat.
72: Best wishes, between low-power stations.
73: Best wishes.
88: Love and kisses.
55: Good luck, mostly from German stations.
ABT: About.
AGN: Again.
ANT: Antenna.
B4: Before. In a contest: we have already worked each other.
BCNU: Be seeing you.
BK: Back to you, without the call signs.
BTU: Back to you.
BUG: A mechanical key that makes its own dits.
BURO: The bureau, which forwards confirmation cards.
CFM: I confirm.
CL: I am closing down, and will answer no more calls.
CLG: Calling.
CONDX: Conditions on the band.
CPY CPI: Copy: to receive and understand.
CQ: Calling anyone who would like to answer.
CU: See you.
CUAGN: See you again.
CUL: See you later.
CW: Morse code by radio, from "continuous wave".
DE: From. The sender's call sign follows.
DN DWN: Down: lower in frequency.
DR: Dear.
DX: A distant or rare station.
EE: Two dits: a last friendly wave.
EFHW: An end-fed half-wave antenna.
EL ELE: The elements of a beam antenna.
ES: And.
FB: Fine business: excellent.
FER: For.
FM: From.
FREQ: Frequency.
GA: Good afternoon, or go ahead.
GB: Goodbye.
GD: Good, or good day.
GE: Good evening.
GL: Good luck.
GM: Good morning.
GN: Good night.
GND: Ground.
GP: A ground-plane antenna.
GUD: Good.
HI HIHI: Laughter.
HPE: Hope.
HR: Here.
HV: Have.
HW: How do you copy me?
INFO: Information.
IOTA: Islands on the Air, an award for contacts with islands.
K: Over: go ahead and send.
LID: A careless operator.
LOC: Locator: a position as a grid square.
LOTW: Logbook of the World, which confirms contacts online.
LP: The long path, the other way round the earth.
MNI: Many.
MSG: Message.
NIL: Nothing, or not in my log.
NR: Number, or near.
NW: Now.
OB: Old boy: a friendly address.
OM: Old man: any male operator.
OP OPR: Operator. The name usually follows.
OT: Old-timer.
POTA: Parks on the Air, for contacts from parks.
PSE PLS: Please.
PWR: Power.
R RR RRR: Received. Between digits, R is a decimal point.
RCVD: Received.
RIG: The radio.
RPRT: Report.
RPT: Repeat, or report.
RST: A signal report follows: readability, strength and tone.
RX RCVR: Receiver.
SASE: A stamped envelope, addressed to oneself.
SIG SIGS: Signal.
SKCC: The Straight Key Century Club.
SKED: A contact arranged beforehand.
SN: Soon.
SOS: A distress call: life is in danger.
SOTA: Summits on the Air, for contacts from hilltops.
SRI: Sorry.
STN: Station.
SWL: A short-wave listener.
SWR: Standing-wave ratio: how well the antenna is matched.
TEMP: Temperature.
TEST: Calling for contest contacts, or only testing.
TMW: Tomorrow.
TNX TKS THX: Thanks.
TRX XCVR: Transceiver.
TU: Thank you.
TX XMTR: Transmitter.
U: You.
UFB: Ultra fine business: superb.
UP: I am listening higher in frequency, so call me there.
UR: Your, or you are.
VERT: A vertical antenna.
VVV: A test signal to tune by.
VY: Very.
WID: With.
WKD: Worked: made contact with.
WL: Well, or will.
WPM: Words per minute.
WUD: Would.
WX: Weather.
XYL: Wife.
YL: Young lady: any female operator.
YRS: Years.
`),
);
