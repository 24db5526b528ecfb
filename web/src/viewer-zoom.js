// Zooms and pans the viewer's panes together.

const [slider, text, fitButton, actualButton] = ["zoom", "zoom-text", "fit", "actual"].map(
  (id) => /** @type {HTMLInputElement} */ (document.getElementById(id)),
);
const panes = [...document.querySelectorAll("div")].filter((div) => div.matches(".pane"));
const main = panes[1];
const WHEEL_PIXELS_TO_DOUBLE = 300;

/** @type {Map<Element, string>} Where a pane was sent. Its late echo must not pull the other back. */
const followed = new Map();
const placeOf = (/** @type {Element} */ pane) => `${pane.scrollLeft} ${pane.scrollTop}`;
let size = { width: 1, height: 1 };
let scale = 1;
let isFitted = true;

slider.addEventListener("input", () => zoom(2 ** slider.valueAsNumber));
actualButton.addEventListener("click", () => zoom(1));
fitButton.addEventListener("click", () => fit(size));
new ResizeObserver(() => isFitted && fit(size)).observe(main);
for (const pane of panes) {
  pane.addEventListener("scroll", () => {
    if (followed.get(pane) === placeOf(pane)) return void followed.delete(pane);
    for (const other of panes.filter((other) => placeOf(other) !== placeOf(pane))) {
      other.scrollTo(pane.scrollLeft, pane.scrollTop);
      followed.set(other, placeOf(other));
    }
  });
  pane.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { left, top } = pane.getBoundingClientRect();
    zoom(scale / 2 ** (event.deltaY / WHEEL_PIXELS_TO_DOUBLE), event.x - left, event.y - top);
  });
  pane.addEventListener("pointerdown", (down) => {
    if (down.pointerType !== "mouse" || down.button || down.target === pane) return;
    down.preventDefault();
    const [left, top] = [pane.scrollLeft + down.x, pane.scrollTop + down.y];
    pane.setPointerCapture(down.pointerId);
    pane.onpointermove = ({ x, y }) => pane.scrollTo(left - x, top - y);
  });
  pane.addEventListener("lostpointercapture", () => {
    pane.onpointermove = null;
  });
}

/** @param {{width: number, height: number}} newSize */
export function fit(newSize) {
  size = newSize;
  zoom(Math.min(1, (main.offsetWidth - 1) / size.width, (main.offsetHeight - 1) / size.height));
  isFitted = true;
}

/**
 * What is at this place in the pane stays there.
 * @param {number} wanted
 */
function zoom(wanted, x = main.clientWidth / 2, y = main.clientHeight / 2) {
  const picture = /** @type {HTMLElement} */ (main.firstElementChild);
  const across = (main.scrollLeft + x - picture.offsetLeft) / scale;
  const down = (main.scrollTop + y - picture.offsetTop) / scale;
  scale = Math.min(Math.max(wanted, 2 ** Number(slider.min)), 2 ** Number(slider.max));
  isFitted = false;
  slider.valueAsNumber = Math.log2(scale);
  text.value = `${Math.round(100 * scale)}%`;
  for (const pane of panes) {
    pane.style.setProperty("--width", `${size.width * scale}px`);
    pane.style.imageRendering = scale > 1 ? "pixelated" : "auto";
    pane.scrollTo(across * scale - x, down * scale - y);
  }
}
