// What is in the editor, as a command for the shell.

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

/** The same choice that the server makes, as the words of epctl that take such a file.
 * @param {string} text */
function drawingVerb(text) {
  return /\bpayload"?:/.test(text) || (/\btype"?:/.test(text) && !/\bop"?:/.test(text)) ? "drawcustom" : "draw";
}

/** A drawing that is a whole request in JSON.
 * @returns {Json | null} */
function writtenRequest() {
  try {
    const value = tab === "drawing" && JSON.parse(contentText());
    return value && !Array.isArray(value) && !value.payload ? value : null;
  } catch {
    return null;
  }
}

function epctlCommand() {
  const options = chosenOptions();
  const request = formRequest() ?? writtenRequest();
  if (request) return `printf %s ${quoted(JSON.stringify({ cmd: "show", ...request, ...options }))} | epctl raw -`;

  const flags = Object.entries(options).map(([name, value]) => {
    if (name === "red") return "--no-red";
    return ["invert", "urgent", "greys", "alert"].includes(name) ? `--${name}` : quoted(`--${name}=${value}`);
  });
  if (tab === "picture") return ["epctl show", quoted(picturePath()), ...flags].join(" ");
  const verb = tab === "layout" ? "layout" : drawingVerb(contentText());
  return [`printf %s ${quoted(contentText())} | epctl ${verb} -`, ...flags].join(" ");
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

byId("copy-curl").onclick = () => copy(curlCommand);
byId("copy-epctl").onclick = () => copy(epctlCommand);
