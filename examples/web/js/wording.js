// Puts the library's messages, which are written for the command, in the page's own terms.

import { QUOTATION } from "./messages.js";
import { SETTINGS } from "./settings.js";

/** @type {{ said: RegExp, meant: string }[]} */
const PHRASES = [
  { said: /the program's file source has none of .*/g, meant: "drop that file on the page too" },
  { said: /, or (?:set \w+="[^"]*"|with rawWidth, [\w, ]+?)(?: on the Terrain|$)/gm, meant: "" },
  { said: /\bpass (?=--)/g, meant: "set " },
  { said: /; another `--gl` may work/g, meant: "" },
  { said: /needs corrie's `gis` feature/g, meant: "the corrie command opens, but not this page" },
  { said: /, or build corrie with its `gis` feature/g, meant: "" },
  { said: /put that beside it/g, meant: "drop that on the page too" },
];

/** The values that messages give after a flag. */
const VALUE = /none|m|fill|grey|horde3d|terrain-rgb|terrarium|little|big|-?\d(?:[\d.,x-]*\d)?/;
/** A flag with any value, or else something in backticks, which is quoted from the user's file. */
const FLAG = new RegExp(`\`[^\`]*\`|--([a-z-]+)(?: LOW,HIGH| (${VALUE.source})\\b)?`, "g");

/** @param {string} text Has no file's name in it, and no quoted line. */
function reword(text) {
  for (const { said, meant } of PHRASES) text = text.replace(said, meant);
  return text.replace(FLAG, (whole, flag, value) => {
    const setting = SETTINGS.find((setting) => setting.flag === flag);
    if (!setting) return whole;
    return value ? `“${setting.label}: ${value}”` : `“${setting.label}”`;
  });
}

/**
 * @param {string} text
 * @param {string} [file] The name of the file that the message is about.
 * @returns {string}
 */
export function inPageTerms(text, file = "") {
  const start = text.indexOf(file) + file.length;
  const [head, quotation, ...help] = text.slice(start).split(QUOTATION);
  const rest = quotation ? `\n${quotation}\n${reword(help.join(""))}` : "";
  return text.slice(0, start) + reword(head) + rest;
}

/**
 * Whether a message in the page's terms asks for something that the page can give: a setting or another file.
 * @param {string} text
 */
export function asksForMore(text) {
  return text.includes("on the page too") || SETTINGS.some(({ label }) => text.includes(`“${label}`));
}
