// Uses a report's page as a reader would, and tells the frame around it what happened.
const errors = [];
addEventListener("error", (event) => errors.push(event.message ?? "a resource failed"), true);
addEventListener("securitypolicyviolation", (event) => errors.push(event.violatedDirective));
addEventListener("load", async () => {
  const element = (id) => document.getElementById(id);
  const box = (id) => element(id).getBoundingClientRect();
  const loaded = (id) => new Promise((done) => element(id).addEventListener("load", done));
  const choose = (id, value) => {
    element(id).value = value;
    for (const kind of ["input", "change"]) element(id).dispatchEvent(new Event(kind));
  };
  for (const details of document.querySelectorAll("details")) details.open = true;
  const firstPair = [element("left").alt, element("right").alt];
  choose("picture", "cat.png");
  choose("right-codec", "jpeg");
  await Promise.all([loaded("left"), loaded("right")]);
  choose("zoom", "8");
  choose("slider", "20");
  const before = box("left").x;
  for (const [kind, clientX] of [["pointerdown", 50], ["pointermove", 80], ["pointerup", 80]]) {
    element("stage").dispatchEvent(new PointerEvent(kind, { clientX, bubbles: true }));
  }
  const overflows = (part) => part.scrollWidth > part.clientWidth;
  const seen = {
    errors,
    overflows: [document.documentElement, element("headline").parentElement].some(overflows),
    brokenImages: [...document.images].filter((image) => !image.naturalWidth).length,
    injected: Boolean(element("odd")),
    firstPair,
    chosen: element("right-caption").textContent.split(":")[0],
    sidesDiffer: element("left").src !== element("right").src,
    sidesAlign: JSON.stringify(box("left")) === JSON.stringify(box("right")),
    zoomedWidth: box("left").width,
    panned: Math.round(box("left").x - before),
    split: Math.round((100 * (box("divider").x - box("stage").x)) / box("stage").width),
  };
  parent.postMessage(seen, "*");
});
