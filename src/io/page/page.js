// The controls. A run's words reach the page only as textContent or as the text of an option.
import { follow, isFeed, postTexts } from "./follow.js";
import { findLayer, nearestLayer, parseFrames, Plane, storedTexts } from "./frames.js";
import { steer } from "./gestures.js";
import { quantitiesOf, numberText, scaleOf, ticksOf, valuesOf, valueText } from "./quantities.js";
import { paintArrows, paintBar, paintField, paintGraticule } from "./paint.js";
import { View } from "./view.js";

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 */
function element(id, kind) {
  const found = document.getElementById(id);
  if (found instanceof kind) return found;
  throw new Error(`the page has no ${id}`);
}

/**
 * @param {string} id
 * @param {string} words
 */
function write(id, words) {
  element(id, HTMLElement).textContent = words;
}

/** @param {string} id */
const penOf = (id) =>
  /** @type {CanvasRenderingContext2D} */ (element(id, HTMLCanvasElement).getContext("2d"));

class Viewer {
  canvas = element("sphere", HTMLCanvasElement);
  slider = element("slider", HTMLInputElement);
  menu = element("quantity", HTMLSelectElement);
  layerSlider = element("layer", HTMLInputElement);
  fit = element("fit", HTMLInputElement);
  /** @type {import("./frames.js").Frame[]} */
  frames = [];
  /**
   * @type {{quantity: import("./quantities.js").Quantity, label: string,
   *   stored: import("./frames.js").StoredUnknown, planes: Plane[]} | null}
   */
  shown = null;
  /** @type {PointerEvent | null} */
  pointer = null;
  isStale = false;
  isDrawing = false;
  player = 0;

  /** @param {import("./frames.js").Run} run */
  constructor(run) {
    const { title, subject, opening } = run;
    this.run = run;
    this.view = new View(opening);
    this.wantedLayer = opening.layer ?? 0;
    this.quantities = quantitiesOf(subject.unknowns);
    const own = this.quantities.filter((quantity) => quantity.unknown === opening.unknown);
    this.first =
      own.find((quantity) => quantity.part === opening.part) ?? own[0] ?? this.quantities[0];

    write("title", (document.title = title || "spin"));
    write("equation", subject.equation.trimEnd());
    write("parameters", subject.parameters.join(",   "));
    for (const quantity of this.quantities) this.menu.add(new Option(quantity.label));
    this.menu.selectedIndex = this.quantities.indexOf(this.first);
    this.listen();
  }

  listen() {
    const redraw = () => void this.redraw();
    const projection = element("projection", HTMLSelectElement);
    projection.value = this.view.projection;
    projection.onchange = () => {
      Object.assign(this.view, { projection: projection.value, zoom: 1, lift: 0 });
      redraw();
    };
    this.slider.oninput = this.menu.onchange = this.fit.onchange = redraw;
    this.layerSlider.oninput = () => {
      this.wantedLayer = this.layerSlider.valueAsNumber;
      redraw();
    };
    element("play", HTMLButtonElement).onclick = () => this.play(this.player === 0);
    steer(this.canvas, this.view, redraw);
    for (const type of /** @type {const} */ (["pointermove", "pointerdown", "pointerleave"])) {
      this.canvas.addEventListener(type, (event) => {
        this.pointer = type === "pointerleave" && event.pointerType === "mouse" ? null : event;
        this.readOut();
      });
    }
    new ResizeObserver(redraw).observe(this.canvas);
  }

  /**
   * At the last frame, the slider moves on with the run. Elsewhere it keeps its time.
   * @param {import("./frames.js").Frame[]} frames
   */
  take(frames) {
    const at = this.slider.valueAsNumber;
    const t = at + 1 < this.frames.length ? this.frames[at].t : Infinity;
    const later = frames.findIndex((frame) => frame.t >= t);
    this.frames = frames;
    this.slider.max = String(frames.length - 1);
    this.slider.valueAsNumber = later < 0 ? frames.length - 1 : later;
    void this.redraw();
  }

  /** @param {boolean} isOn */
  play(isOn) {
    clearInterval(this.player);
    const next = () => {
      if (this.isDrawing) return;
      this.slider.valueAsNumber = (this.slider.valueAsNumber + 1) % this.frames.length;
      void this.redraw();
    };
    this.player = isOn ? setInterval(next, 100) : 0;
    write("play", isOn ? "Pause" : "Play");
  }

  /** Requests that come while it is busy are met by one more drawing. */
  async redraw() {
    this.isStale = true;
    if (this.isDrawing) return;
    this.isDrawing = true;
    this.canvas.setAttribute("aria-busy", "true");
    try {
      while (this.isStale) {
        await new Promise(requestAnimationFrame);
        this.isStale = false;
        await this.draw();
      }
    } catch (error) {
      write("status", `This frame cannot be shown: ${error}`);
    }
    this.isDrawing = false;
    this.canvas.setAttribute("aria-busy", "false");
  }

