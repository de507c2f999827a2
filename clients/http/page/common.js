// The page is this file, monitor.js and compose.js, joined in that order.
// Whatever comes from the daemon or the user reaches the page as text, never as markup.

/** @typedef {{[key: string]: any}} Json */

const TOKEN_KEY = "epaperd-token";

/** @type {Json | null} The daemon's last status. */
let current = null;
let token = "";

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id */
function field(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/** @param {string} id */
function canvasOf(id) {
  return /** @type {HTMLCanvasElement} */ (byId(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Changes nothing for the same words, so that a screen reader does not repeat them.
 * @param {string} id @param {string} text @param {string} [className] */
function say(id, text, className = "") {
  if (byId(id).textContent !== text) byId(id).textContent = text;
  byId(id).className = className;
}

/** @param {unknown} error */
function messageOf(error) {
  if (error instanceof TypeError) return "epaper-http does not answer.";
  return error instanceof Error ? error.message : String(error);
}

/** @param {number} seconds */
function duration(seconds) {
  if (seconds < 60) return `${Math.max(Math.round(seconds), 0)} s`;
  if (seconds < 3570) return `${Math.round(seconds / 60)} min`;
  if (seconds < 172800) return `${Math.round(seconds / 3600)} h`;
  return `${Math.round(seconds / 86400)} days`;
}

/** @param {number} seconds */
function ago(seconds) {
  return seconds < 5 ? "just now" : `${duration(seconds)} ago`;
}

/** @param {number} value @param {number} [digits] */
function number(value, digits = 0) {
  return value.toLocaleString("en", { maximumFractionDigits: digits });
}

/** @param {string} text */
function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

class Unauthorised extends Error {}

/** Throws the daemon's message for a refusal.
 * @param {string} path @param {RequestInit} [init] */
async function api(path, init = {}) {
  /** @type {Record<string, string>} */
  const headers = { Accept: "application/json" };
  if (token) headers.Authorization = `Bearer ${token}`;
  const response = await fetch(path, { ...init, headers });
  if (response.ok) return response;

  const reply = await response.json().catch(() => null);
  const message = reply?.error?.message ?? `The server answered ${response.status}.`;
  throw response.status === 401 ? new Unauthorised(message) : new Error(message);
}

/** @param {string} path @param {BodyInit} [body] @returns {Promise<Json>} */
async function post(path, body) {
  return (await api(path, { method: "POST", body })).json();
}

/** Posts a job, and tells in the element `id` what became of it.
 * @param {string} id @param {string} path @param {BodyInit} [body] */
async function postJob(id, path, body) {
  say(id, "Sending…", "quiet");
  try {
    const reply = await post(path, body);
    if (reply.state === "shown") {
      say(id, `Shown with a ${reply.refresh} refresh: ${reply.reason}.`, "good");
    } else if (reply.state === "queued") {
      say(id, `Queued, due in ${duration(reply.eta ?? 0)}: ${reply.reason}.`, "warn");
    } else if (reply.state === "unchanged") {
      say(id, "The panel shows that already, so it was left alone.", "good");
    } else {
      say(id, "A newer picture took its place.", "warn");
    }
  } catch (error) {
    say(id, messageOf(error), "bad");
  }
}

/** Draws the daemon's PNG, which has pure colours, in the colours of the real inks.
 * @param {HTMLCanvasElement} canvas @param {Blob} png */
async function paint(canvas, png) {
  const bitmap = await createImageBitmap(png);
  const inks = { white: "#ffffff", black: "#000000", red: "#ff0000", ...current?.panel.inks };
  const [white, black, red] = [inks.white, inks.black, inks.red].map((hex) =>
    [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)),
  );

  canvas.width = bitmap.width;
  canvas.height = bitmap.height;
  const context = /** @type {CanvasRenderingContext2D} */ (
    canvas.getContext("2d", { willReadFrequently: true })
  );
  context.drawImage(bitmap, 0, 0);
  const image = context.getImageData(0, 0, canvas.width, canvas.height);
  const data = image.data;
  for (let at = 0; at < data.length; at += 4) {
    data.set(data[at + 1] > 127 ? white : data[at] > 127 ? red : black, at);
  }
  context.putImageData(image, 0, 0);
  canvas.classList.remove("outdated");
  fitCanvas(canvas);
}

/** Gives each pixel a whole number of the screen's, since any other scale makes a dither shimmer.
 * @param {HTMLCanvasElement} canvas */
function fitCanvas(canvas) {
  const stage = canvas.closest(".stage");
  if (!stage?.clientWidth || !canvas.parentElement) return;

  const frame = 2 * parseFloat(getComputedStyle(canvas.parentElement).paddingLeft);
  const tallest = canvas.id === "glass" ? 520 : 320;
  const room = Math.min((stage.clientWidth - frame) / canvas.width, tallest / canvas.height);
  const whole = Math.floor(room * devicePixelRatio) / devicePixelRatio;
  canvas.style.width = `${canvas.width * (whole || room)}px`;
  canvas.style.imageRendering = whole ? "" : "auto";
}

/** Makes `task` safe to call at any rate: one runs at a time, and the last call is never lost.
 * @param {() => Promise<void>} task @param {number} pauseMs */
function coalesced(task, pauseMs) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await task();
        await sleep(pauseMs);
      }
    } finally {
      running = false;
    }
  };
}

/** @param {number} ms */
function sleep(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

addEventListener("resize", () => document.querySelectorAll("canvas").forEach(fitCanvas));
