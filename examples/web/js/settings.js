// The form that says how a heightmap is read. It has a field for each of the command's flags for heightmaps.

import { create, element } from "./dom.js";

/**
 * @typedef {object} Setting
 * @property {string} flag The command's flag, without its dashes.
 * @property {string} label
 * @property {string} [example] For a field that takes any text.
 * @property {string[]} [choices]
 */

/** @type {Setting[]} */
export const SETTINGS = [
  { flag: "look", label: "Look", choices: ["landscape", "desert", "winter", "relief"] },
  { flag: "exaggerate", label: "Exaggerate", example: "a factor: 2" },
  { flag: "cell-size", label: "Cell size", example: "metres: 30 or 30x60" },
  { flag: "height-range", label: "Height range", example: "metres: 800,1400" },
  { flag: "height-unit", label: "Height unit", example: "m, cm, ft" },
  { flag: "sea-level", label: "Sea level", example: "metres, or none" },
  { flag: "nodata", label: "No data", example: "-9999, or none" },
  { flag: "voids", label: "Voids", choices: ["fill", "sea", "hide"] },
  { flag: "shading", label: "Shading", example: "from 1 to 100" },
  { flag: "encoding", label: "Encoding", choices: ["grey", "horde3d", "terrain-rgb", "terrarium"] },
  { flag: "flip-rows", label: "Flip rows", choices: ["true", "false"] },
  { flag: "smooth", label: "Smooth terraces", choices: ["true", "false"] },
  { flag: "raw-width", label: "RAW width", example: "samples: 1025" },
  { flag: "raw-height", label: "RAW height", example: "samples: 1025" },
  { flag: "raw-type", label: "RAW type", choices: ["u8", "u16", "i16", "u32", "i32", "f32", "f64"] },
  { flag: "byte-order", label: "Byte order", choices: ["little", "big"] },
];

export const form = element("settings", HTMLFormElement);

for (const { flag, label, example = "", choices } of SETTINGS) {
  const field = choices ? create("select", "") : Object.assign(create("input", ""), { placeholder: example });
  if (choices) field.append(new Option("automatic", ""), ...choices.map((choice) => new Option(choice)));
  field.name = flag;
  form.appendChild(create("label", label)).append(field);
}

/** @returns {string[]} Each setting that is filled in, as its flag, `=` and its value. */
export function chosenSettings() {
  const filled = [...new FormData(form)].filter(([, value]) => String(value).trim());
  return filled.map(([flag, value]) => `${flag}=${value}`);
}
