// The editors of the page, and the request that each makes.

const LAYOUT_SAMPLES = {
  "Dashboard": `column:
- weight: 2
  row:
  - card:
      title: Kitchen
      rows:
      - [Inside, 21.5°C]
      - [Humidity, 48%]
  - chart: [4, 7, 2, 9, 6]
    title: Rain
- markdown: |
    - [ ] Bins
    - [x] Milk
`,
  "Columns": `row:
  - text: 21.5°C
    title: Inside
  - text: 9.4°C
    title: Outside
`,
  "Forecast": `title: This week
row:
  - column: [text: Mon, icon: sunny, text: 14°]
  - column: [text: Tue, icon: rainy, text: 11°]
  - column: [text: Wed, icon: cloudy, text: 9°]
`,
  "Caption": `column:
  - qr: https://example.org
    weight: 4
  - text: Scan for the menu
`,
};

// What the field beside each kind of graph holds.
const GRAPH_HINTS = { bar: "Full at (100)", sparkline: "Readings: 4 7 2 9" };

let tab = "card";
let dither = "auto";
/** @type {{file: File, small: Blob} | null} */
let picture = null;

/** The options that differ from their defaults.
 * @returns {Record<string, string>} */
function chosenOptions() {
  /** @param {string} id @param {string} [usual] */
  const typed = (id, usual = "") => field(id).value.trim() !== usual && field(id).value.trim();
  /** @param {string} id */
  const ticked = (id) => field(id).checked && "true";
  const all = {
    ...Object.fromEntries(["layer", "page", "region", "ttl", "rotate"].map((id) => [id, typed(id)])),
    ...(tab !== "card" && { title: typed("title"), footer: typed("footer"), alert: ticked("alert") }),
    invert: ticked("invert"),
    urgent: ticked("urgent"),
    greys: ticked("greys"),
    refresh: field("fast").checked && "fast",
    mono: tab === "text" && ticked("mono"),
    ...(tab === "picture" && {
      fit: typed("fit", "contain"),
      kind: typed("kind", "auto"),
      dither: dither !== "auto" && dither,
      threshold: typed("threshold", "0.5"),
      red: !field("red").checked && "false",
    }),
  };
  return Object.fromEntries(Object.entries(all).flatMap(([key, value]) => (value ? [[key, value]] : [])));
}

/** @param {Element} row */
function rowOfForm(row) {
  const [label, value, icon, alert, figures] = row.querySelectorAll("input");
  const graph = row.querySelector("select")?.value;
  const given = figures.value.trim() || undefined;
  const sparkline = graph === "sparkline" ? given : undefined;
  if (!label.value && !value.value && !sparkline) return [];
  return [{
    label: label.value,
    // With none, a sparkline shows its last reading.
    value: sparkline ? value.value || undefined : value.value,
    icon: icon.value.trim() || undefined,
    alert: alert.checked || undefined,
    sparkline,
    ...(graph === "bar" && { bar: true, max: given }),
  }];
}

/** The request of the tabs whose content the page puts together itself.
 * @returns {Json | null} */
function formRequest() {
  if (tab === "card") {
    const [title, footer] = ["card-title", "card-footer"].map((id) => field(id).value || undefined);
    return { card: { title, rows: [...byId("rows").children].flatMap(rowOfForm), footer } };
  }
  if (tab === "text") {
    return { [["qr", "markdown"].find((id) => field(id).checked) ?? "text"]: field("text").value };
  }
  if (tab !== "table") return null;
  const [data, type] = [field("table").value, field("table-as").value];
  return type === "table" ? { table: data } : { chart: { data, type } };
}

/** The content of any tab but the picture's, as JSON or YAML. */
function contentText() {
  const request = formRequest();
  return request ? JSON.stringify(request) : field(tab).value.trim();
}

/** @returns {BodyInit} */
function contentBody() {
  if (tab !== "picture") return contentText();
  if (!picture) throw new Error("Choose a picture first.");
  return field("fit").value === "none" ? picture.file : picture.small;
}

/** The server would show a layout or a drawing that it does not recognise as text.
 * @param {string} route @param {Record<string, string>} options */
function withQuery(route, options) {
  const written = tab === "layout" || tab === "drawing";
  const query = new URLSearchParams({ ...(written && { as: "yaml" }), ...options }).toString();
  return query ? `${route}?${query}` : route;
}