  async draw() {
    const { view, canvas, run } = this;
    const frame = this.frames[this.slider.valueAsNumber];
    if (!frame) return write("status", "There are no frames yet.");
    this.describe(frame);
    const quantity = this.quantities[this.menu.selectedIndex];
    this.offerLayers(quantity);
    if (!quantity) return;
    const { unknowns } = run.subject;
    const { layer, place } = findLayer(unknowns, quantity.unknown, this.wantedLayer);
    const stored = frame.unknowns[place];
    const planes =
      this.shown?.stored === stored
        ? this.shown.planes
        : await Promise.all(
            stored.planes.map((plane, i) =>
              Plane.from(plane, frame.n, quantity.isVector && i < 2 ? -1 : 1),
            ),
          );
    const label = quantity.label + (unknowns[quantity.unknown].layers ? ` in layer ${layer}` : "");
    this.shown = { quantity, label, stored, planes };

    const isAsGiven = quantity === this.first && !this.fit.checked;
    const covered = this.fit.checked ? [stored] : this.frames.map((each) => each.unknowns[place]);
    const scale = scaleOf(quantity, covered, isAsGiven ? run.opening : {});
    view.width = canvas.width = Math.max(canvas.clientWidth, 1);
    view.height = canvas.height = Math.max(canvas.clientHeight, 1);
    const pen = penOf("sphere");
    paintField(pen, view, valuesOf(quantity, planes, "linear"), scale, run.colours[scale.colours]);
    paintGraticule(pen, view);
    if (quantity.isVector) paintArrows(pen, view, planes, stored.longest ?? 0);
    this.label(scale);
    this.readOut();
  }

  /**
   * Those of the field that is shown; or, if it has none, those of the numbers.
   * @param {import("./quantities.js").Quantity | undefined} quantity
   */
  offerLayers(quantity) {
    const { unknowns } = this.run.subject;
    const ofNumbers = unknowns.map(({ kind, layers = 0 }) => (kind === "number" ? layers : 0));
    const count = (quantity && unknowns[quantity.unknown].layers) ?? Math.max(...ofNumbers);
    element("layers", HTMLElement).hidden = count < 2;
    if (count < 2) return;
    this.layerSlider.max = String(count - 1);
    this.layerSlider.valueAsNumber = nearestLayer(this.wantedLayer, count);
    write("layer-name", `Layer ${this.layerSlider.value}`);
  }

  /** @param {import("./frames.js").Frame} frame */
  describe(frame) {
    const { frames } = this;
    const gap = frames.length > 1 ? (frames[frames.length - 1].t - frames[0].t) / frames.length : 0;
    write("time", `t = ${numberText(frame.t, gap / 1000)}`);
    const { unknowns } = this.run.subject;
    const numbers = unknowns.flatMap(({ name, layers }, i) => {
      const { layer, place } = findLayer(unknowns, i, this.wantedLayer);
      const { value } = frame.unknowns[place];
      return value === undefined ? [] : [`${name}${layers ? `[${layer}]` : ""} = ${value}`];
    });
    write("numbers", numbers.join(", "));
    const smoothed =
      frame.solvedOn > frame.n ? `, smoothed from n = ${frame.solvedOn} to ${frame.n}` : "";
    write("status", `Frame ${frames.indexOf(frame) + 1} of ${frames.length}${smoothed}`);
  }

  /** @param {import("./quantities.js").Scale} scale */
  label(scale) {
    paintBar(penOf("colours"), this.run.colours[scale.colours]);
    const ticks = ticksOf(scale);
    const labels = ticks.map(({ text, place }) => {
      const label = document.createElement("span");
      label.textContent = text;
      label.style.bottom = `${100 * place}%`;
      return label;
    });
    const column = element("ticks", HTMLElement);
    column.style.width = `${Math.max(...ticks.map(({ text }) => text.length)) + 2}ch`;
    column.replaceChildren(...labels);
  }

  readOut() {
    const { pointer, shown } = this;
    const box = this.canvas.getBoundingClientRect();
    const at = pointer && this.view.locator()(pointer.clientX - box.x, pointer.clientY - box.y);
    if (!shown || !at || at.depth < 0) return write("pointer", "Drag to turn, and scroll to zoom.");
    const { quantity, label, stored, planes } = shown;
    const value = valueText(
      valuesOf(quantity, planes, "cubic")(at.east, at.south),
      quantity,
      stored,
    );
    /** @type {(degrees: number, letters: string) => string} */
    const angle = (degrees, letters) =>
      `${Math.abs(degrees).toFixed(2)}°${letters[degrees < 0 ? 1 : 0]}`;
    const place = `${angle(90 - 360 * at.south, "NS")} ${angle(360 * at.east - 180, "EW")}`;
    write("pointer", `${label} = ${value} at ${place}`);
  }
}

function start() {
  const texts = storedTexts();
  const viewer = new Viewer(JSON.parse(texts.run));
  viewer.take(parseFrames(texts.frames));
  void follow(texts, (now) => {
    if (now.run === texts.run) viewer.take(parseFrames(now.frames));
    else location.reload();
  });
}

if (isFeed) postTexts();
else start();
