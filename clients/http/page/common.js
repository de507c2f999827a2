// The page is this file and the others in jsconfig.json, joined in that order.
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
      say(id, `Shown with a ${reply.waveform ?? reply.refresh} refresh: ${reply.reason}.`, "good");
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
