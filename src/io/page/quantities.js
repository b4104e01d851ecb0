// What can be shown of each unknown, and in which colours.
import { TOP_LEVEL } from "./frames.js";

/**
 * One plane of an unknown, or else the modulus or the phase of its first two.
 * @typedef {{label: string, unknown: number, part: string, plane?: number, isVector: boolean}} Quantity
 * @typedef {{low: number, high: number, colours: string}} Scale
 */

/**
 * @param {import("./frames.js").Unknown[]} unknowns
 * @returns {Quantity[]}
 */
export function quantitiesOf(unknowns) {
  return unknowns.flatMap(({ name, kind }, unknown) =>
    ({
      number: [],
      real: [{ label: name, part: "value", plane: 0 }],
      complex: [
        { label: `Re ${name}`, part: "real", plane: 0 },
        { label: `Im ${name}`, part: "imaginary", plane: 1 },
        { label: `|${name}|`, part: "modulus" },
        { label: `arg ${name}`, part: "phase" },
      ],
      vector: [
        { label: `|${name}|`, part: "modulus" },
        { label: `curl ${name}`, part: "curl", plane: 2 },
        { label: `${name} eastward`, part: "east", plane: 0 },
        { label: `${name} northward`, part: "north", plane: 1 },
      ],
    })[kind].map((quantity) => ({ ...quantity, unknown, isVector: kind === "vector" })),
  );
}

/**
 * @param {Quantity} quantity
 * @param {import("./frames.js").Plane[]} planes
 * @param {"linear" | "cubic"} how
 * @returns {(east: number, south: number) => number}
 */
export function valuesOf({ plane, part }, planes, how) {
  const [a, b] = planes.slice(plane ?? 0).map((each) => each[how].bind(each));
  if (plane !== undefined) return a;
  const join = part === "phase" ? Math.atan2 : Math.hypot;
  return (east, south) => join(b(east, south), a(east, south));
}

/**
 * @param {Quantity} quantity
 * @param {import("./frames.js").StoredUnknown[]} history one layer of its unknown, in some frames
 */
function extentOf({ plane, part }, history) {
  let [low, high] = [Infinity, -Infinity];
  for (const { planes, longest = 0 } of history) {
    const own = plane === undefined ? { low: 0, high: longest } : planes[plane];
    [low, high] = [Math.min(low, own.low), Math.max(high, own.high)];
  }
  return part === "phase" ? { low: -Math.PI, high: Math.PI } : { low, high };
}

/**
 * The rules are those of save_png.
 * @param {Quantity} quantity
 * @param {import("./frames.js").StoredUnknown[]} history
 * @param {Partial<import("./frames.js").Opening>} given
 * @returns {Scale}
 */
export function scaleOf(quantity, history, { min = null, max = null, colours = "" }) {
  let { low, high } = extentOf(quantity, history);
  if (quantity.part === "phase") return { low, high, colours: "cyclic" };
  const size = Math.max(Math.abs(low), Math.abs(high));
  const isOpen = min === null && max === null;
  const isBalanced = isOpen ? Math.min(-low, high) > size / 3 : max !== null && min === -max;
  colours ||= isBalanced ? "diverging" : "sequential";
  if (colours === "diverging") [low, high] = [-size, size];
  [low, high] = [min ?? low, max ?? high];
  if (high - low > 1e-13 * size) return { low, high, colours };
  const middle = min ?? max ?? low;
  const reach = Math.abs(middle) / 10 || 1;
  return { low: min ?? middle - reach, high: max ?? middle + reach, colours };
}

/**
 * @param {number} value
 * @param {number} grain what is too small to show
 */
export function numberText(value, grain) {
  if (Math.abs(value) < grain / 2) return "0";
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(grain)) + 1;
  const round = Number(value.toPrecision(Math.min(Math.max(digits || 1, 1), 15)));
  const isPlain = round === 0 || (Math.abs(round) >= 1e-3 && Math.abs(round) < 1e6);
  return (isPlain ? String(round) : round.toExponential()).replace(/^-/, "−");
}

/**
 * With the digits that the frame holds.
 * @param {number} value
 * @param {Quantity} quantity
 * @param {import("./frames.js").StoredUnknown} stored
 */
export function valueText(value, quantity, stored) {
  const { low, high } = extentOf(quantity, [stored]);
  return numberText(value, (3 * (high - low)) / TOP_LEVEL);
}

/**
 * Round numbers, and how far up the bar each is.
 * @param {Scale} scale
 */
export function ticksOf({ low, high }) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 8));
  const step = power * ([1, 2, 5].find((digit) => 8 * digit * power >= high - low) ?? 10);
  const first = Math.ceil(low / step - 0.01);
  return Array.from({ length: Math.floor(high / step + 0.01) - first + 1 }, (_, i) => ({
    text: numberText((first + i) * step, 1.001 * power),
    place: ((first + i) * step - low) / (high - low),
  }));
}
