// Downloads and starts the WebAssembly. Each failure names the file and its cause.

import { describe, showNotice } from "./notice.js";

/** @typedef {typeof import("../pkg/corrie_web.js")} Program */

const BINDINGS = new URL("../pkg/corrie_web.js", import.meta.url);
const CODE = new URL("../pkg/corrie_web_bg.wasm", import.meta.url);

/**
 * @param {URL} url
 * @param {string} cause
 */
function failure(url, cause) {
  return new Error(`Cannot download ${url}: ${cause}.`);
}

/** @param {number} bytes */
function megabytes(bytes) {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

/**
 * @param {URL} url
 * @returns {Promise<Response>}
 */
async function request(url) {
  // A browser tells a page nothing more of a failed request than that it has failed.
  const response = await fetch(url).catch(() => {
    throw failure(url, navigator.onLine ? "the server did not answer, or the request was blocked" : "this device is offline");
  });
  if (!response.ok) throw failure(url, `the server answered ${response.status} ${response.statusText}`.trim());
  return response;
}

/** @returns {Promise<Program>} */
async function importBindings() {
  try {
    return await import("../pkg/corrie_web.js");
  } catch (error) {
    // An import hides the server's answer, which a plain request shows.
    const type = (await request(BINDINGS)).headers.get("Content-Type") ?? "no type";
    throw failure(BINDINGS, type.includes("javascript") ? describe(error) : `the server sent ${type}, not JavaScript`);
  }
}

/** @returns {Promise<ArrayBuffer>} */
async function downloadCode() {
  const response = await request(CODE);
  const type = response.headers.get("Content-Type") ?? "";
  if (type.includes("html")) throw failure(CODE, "the server sent a web page in its place");
  if (!response.body) throw failure(CODE, "the server sent nothing");
  // A compressed answer gives the length before unpacking.
  const length = response.headers.has("Content-Encoding") ? NaN : Number(response.headers.get("Content-Length") ?? NaN);
  const whole = Number.isNaN(length) ? "" : ` of ${megabytes(length)}`;
  const reader = response.body.getReader();
  const chunks = [];
  let received = 0;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      chunks.push(next.value);
      received += next.value.length;
      showNotice(`Downloading: ${megabytes(received)}${whole}`, received / length);
    }
  } catch {
    throw failure(CODE, `the connection broke after ${megabytes(received)}${whole}`);
  }
  return new Blob(chunks).arrayBuffer();
}

/** @returns {Promise<Program>} */
export async function loadProgram() {
  showNotice("Downloading", NaN);
  const program = await importBindings();
  const code = await downloadCode();
  await program.default({ module_or_path: code }).catch((error) => {
    throw new Error(`Cannot start ${CODE}, which may be damaged or from another build: ${describe(error)}`);
  });
  return program;
}
