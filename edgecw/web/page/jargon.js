// What the words of a contact mean.

import { Q_CODES, WORDS } from "./glossary.js";

// Q starts no prefix, and one letter alone is the prefix of only a few countries.
const HOME_CALL = "(?:[BFGIKMNRW]|[A-PR-Z][A-Z]|[2-9][A-Z]{1,2}|[ACDEHJLPSTVXYZ]\\d)\\d{1,4}[A-Z]{1,4}";
const CALL = new RegExp(`^(?:[A-Z0-9]{1,4}/)?${HOME_CALL}(?:/([A-Z0-9]{1,4}))?$`);
const REPORT = /^([2-5])([1-9N])([7-9N])$/;
const SUFFIXES = { P: "portable", M: "mobile", MM: "at sea", AM: "in the air", QRP: "on low power", B: "a beacon" };
const READABLE = { 2: "barely readable", 3: "hard to read", 4: "readable", 5: "perfectly readable" };

const stem = (word) => word.replace(/(.)[.,?]$/, "$1");

function report([, readability, strength, tone]) {
  const nine = (sign) => sign.replace("N", "9");
  const cut = `${strength}${tone}`.includes("N") ? " N is a short 9." : "";
  const figures = `strength ${nine(strength)} of 9, tone ${nine(tone)} of 9`;
  return `As a signal report: ${READABLE[readability]}, ${figures}.${cut}`;
}

/** Empty for a word that is not known. */
export function meaningOf(written) {
  const word = stem(written);
  const [told, asked] = Q_CODES.get(word) ?? [];
  if (told) return written.endsWith("?") ? asked : told;
  if (WORDS.has(word)) return WORDS.get(word);
  if (REPORT.test(word)) return report(word.match(REPORT));
  const call = word.match(CALL);
  return call ? `A call sign${SUFFIXES[call[1]] ? `, ${SUFFIXES[call[1]]}` : ""}.` : "";
}

/** "call", "term" or nothing. */
export function kindOf(written) {
  return CALL.test(stem(written)) ? "call" : meaningOf(written) && "term";
}
