// Drawing on the canvases.
import { clamp } from "./view.js";

/**
 * @typedef {import("./view.js").View} View
 * @typedef {CanvasRenderingContext2D} Pen
 */

/**
 * @param {Pen} pen
 * @param {View} view
 * @param {(east: number, south: number) => number} valueAt
 * @param {import("./quantities.js").Scale} scale
 * @param {number[]} colours
 */
export function paintField(pen, view, valueAt, scale, colours) {
  const image = pen.createImageData(view.width, view.height);
  const { data } = image;
  const locate = view.locator();
  for (let y = 0, at = 0; y < view.height; ++y) {
    for (let x = 0; x < view.width; ++x, at += 4) {
      const { east, south, depth, light } = locate(x + 0.5, y + 0.5);
      if (depth <= -0.5) continue;
      let share = (valueAt(east, south) - scale.low) / (scale.high - scale.low);
      if (scale.colours === "cyclic") share -= Math.floor(share);
      const colour = 3 * Math.round(255 * clamp(share, 0, 1));
      for (let i = 0; i < 3; ++i) data[at + i] = light * colours[colour + i];
      data[at + 3] = 255 * (depth + 0.5);
    }
  }
  pen.putImageData(image, 0, 0);
}

/**
 * Meridians and parallels, 30 degrees apart.
 * @param {Pen} pen
 * @param {View} view
 */
export function paintGraticule(pen, view) {
  const degree = Math.PI / 180;
  /** @param {(s: number) => ReturnType<View["pixel"]>} curve for s from 0 to 180 */
  const trace = (curve) => {
    for (let s = 1, from = curve(0); s <= 180; ++s) {
      const to = curve(s);
      if (from && to && Math.abs(to.x - from.x) < view.radius / 4) {
        pen.moveTo(from.x, from.y);
        pen.lineTo(to.x, to.y);
      }
      from = to;
    }
  };
  pen.beginPath();
  for (let at = 0; at < 360; at += 30) trace((s) => view.pixel(at * degree, s * degree));
  for (let at = 30; at < 180; at += 30) trace((s) => view.pixel(2 * s * degree, at * degree));
  pen.strokeStyle = "#80808050";
  pen.lineWidth = 1;
  pen.stroke();
}

/**
 * @param {Pen} pen
 * @param {View} view
 * @param {import("./frames.js").Plane[]} components east and north
 * @param {number} longest
 */
export function paintArrows(pen, view, components, longest) {
  const gap = 28;
  const locate = view.locator();
  pen.beginPath();
  for (let y = gap / 2; y < view.height; y += gap) {
    for (let x = gap / 2; x < view.width; x += gap) {
      const { east, south, depth } = locate(x, y);
      if (depth < gap / 2) continue;
      const [a, b] = [0, 1].map((i) => components[i].linear(east, south) / longest);
      const [lambda, theta] = [2 * Math.PI * (east - 0.5), 2 * Math.PI * south];
      const from = view.pixel(lambda, theta);
      const to = view.pixel(lambda + (1e-6 * a) / Math.sin(theta), theta - 1e-6 * b);
      const length = 0.9 * gap * Math.hypot(a, b);
      if (!from || !to || !(length > 1.5)) continue;
      pen.save();
      pen.translate(x, y);
      pen.rotate(Math.atan2(to.y - from.y, to.x - from.x));
      pen.moveTo(-length / 2, 0);
      pen.lineTo(length / 2, 0);
      pen.moveTo(length / 4, length / 8);
      pen.lineTo(length / 2, 0);
      pen.lineTo(length / 4, -length / 8);
      pen.restore();
    }
  }
  for (const [style, width] of Object.entries({ "#ffffffa0": 3, "#1a1a1a": 1.2 })) {
    pen.strokeStyle = style;
    pen.lineWidth = width;
    pen.stroke();
  }
}

/**
 * @param {Pen} pen of a canvas of 1 by 256 pixels
 * @param {number[]} colours
 */
export function paintBar(pen, colours) {
  const image = pen.createImageData(1, 256);
  for (let i = 0; i < 256; ++i)
    image.data.set([...colours.slice(3 * i, 3 * i + 3), 255], 4 * (255 - i));
  pen.putImageData(image, 0, 0);
}