function addRow(label = "", value = "", icon = "", alert = false) {
  const remove = make("button", { type: "button", class: "small", "aria-label": "Remove this row" }, "×");
  const graph = make("select", { "aria-label": "Graph" },
    make("option", { value: "" }, "No graph"),
    ...Object.keys(GRAPH_HINTS).map((name) => make("option", { value: name }, capitalised(name))));
  const figures = make("input", { class: "figures", "aria-label": "Figures of the graph", hidden: "" });
  const row = make("div", { class: "row", role: "group", "aria-label": "Row" },
    make("input", { "aria-label": "Label", placeholder: "Label", value: label }),
    make("input", { "aria-label": "Value", placeholder: "Value", value }),
    make("input", { "aria-label": "Icon", value: icon, placeholder: "Icon", autocapitalize: "off", spellcheck: "false" }),
    graph,
    make("label", { class: "check" },
      make("input", { "aria-label": "Alert", type: "checkbox", ...(alert && { checked: "" }) }),
      make("span", {}, "Alert")),
    remove,
    figures);
  graph.onchange = () => {
    figures.hidden = !graph.value;
    figures.value = "";
    figures.placeholder = /** @type {Json} */ (GRAPH_HINTS)[graph.value] ?? "";
    edited();
  };
  remove.onclick = () => {
    row.remove();
    byId("add-row").focus();
    edited();
  };
  byId("rows").append(row);
  return row;
}

/** @param {Json} panel */
function sampleDrawing({ width, height, colors }) {
  const [x, y] = [Math.round(width / 2), Math.round(height * 0.42)];
  const side = Math.min(width, height);
  const stroke = Math.max(Math.round(side / 50), 2);
  const sun = colors.includes("red") ? [1, 0, 0] : colors.includes("yellow") ? [1, 1, 0] : [0, 0, 0];
  const commands = [
    ["set_source_rgb", ...sun],
    ["arc", x, y, Math.round(side * 0.22), 3.1416, 0],
    ["fill"],
    ["set_source_rgb", 0, 0, 0],
    ["set_line_width", stroke],
    ...[0.8, 0.5, 0.25].flatMap((share, index) => [
      ["move_to", Math.round(x - x * share), y + Math.round(stroke * (1.5 + 2.5 * index))],
      ["rel_line_to", Math.round(width * share), 0],
    ]),
    ["stroke"],
    ["set_font_size", Math.round(width / 9)],
    ["move_to", Math.round(width * 0.11), Math.round(height * 0.85)],
    ["show_text", "Sunrise 06:42"],
  ];
  return `[\n${commands.map((command) => `  ${JSON.stringify(command).replaceAll(",", ", ")}`).join(",\n")}\n]`;
}

/** Enter keeps the indentation, which YAML lives by, and deepens it after a key with no value.
 * @param {KeyboardEvent} event */
function indentNewLine(event) {
  if (event.key !== "Enter" || event.ctrlKey || event.metaKey || event.isComposing) return;
  const area = /** @type {HTMLTextAreaElement} */ (event.target);
  const line = area.value.slice(0, area.selectionStart).split("\n").pop() ?? "";
  const depth = /:( \|)?$/.test(line) ? line.search(/[^ -]/) + 2 : line.search(/[^ ]|$/);
  // Unlike setting the value, this can be undone.
  if (document.execCommand("insertText", false, `\n${" ".repeat(depth)}`)) event.preventDefault();
}

for (const [name, text] of Object.entries(LAYOUT_SAMPLES)) {
  const button = make("button", { type: "button", class: "small" }, name);
  button.onclick = () => {
    const own = field("layout").value.trim() && !Object.values(LAYOUT_SAMPLES).includes(field("layout").value);
    if (own && !confirm("Replace your layout with this example?")) return;
    field("layout").value = text;
    edited();
  };
  byId("samples").append(button);
}
field("layout").value = LAYOUT_SAMPLES.Dashboard;
byId("layout").onkeydown = byId("drawing").onkeydown = indentNewLine;
byId("add-row").onclick = () => addRow().querySelector("input")?.focus();

addRow("Inside", "21.5°C", "thermometer");
addRow("Humidity", "48%", "water-percent");
addRow("Door", "open", "door-open", true);
