// The editing half of the page: four editors, their preview, and sending or copying the result.

const TABS = ["card", "text", "picture", "drawing"];
const DITHERS = ["auto", "none", "floyd-steinberg", "atkinson", "ordered", "blue-noise"];
// A larger picture is scaled down here, since each dither costs an upload and a decode.
const SHRINK_ABOVE_BYTES = 1 << 20;

let tab = "card";
let dither = "auto";
/** @type {{file: File, small: Blob} | null} */
let picture = null;
/** Counts the edits, so that a preview can tell when it is out of date. */
let edits = 0;

/** The options that differ from their defaults.
 * @returns {Record<string, string>} */
function chosenOptions() {
  const all = {
    layer: field("layer").value.trim(),
    region: field("region").value.trim(),
    ttl: field("ttl").value.trim(),
    rotate: field("rotate").value,
    invert: field("invert").checked && "true",
    urgent: field("urgent").checked && "true",
    mono: tab === "text" && field("mono").checked && !field("qr").checked && "true",
    ...(tab === "picture" && {
      fit: field("fit").value !== "contain" && field("fit").value,
      dither: dither !== "auto" && dither,
      threshold: field("threshold").value !== "0.5" && field("threshold").value,
      red: !field("red").checked && "false",
    }),
  };
  return Object.fromEntries(Object.entries(all).flatMap(([key, value]) => (value ? [[key, value]] : [])));
}

/** @param {string} route @param {Record<string, string>} options */
function withQuery(route, options) {
  const query = new URLSearchParams(options).toString();
  return query ? `${route}?${query}` : route;
}

function cardOfForm() {
  const rows = [...byId("rows").children].flatMap((row) => {
    const [label, value, icon, alert] = row.querySelectorAll("input");
    return label.value || value.value ? [{
      label: label.value,
      value: value.value,
      icon: icon.value.trim() || undefined,
      alert: alert.checked || undefined,
    }] : [];
  });
  return { title: field("card-title").value || undefined, rows, footer: field("card-footer").value || undefined };
}

/** The content of any tab but the picture's, as JSON text. */
function contentText() {
  if (tab === "card") return JSON.stringify({ card: cardOfForm() });
  if (tab === "text") return JSON.stringify({ [field("qr").checked ? "qr" : "text"]: field("text").value });
  // The server would show anything that does not look like JSON as text.
  const text = field("drawing").value.trim();
  try {
    JSON.parse(text);
  } catch (error) {
    throw new Error(`This is not valid JSON. ${messageOf(error)}`);
  }
  return text;
}

/** @returns {BodyInit} */
function contentBody() {
  if (tab !== "picture") return contentText();
  if (!picture) throw new Error("Choose a picture first.");
  return field("fit").value === "none" ? picture.file : picture.small;
}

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

