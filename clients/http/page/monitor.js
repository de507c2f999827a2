// The live half of the page: the glass, the state, the lists, and the token.

// The server writes at least every 20 s.
const SILENCE_MS = 50000;

/** @type {Blob | null} */
let snapshot = null;
let snapshotDue = true;
let statusAt = 0;
/** @type {AbortController | null} The event stream that is open. */
let listening = null;

/** Seconds since the status was read, which its times count from. */
function elapsed() {
  return (performance.now() - statusAt) / 1000;
}

/** @param {[string, string][]} notices class and text */
function showNotices(notices) {
  if (byId("notices").textContent === notices.map(([, text]) => text).join("")) return;
  byId("notices").replaceChildren(
    ...notices.map(([kind, text]) => make("p", { class: `notice ${kind}` }, text)),
  );
}

/** @param {string} message */
function showAway(message) {
  say("power", "Offline", "pill bad");
  showNotices([["bad", `${message.replace(/\.?$/, ".")} This page reconnects by itself.`]]);
  snapshotDue = true;
}

/** @param {Json} status */
function showFacts({ wear, counters, energy, temperature, ...status }) {
  const years = wear.years_left;
  const life = years == null ? `of ${number(wear.rated)} rated refreshes`
    : years > 50 ? "over 50 years left" : `${number(years, 1)} years left at this rate`;
  const next = status.next_refresh_in;
  const facts = [
    ["Wear", wear.percent > 0 && wear.percent < 0.01 ? "< 0.01 %" : `${number(wear.percent, 2)} %`, life],
    ["Refreshes", number(counters.full + counters.partial),
      `${number(counters.full)} full, ${number(counters.partial)} partial`],
    ["Refreshes spared", number(counters.skipped + counters.superseded),
      `${number(counters.skipped)} unchanged, ${number(counters.superseded)} merged`],
    ["Next refresh", next == null ? "None due" : next - elapsed() < 1 ? "Now" : `in ${duration(next - elapsed())}`,
      next == null ? "" : status.next_refresh_reason],
    ["Temperature", temperature == null ? "Unknown" : `${number(temperature, 1)} °C`,
      temperature == null ? "no reading" : `source: ${status.temperature_source}`],
    ["Charge used", `${number(energy.charge_mah, 3)} mAh`,
      `${number(counters.faults)} ${counters.faults === 1 ? "fault" : "faults"} so far`],
  ];
  byId("facts").replaceChildren(...facts.map(([name, value, note]) =>
    make("div", {}, make("dt", {}, name), make("dd", {}, value, make("small", {}, note ?? ""))),
  ));
}

/** Refreshes in a row for one reason take one line, with the figures of the newest.
 * @param {Json[]} recent */
function runsOf(recent) {
  /** @type {Json[]} */
  const runs = [];
  for (const entry of recent) {
    const last = runs[runs.length - 1];
    if (last?.reason === entry.reason && last.waveform === entry.waveform) last.count++;
    else runs.push({ ...entry, count: 1 });
  }
  return runs;
}

/** @param {Json} entry */
function recentItem(entry) {
  const more = entry.count > 1 ? ` (${entry.count} times)` : "";
  const when = `${ago(entry.age + elapsed())} · ${number(entry.changed_pixels)} pixels changed`;
  return make("li", {},
    make("span", { class: entry.refresh === "full" ? "tag full" : "tag" }, entry.waveform),
    make("div", {}, capitalised(entry.reason) + more, make("small", {}, when)));
}

/** @param {string} path @param {string} [body] */
async function act(path, body) {
  await postJob("action-result", path, body);
  await sleep(6000);
  if (byId("action-result").className === "good") say("action-result", "");
}

