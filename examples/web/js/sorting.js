// Tells what dropped files are, and which of them is the one to open.

/**
 * @typedef {object} Dropped
 * @property {string} name
 * @property {Uint8Array} bytes
 * @property {"scene" | "material" | "sidecar" | "other"} kind A sidecar says more about a heightmap of its name.
 * @property {string} text Empty but for a scene or a material.
 */

/** A file's first element is looked for within this many bytes. */
const START_BYTES = 64 << 10;
/** The library's own limit for a scene or a material. */
const MOST_TEXT_BYTES = 16 << 20;
const SIDECAR = /\.(prj|hdr|wld|msk|aux\.xml|(tf|tiff?|pg|png|jg|jpe?g|bp|bmp|bl|bil|ac|asc)w)$/i;
/** Downloads of elevations come with such files, which are never the heightmap. */
const PAPERS = /\.(xml|md|pdf|html?|json|ovr|stx)$|^(readme|licen[cs]e)/i;
const HEIGHTS_IN_NAME = /dem|dtm|dsm|height/i;
/** An attribute that names a file, in three groups: all up to the path, the quote, and the path. */
export const PATH_ATTRIBUTE = /(\b(?:map|link|source|material|heightmap|mesh|sceneGraph)\s*=\s*(["']))([^"'<\n]+)(?=\2)/gi;

/**
 * Decodes text as the library does: UTF-16, UTF-8, or else Windows-1252.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/**
 * The name of the first element in lower case, past any comments and declarations.
 * @param {string} text
 */
function rootOf(text) {
  const preamble = /\s*(?:<!--[^]*?-->|<[?!][^>]*>)/y;
  let end = 0;
  while (preamble.test(text)) end = preamble.lastIndex;
  return /^\s*<(\w+)/.exec(text.slice(end))?.[1].toLowerCase();
}

/**
 * @param {string} name
 * @param {Uint8Array} bytes
 * @returns {Dropped}
 */
export function identify(name, bytes) {
  const root = rootOf(decode(bytes.subarray(0, START_BYTES)));
  const isScene = root === "group" || root === "terrain" || root === "reference";
  const isMaterial = root === "material" || (!isScene && /material\.xml$/i.test(name));
  if (!isMaterial && !isScene && !/scene\.xml$/i.test(name)) {
    return { name, bytes, kind: SIDECAR.test(name) ? "sidecar" : "other", text: "" };
  }
  // A text field holds no other line end.
  const text = decode(bytes.subarray(0, MOST_TEXT_BYTES)).replace(/\r\n?/g, "\n");
  return { name, bytes, kind: isMaterial ? "material" : "scene", text };
}

/**
 * What a path is matched by, since a browser gives a file's name without its folder.
 * @param {string} path
 */
export function lastPart(path) {
  return path.trim().replace(/^.*[/\\]/, "").toLowerCase();
}

/**
 * The paths in some XML, but for those of built-in files.
 * @param {string} text
 */
export function pathsIn(text) {
  return Array.from(text.matchAll(PATH_ATTRIBUTE), (match) => match[3]).filter((path) => !path.startsWith("builtin:"));
}

/**
 * The file to open: a scene or else a material that no other names, or else the likeliest heightmap.
 * @param {Dropped[]} files
 * @returns {Dropped | undefined} None if all are sidecars.
 */
export function chief(files) {
  const named = new Set(files.flatMap((file) => pathsIn(file.text).map(lastPart)));
  for (const kind of ["scene", "material"]) {
    const ofKind = files.filter((file) => file.kind === kind);
    if (ofKind.length) return ofKind.find((file) => !named.has(lastPart(file.name))) ?? ofKind[0];
  }
  /** @param {Dropped} file */
  const stem = (file) => lastPart(file.name).split(".")[0];
  const described = new Set(files.filter((file) => file.kind === "sidecar").map(stem));
  /** @type {((file: Dropped) => number | boolean)[]} The first that tells two files apart decides. */
  const merits = [
    (file) => !PAPERS.test(file.name),
    (file) => HEIGHTS_IN_NAME.test(file.name),
    (file) => described.has(stem(file)),
    (file) => file.bytes.length,
  ];
  const candidates = files.filter((file) => file.kind === "other");
  return candidates.sort((a, b) => merits.map((merit) => Number(merit(b)) - Number(merit(a))).find(Boolean) ?? 0)[0];
}
