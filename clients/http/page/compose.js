// The editing half of the page: its tabs, the preview, and sending the result.

const TABS = ["card", "text", "table", "layout", "picture", "drawing"];
const DITHERS = ["auto", "none", "floyd-steinberg", "atkinson", "ordered", "blue-noise"];
// A larger picture is scaled down here, since each dither costs an upload and a decode.
const SHRINK_ABOVE_BYTES = 1 << 20;
// On a panel with more pixels, six dithers take long, and are drawn only when asked for.
const COMPARE_UP_TO_PIXELS = 400 * 300;

/** Counts the edits, so that a preview can tell when it is out of date. */
let edits = 0;

/** @param {string[]} messages @param {string} kind */
function showProblems(messages, kind) {
  byId("problems").replaceChildren(...messages.map((text) => make("li", { class: kind }, text)));
}

/** @param {Record<string, string>} options */
async function fetchPreview(options) {
  const reply = await post(withQuery("preview", options), contentBody());
  const png = new Blob([Uint8Array.from(atob(reply.png), (character) => character.charCodeAt(0))]);
  return { png, warnings: reply.warnings ?? [] };
}

/** The chosen dither comes first, and serves its place in the comparison too.
 * @returns {[string, string[]][]} a dither, and the canvases that show it */
function previewsWanted() {
  if (tab !== "picture" || !byId("dithers").hasAttribute("open")) return [[dither, ["preview"]]];
  const others = DITHERS.filter((name) => name !== dither);
  return [dither, ...others].map((name) => [name, [`dither-${name}`, ...(name === dither ? ["preview"] : [])]]);
}

const preview = coalesced(async () => {
  const started = edits;
  const wanted = previewsWanted();
  if (!current || (tab === "picture" && !picture)) {
    canvasOf("preview").classList.add("outdated");
    showProblems([], "");
    return;
  }
  const slow = setTimeout(() => say("preview-state", "Drawing…", "quiet"), 700);
  try {
    for (const [name, canvases] of wanted) {
      const { png, warnings } = await fetchPreview({ ...chosenOptions(), ...(tab === "picture" && { dither: name }) });
      for (const id of canvases) await paint(canvasOf(id), png);
      if (name === dither) showProblems(warnings, "warn");
      if (edits !== started) return;
    }
  } catch (error) {
    if (edits !== started) return;
    for (const id of wanted.flatMap(([, canvases]) => canvases)) canvasOf(id).classList.add("outdated");
    showProblems([messageOf(error)], "bad");
  } finally {
    clearTimeout(slow);
    say("preview-state", "");
  }
}, 150);

function edited() {
  edits++;
  byId("command").hidden = true;
  say("result", "");
  preview();
}

/** @param {string} name */
function selectTab(name) {
  tab = name;
  for (const each of TABS) {
    byId(`tab-${each}`).setAttribute("aria-selected", String(each === name));
    byId(`tab-${each}`).tabIndex = each === name ? 0 : -1;
    byId(`pane-${each}`).hidden = each !== name;
  }
  byId("frame").hidden = name === "card";
  byId("dithers").hidden = name !== "picture" || !picture;
  edited();
}

/** A PNG with about three times the panel's pixels each way, or else the file as it is.
 * @param {File} file @returns {Promise<Blob>} */
async function shrunk(file) {
  const bitmap = file.size > SHRINK_ABOVE_BYTES && await createImageBitmap(file).catch(() => null);
  if (!bitmap || !current) return file;

  const side = Math.max(current.panel.width, current.panel.height);
  const scale = 3 * side / Math.min(bitmap.width, bitmap.height);
  if (scale >= 1) return file;
  const canvas = make("canvas", { width: `${Math.round(bitmap.width * scale)}`, height: `${Math.round(bitmap.height * scale)}` });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.imageSmoothingQuality = "high";
  context.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob && blob.size < file.size ? blob : file)));
}

/** @param {File | undefined} file */
async function takePicture(file) {
  if (!file || !current) return;
  picture = { file, small: await shrunk(file) };
  say("file-name", file.name);
  for (const name of DITHERS) canvasOf(`dither-${name}`).classList.add("outdated");
  selectTab("picture");
}

/** @param {Json} panel */
function adaptToPanel(panel) {
  const colors = panel.colors.slice(2);
  byId("red-label").hidden = colors.length === 0;
  say("red-name", colors.length > 1 ? "Use the colours" : `Use the ${colors[0]} ink`);
  for (const [id, waveform] of [["greys", "grey"], ["fast", "fast"]]) {
    byId(`${id}-label`).hidden = !panel.waveforms.includes(waveform);
    field(id).checked &&= !byId(`${id}-label`).hidden;
  }
  byId("dithers").toggleAttribute("open", panel.width * panel.height <= COMPARE_UP_TO_PIXELS);
  field("drawing").value ||= sampleDrawing(panel);
  fitPanels();
  snapshotDue = true;
  edited();
}

for (const name of DITHERS) {
  const radio = make("input", { type: "radio", name: "dither", value: name, ...(name === dither && { checked: "" }) });
  radio.oninput = () => {
    dither = name;
  };
  byId("dithers").lastElementChild?.append(make("label", {},
    make("canvas", { id: `dither-${name}`, "aria-hidden": "true" }),
    make("span", { class: "check" }, radio, name)));
}
byId("dithers").ontoggle = () => tab === "picture" && edited();

for (const name of TABS) byId(`tab-${name}`).onclick = () => selectTab(name);
byId("tabs").onkeydown = (event) => {
  const at = TABS.indexOf(tab);
  const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  selectTab(TABS[(to + TABS.length) % TABS.length]);
  byId(`tab-${tab}`).focus();
};

byId("compose").oninput = edited;
byId("compose").onsubmit = (event) => {
  event.preventDefault();
  try {
    postJob("result", withQuery("show", chosenOptions()), contentBody());
  } catch (error) {
    say("result", messageOf(error), "bad");
  }
};
// Enter alone, at the end of a field, should not cost the panel a refresh.
byId("compose").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  const send = event.ctrlKey || event.metaKey;
  if (send || (event.target instanceof HTMLInputElement && event.target.type !== "file")) event.preventDefault();
  if (send) byId("send").click();
};

field("file").onchange = () => takePicture(field("file").files?.[0]);
document.onpaste = (event) => takePicture(event.clipboardData?.files[0]);
document.ondragover = (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  document.body.classList.remove("dragging");
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  takePicture(event.dataTransfer.files[0]);
};

selectTab(tab);