/** @param {Json} layer */
function layerItem(layer) {
  const [x, y, width, height] = layer.region;
  const notes = [`${width}×${height} at ${x},${y}`, ago(layer.age + elapsed())];
  if (layer.page) notes.push(`on the page ${layer.page}`);
  if (layer.owner?.client) notes.push(`from ${layer.owner.client}`);
  if (layer.expires_in != null) notes.push(`goes in ${duration(layer.expires_in - elapsed())}`);

  const remove = make("button", {
    type: "button", class: "small", "aria-label": `Remove the layer ${layer.name}`,
  }, "Remove");
  remove.onclick = () => {
    byId("layers-title").focus();
    act("clear", JSON.stringify({ layer: layer.name }));
  };
  const stale = layer.stale ? make("span", { class: "warn" }, " (overdue)") : "";
  return make("li", {}, make("div", {}, layer.name, stale, make("small", {}, notes.join(" · "))), remove);
}

/** Keeps the focus on the button that had it.
 * @param {string} id @param {HTMLElement[]} items @param {string} ifEmpty */
function showList(id, items, ifEmpty) {
  const list = byId(id);
  const focused = list.contains(document.activeElement)
    && document.activeElement?.getAttribute("aria-label");
  list.replaceChildren(...(items.length ? items : [make("li", { class: "quiet" }, ifEmpty)]));
  for (const button of list.querySelectorAll("button")) {
    if (button.getAttribute("aria-label") === focused) button.focus({ preventScroll: true });
  }
}

/** @param {Json} status */
function activityOf({ refreshing, pending, last_refresh: last }) {
  if (refreshing) return `${capitalised(refreshing.waveform)} refresh under way`;
  if (pending) {
    const due = pending.eta == null ? "" : `, due in ${duration(pending.eta - elapsed())}`;
    return `A picture is waiting${due}: ${pending.reason}`;
  }
  return last ? `Refreshed ${ago(last.age + elapsed())}` : "Not refreshed yet";
}

/** All that changes with the clock alone. */
function showTimes() {
  if (!current || document.hidden) return;
  say("activity", activityOf(current), current.pending && !current.refreshing ? "warn" : "quiet");
  showFacts(current);
  showList("recent", runsOf(current.recent).map(recentItem), "None since the daemon started.");
  showList("layers", current.layers.map(layerItem), "None: the panel is blank.");
}

/** @param {Json | null} pages */
function showPages(pages) {
  const names = /** @type {string[]} */ (pages?.names ?? []);
  const list = byId("pages");
  list.hidden = names.length === 0;
  if (list.dataset.names !== JSON.stringify(names)) {
    list.dataset.names = JSON.stringify(names);
    list.replaceChildren(...names.map((name) => {
      const button = make("button", { type: "button", class: "small" }, name);
      button.onclick = () => act("page", JSON.stringify({ page: name }));
      return button;
    }));
  }
  for (const button of list.children) button.setAttribute("aria-pressed", String(button.textContent === pages?.current));
}

