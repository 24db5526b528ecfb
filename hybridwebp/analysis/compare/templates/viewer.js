"use strict";
{
  const element = (id) => document.getElementById(id);
  const stage = element("stage");
  const sides = ["left", "right"];
  const pictures = [...document.querySelectorAll("template.crops")].map((crops) => [
    ...crops.content.children,
  ]);
  const crops = () => pictures[element("picture").selectedIndex];
  // The point of the picture at the stage's centre, as shares of its width and height.
  const focus = { x: 0.5, y: 0.5 };

  function offset(axis, size, room) {
    const margin = Math.min(room / size / 2, 0.5);
    focus[axis] = Math.min(Math.max(focus[axis], margin), 1 - margin);
    return Math.round(room / 2 - focus[axis] * size);
  }

  function place() {
    const { naturalWidth: width, naturalHeight: height } = element("left");
    if (!width) return;
    const fit = Math.min(stage.clientWidth / width, stage.clientHeight / height);
    const zoom = Number(element("zoom").value) || fit;
    const x = offset("x", zoom * width, stage.clientWidth);
    const y = offset("y", zoom * height, stage.clientHeight);
    stage.classList.toggle("pannable", zoom > fit);
    // Smoothing would hide the artefacts, but only whole zooms give even square pixels.
    stage.style.imageRendering = Number.isInteger(zoom) ? "pixelated" : "auto";
    for (const side of sides) {
      element(side).style.transform = `translate(${x}px, ${y}px) scale(${zoom})`;
    }
  }

  function showCodecs() {
    for (const side of sides) {
      const crop = crops()[element(`${side}-codec`).selectedIndex];
      element(side).src = crop.getAttribute("src");
      element(side).alt = crop.dataset.name;
      element(`${side}-caption`).textContent = `${crop.dataset.name}: ${crop.dataset.caption}`;
    }
  }

  function showPicture() {
    const names = crops().map((crop) => crop.dataset.name);
    const firstChoice = { left: names[1] ?? names[0], right: names.at(-1) };
    for (const side of sides) {
      const select = element(`${side}-codec`);
      const chosen = names.includes(select.value) ? select.value : firstChoice[side];
      select.replaceChildren(...names.map((name) => new Option(name, name)));
      select.value = chosen;
    }
    showCodecs();
  }

  function split() {
    stage.style.setProperty("--split", `${element("slider").value}%`);
  }

  let pointer = null;
  stage.onpointerdown = (event) => (pointer = event);
  addEventListener("pointerup", () => (pointer = null));
  addEventListener("pointercancel", () => (pointer = null));
  addEventListener("pointermove", (event) => {
    if (!pointer) return;
    const shown = element("left").getBoundingClientRect();
    focus.x -= (event.clientX - pointer.clientX) / shown.width;
    focus.y -= (event.clientY - pointer.clientY) / shown.height;
    pointer = event;
    place();
  });
  addEventListener("resize", place);
  element("left").onload = element("zoom").onchange = place;
  element("left-codec").onchange = element("right-codec").onchange = showCodecs;
  element("picture").onchange = showPicture;
  element("slider").oninput = split;
  showPicture();
  split();
}