const preview = coalesced(async () => {
  const started = edits;
  const canvases = tab === "picture" ? DITHERS.map((name) => `dither-${name}`) : ["preview"];
  if (!current || (tab === "picture" && !picture)) {
    showProblems([], "");
    return;
  }
  try {
    for (const [index, id] of canvases.entries()) {
      const options = chosenOptions();
      if (id !== "preview") options.dither = DITHERS[index];
      const { png, warnings } = await fetchPreview(options);
      await paint(canvasOf(id), png);
      showProblems(warnings, "warn");
      if (edits !== started) return;
    }
  } catch (error) {
    if (edits !== started) return;
    for (const id of canvases) canvasOf(id).classList.add("outdated");
    showProblems([messageOf(error)], "bad");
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
  byId("preview-side").hidden = name === "picture";
  byId("workbench").classList.toggle("wide", name === "picture");
  byId("dithers").hidden = name !== "picture" || !picture;
  document.querySelectorAll("canvas").forEach(fitCanvas);
  edited();
}

function addRow(label = "", value = "", icon = "", alert = false) {
  const remove = make("button", { type: "button", class: "small", "aria-label": "Remove this row" }, "×");
  const row = make("div", { class: "row", role: "group", "aria-label": "Row" },
    make("input", { "aria-label": "Label", placeholder: "Label", value: label }),
    make("input", { "aria-label": "Value", placeholder: "Value", value }),
    make("input", { "aria-label": "Icon", value: icon, placeholder: "Icon", autocapitalize: "off", spellcheck: "false" }),
    make("label", { class: "check" },
      make("input", { "aria-label": "Alert", type: "checkbox", ...(alert && { checked: "" }) }),
      make("span", {}, "Alert")),
    remove);
  remove.onclick = () => {
    row.remove();
    byId("add-row").focus();
    edited();
  };
  byId("rows").append(row);
  return row;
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

/** One word of a POSIX shell.
 * @param {string} text */
function quoted(text) {
  return /^[\w./:,=@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** With a folder, so that a file called "-" or "--wait" is still a file. */
function picturePath() {
  if (!picture) throw new Error("Choose a picture first.");
  return `./${picture.file.name}`;
}

function curlCommand() {
  const url = new URL(withQuery("show", chosenOptions()), location.href).href;
  const body = tab === "picture" ? `@${picturePath()}` : contentText();
  const header = token ? ' -H "Authorization: Bearer $EPAPER_TOKEN"' : "";
  return `curl${header}${url.includes("[") ? " -g" : ""} --data-binary ${quoted(body)} ${quoted(url)}`;
}

/** The same choice that the server makes for a body.
 * @param {Json} value @returns {Json} */
function asRequest(value) {
  if (Array.isArray(value)) return value[0]?.type && !value[0].op ? { drawcustom: value } : { draw: value };
  return value.payload ? { drawcustom: value } : value;
}

function epctlCommand() {
  const options = chosenOptions();
  if (tab !== "picture") {
    const request = JSON.stringify({ cmd: "show", ...asRequest(JSON.parse(contentText())), ...options });
    return `printf %s ${quoted(request)} | epctl raw -`;
  }
  const flags = Object.entries(options).map(([name, value]) => {
    if (name === "red") return "--no-red";
    return name === "invert" || name === "urgent" ? `--${name}` : quoted(`--${name}=${value}`);
  });
  return ["epctl show", quoted(picturePath()), ...flags].join(" ");
}

/** @param {() => string} command */
async function copy(command) {
  try {
    byId("command").textContent = command();
  } catch (error) {
    say("result", messageOf(error), "bad");
    return;
  }
  byId("command").hidden = false;
  getSelection()?.selectAllChildren(byId("command"));
  // Over plain HTTP from another machine there is no navigator.clipboard.
  const copied = navigator.clipboard
    ? await navigator.clipboard.writeText(byId("command").textContent ?? "").then(() => true, () => false)
    : document.execCommand("copy");
  const note = token && command === curlCommand ? " Set EPAPER_TOKEN in your shell first." : "";
  say("result", (copied ? "Copied." : "Copy the selected command.") + note, "quiet");
}

/** @param {Json} panel */
function sampleDrawing({ width, height, colors }) {
  const [x, y] = [Math.round(width / 2), Math.round(height * 0.42)];
  const radius = Math.round(Math.min(width, height) * 0.22);
  const commands = [
    ["set_source_rgb", colors.includes("red") ? 1 : 0, 0, 0],
    ["arc", x, y, radius, 3.1416, 0],
    ["fill"],
    ["set_source_rgb", 0, 0, 0],
    ["set_line_width", 4],
    ...[0.8, 0.5, 0.25].flatMap((share, index) => [
      ["move_to", Math.round(x - x * share), y + 6 + 10 * index],
      ["rel_line_to", Math.round(width * share), 0],
    ]),
    ["stroke"],
    ["set_font_size", Math.round(width / 9)],
    ["move_to", Math.round(width * 0.11), Math.round(height * 0.85)],
    ["show_text", "Sunrise 06:42"],
  ];
  return `[\n${commands.map((command) => `  ${JSON.stringify(command).replaceAll(",", ", ")}`).join(",\n")}\n]`;
}

/** @param {Json} panel */
function adaptToPanel(panel) {
  byId("red-label").hidden = !panel.colors.includes("red");
  field("drawing").value ||= sampleDrawing(panel);
  for (const canvas of document.querySelectorAll("canvas")) {
    canvas.width = panel.width;
    canvas.height = panel.height;
    fitCanvas(canvas);
  }
  snapshotDue = true;
  edited();
}

for (const name of DITHERS) {
  const radio = make("input", { type: "radio", name: "dither", value: name, ...(name === dither && { checked: "" }) });
  // All six are drawn already.
  radio.oninput = (event) => {
    event.stopPropagation();
    dither = name;
    byId("command").hidden = true;
  };
  byId("dithers").lastElementChild?.append(make("label", {},
    make("span", { class: "stage" }, make("span", {}, make("canvas", { id: `dither-${name}`, "aria-hidden": "true" }))),
    make("span", { class: "check" }, radio, name)));
}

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
byId("add-row").onclick = () => addRow().querySelector("input")?.focus();
byId("copy-curl").onclick = () => copy(curlCommand);
byId("copy-epctl").onclick = () => copy(epctlCommand);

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

addRow("Inside", "21.5°C", "thermometer");
addRow("Humidity", "48%", "water-percent");
addRow("Door", "open", "door-open", true);
selectTab(tab);