/** @param {Json | null} refreshing */
function showProgress(refreshing) {
  const bar = /** @type {HTMLElement} */ (byId("progress").firstElementChild);
  bar.getAnimations().forEach((animation) => animation.cancel());
  if (!refreshing?.expected || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  const animation = bar.animate({ transform: ["scaleX(0)", "scaleX(1)"] },
    { duration: refreshing.expected * 1000, fill: "forwards" });
  animation.currentTime = refreshing.elapsed * 1000;
}

/** @param {Json} status */
function showStatus(status) {
  const { panel, fault, power } = status;
  const title = panel.title || panel.model;
  document.title = `${title} · epaperd`;
  say("model", `${title} · ${panel.width}×${panel.height}${panel.simulated ? " · simulated" : ""}`);
  say("power", capitalised(power), `pill ${fault ? "bad" : power === "asleep" ? "good" : "warn"}`);

  /** @type {[string, string][]} */
  const notices = status.warnings.map((/** @type {string} */ text) => ["warn", capitalised(text)]);
  showNotices(fault ? [["bad", `Panel fault: ${fault.message}`], ...notices] : notices);
  showProgress(status.refreshing);
  showPages(status.pages);
  showTimes();
}

/** What a preview depends on, since it shows the other layers too.
 * @param {Json | null} status */
function layout(status) {
  return JSON.stringify([status?.pages?.current,
    status?.layers.map((/** @type {Json} */ layer) => [layer.name, layer.region, layer.z, layer.page])]);
}

const update = coalesced(async () => {
  try {
    const status = await (await api("status")).json();
    const panelChanged = JSON.stringify(status.panel) !== JSON.stringify(current?.panel);
    const layersChanged = layout(status) !== layout(current);
    current = status;
    statusAt = performance.now();
    byId("main").hidden = false;
    showStatus(status);
    if (panelChanged) adaptToPanel(status.panel);
    else if (layersChanged) preview();
    if (snapshotDue) {
      snapshotDue = false;
      snapshot = await (await api("snapshot.png")).blob();
      await paint(canvasOf("glass"), snapshot);
    }
  } catch (error) {
    if (!(error instanceof Unauthorised)) showAway(messageOf(error));
  }
}, 200);

/** Reads events until the stream ends. EventSource cannot send a token.
 * @param {AbortController} controller */
async function readEvents(controller) {
  const response = await api("events", { signal: controller.signal });
  const reader = /** @type {ReadableStream<Uint8Array>} */ (response.body).getReader();
  const decoder = new TextDecoder();
  let text = "";

  byId("login").hidden = true;
  for (;;) {
    const watchdog = setTimeout(() => reader.cancel(), SILENCE_MS);
    const { value, done } = await reader.read().finally(() => clearTimeout(watchdog));
    if (done) return;
    const lines = (text + decoder.decode(value, { stream: true })).split("\n");
    text = lines.pop() ?? "";
    for (const line of lines.filter((each) => each.startsWith("data: "))) {
      const { event } = JSON.parse(line.slice(6));
      if (event === "shown" || event === "connected") snapshotDue = true;
      update();
    }
  }
}

/** @param {string} message */
function askForToken(message) {
  storeToken("", false);
  byId("main").hidden = true;
  byId("login").hidden = false;
  showNotices([]);
  say("power", "Locked", "pill quiet");
  say("login-error", message, "bad");
  field("token").focus();
  field("token").select();
}

/** A hidden tab lets go of its stream: a browser has only six connections to a server. */
async function listen() {
  listening?.abort();
  if (document.hidden) return;

  const controller = (listening = new AbortController());
  while (!controller.signal.aborted) {
    try {
      await readEvents(controller);
    } catch (error) {
      if (error instanceof Unauthorised) {
        askForToken(token ? "That token is wrong." : "");
        return;
      }
      if (!controller.signal.aborted) showAway(messageOf(error));
    }
    await sleep(2000);
  }
}

/** @param {string} value @param {boolean} forGood */
function storeToken(value, forGood) {
  // fetch() throws for a header that is not Latin-1, and such a token is wrong anyway.
  token = value.trim().replace(/[^ -~]/g, "?");
  try {
    localStorage.removeItem(TOKEN_KEY);
    (forGood ? localStorage : sessionStorage).setItem(TOKEN_KEY, token);
  } catch {
    // With storage blocked, the token lasts until the page is closed.
  }
}

function storedToken() {
  try {
    return localStorage.getItem(TOKEN_KEY) ?? sessionStorage.getItem(TOKEN_KEY) ?? "";
  } catch {
    return "";
  }
}

byId("login").onsubmit = (event) => {
  event.preventDefault();
  storeToken(field("token").value, field("remember").checked);
  listen();
};
byId("refresh").onclick = () => act("refresh");
byId("clear").onclick = () => {
  if (confirm("Remove every layer and leave the panel blank?")) act("clear");
};
byId("save").onclick = () => {
  if (!snapshot) return;
  const link = make("a", { href: URL.createObjectURL(snapshot), download: "epaperd.png" });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
};

token = storedToken();
document.addEventListener("visibilitychange", listen);
setInterval(() => (snapshotDue && byId("login").hidden && !document.hidden ? update() : showTimes()), 5000);
listen();
