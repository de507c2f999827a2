// The panel's pictures on the screen: in the colours of its inks, and at a size that does them justice.

/** @type {WeakMap<HTMLCanvasElement, ImageData>} What each canvas shows, with every pixel. */
const pictures = new WeakMap();
/** Pixels of the screen for each of the glass and the preview. */
let zoom = 1;

/** Draws the daemon's PNG, which has pure colours, in the colours of the real inks.
 * @param {HTMLCanvasElement} canvas @param {Blob} png */
async function paint(canvas, png) {
  const bitmap = await createImageBitmap(png);
  /** @param {string} hex */
  const pixelOf = (hex) =>
    new Uint32Array(Uint8Array.of(...[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)), 255).buffer)[0];
  /** @type {Map<number, number>} */
  const inks = new Map(current?.panel.palette.map((/** @type {Json} */ ink) => [pixelOf(ink.pure), pixelOf(ink.real)]));

  const { width, height } = bitmap;
  const context = /** @type {CanvasRenderingContext2D} */ (
    make("canvas", { width: `${width}`, height: `${height}` }).getContext("2d", { willReadFrequently: true })
  );
  context.drawImage(bitmap, 0, 0);
  const image = context.getImageData(0, 0, width, height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let at = 0; at < pixels.length; at++) pixels[at] = inks.get(pixels[at]) ?? pixels[at];
  pictures.set(canvas, image);
  put(canvas, canvas.closest(".stage") ? reduced(image) : image);
  canvas.classList.remove("outdated");
}

/** @param {HTMLCanvasElement} canvas @param {ImageData} image */
function put(canvas, image) {
  canvas.width = image.width;
  canvas.height = image.height;
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

/** A browser scales down by skipping pixels, which loses thin lines and makes patterns of a dither.
 * This shares the light of each pixel among the four nearest of the screen's.
 * @param {ImageData} image */
function reduced(image) {
  if (zoom >= 1) return image;
  const { data } = image;
  const [width, height] = [image.width, image.height].map((side) => Math.max(Math.round(side * zoom), 1));
  const sums = new Float32Array(width * height * 4);
  /** @param {number} from @param {number} x @param {number} y @param {number} share */
  const add = (from, x, y, share) => {
    if (x < 0 || y < 0 || x >= width || y >= height) return;
    const to = 4 * (y * width + x);
    for (let channel = 0; channel < 3; channel++) sums[to + channel] += data[from + channel] ** 2 * share;
    sums[to + 3] += share;
  };
  for (let row = 0, from = 0; row < image.height; row++) {
    const y = (row + 0.5) * height / image.height - 0.5;
    const top = Math.floor(y);
    for (let column = 0; column < image.width; column++, from += 4) {
      const x = (column + 0.5) * width / image.width - 0.5;
      const left = Math.floor(x);
      add(from, left, top, (left + 1 - x) * (top + 1 - y));
      add(from, left + 1, top, (x - left) * (top + 1 - y));
      add(from, left, top + 1, (left + 1 - x) * (y - top));
      add(from, left + 1, top + 1, (x - left) * (y - top));
    }
  }
  const result = new ImageData(width, height);
  for (let at = 0; at < sums.length; at++) result.data[at] = at % 4 === 3 ? 255 : Math.sqrt(sums[at] / sums[at | 3]);
  return result;
}

/** Gives the glass and the preview one size, which leaves room for an editor under the preview. Where
 * it can, it gives each pixel a whole number of the screen's, as any other scale makes a dither shimmer. */
function fitPanels() {
  const canvases = [canvasOf("glass"), canvasOf("preview")];
  const { width, height } = current?.panel ?? canvases[0];
  const frame = 2 * parseFloat(getComputedStyle(/** @type {Element} */ (canvases[0].parentElement)).paddingLeft);
  const widest = Math.min(...[...document.querySelectorAll(".stage")].map((stage) => stage.clientWidth)) - frame;
  if (widest <= 0) return;

  // What a phone's keyboard leaves, whatever the pinch zoom.
  const visible = visualViewport ? visualViewport.height * visualViewport.scale : innerHeight;
  const room = Math.min(widest / width, visible * (innerWidth < 900 ? 0.41 : 0.52) / height);
  const before = zoom;
  zoom = Math.floor(room * devicePixelRatio) || room * devicePixelRatio;
  for (const canvas of canvases) {
    const image = pictures.get(canvas);
    canvas.style.width = `${Math.round(width * zoom) / devicePixelRatio}px`;
    canvas.style.height = `${Math.round(height * zoom) / devicePixelRatio}px`;
    if (image && zoom !== before) put(canvas, reduced(image));
  }
  // So that a field that gets the focus is not scrolled under the preview.
  document.documentElement.style.scrollPaddingTop = `${byId("preview-side").offsetHeight + 8}px`;
}

/** Shows a copy of the canvas with every pixel, until the next click or Escape.
 * @param {HTMLCanvasElement} canvas */
function enlarge(canvas) {
  const image = pictures.get(canvas);
  if (!image) return;
  const room = Math.min(innerWidth / image.width, innerHeight / image.height) * 0.9;
  put(canvasOf("enlarged"), image);
  byId("enlarged").style.width = `${image.width * Math.max(Math.floor(room * devicePixelRatio), 1) / devicePixelRatio}px`;
  /** @type {HTMLDialogElement} */ (byId("zoom")).showModal();
}

addEventListener("resize", fitPanels);
visualViewport?.addEventListener("resize", fitPanels);
for (const id of ["glass", "preview"]) byId(`enlarge-${id}`).onclick = () => enlarge(canvasOf(id));
byId("zoom").onclick = () => /** @type {HTMLDialogElement} */ (byId("zoom")).close();
