// The run as the file stores it, and its values at any point. frame.cpp writes this.

/**
 * @typedef {{low: number, high: number, data: string}} StoredPlane
 * @typedef {{planes: StoredPlane[], longest?: number, value?: string}} StoredUnknown
 * @typedef {{t: number, n: number, solvedOn: number, unknowns: StoredUnknown[]}} Frame
 * @typedef {{name: string, kind: "real" | "complex" | "vector" | "number",
 *   layers?: number}} Unknown
 * @typedef {{unknown: number, part: string, projection: string, colours: string, lambda: number,
 *   theta: number, min: number | null, max: number | null, layer?: number}} Opening
 * @typedef {{title: string, opening: Opening, colours: Record<string, number[]>,
 *   subject: {equation: string, parameters: string[], unknowns: Unknown[]}}} Run
 * @typedef {{run: string, frames: string[], isDone: boolean}} Texts
 */

export const TOP_LEVEL = 4095;

/** @returns {Texts} */
export function storedTexts() {
  /** @param {string} selector */
  const texts = (selector) =>
    Array.from(document.querySelectorAll(selector), (element) => element.textContent ?? "");
  return {
    run: texts("[data-spin-page]")[0],
    frames: texts("[data-frame]"),
    isDone: document.querySelector('[data-spin-page$=" done"]') !== null,
  };
}

/**
 * Skips a frame whose writer was interrupted.
 * @param {string[]} texts
 * @returns {Frame[]}
 */
export function parseFrames(texts) {
  return texts.flatMap((text) => {
    try {
      return [JSON.parse(text)];
    } catch {
      return [];
    }
  });
}

/**
 * A frame lists each layer of each unknown in turn. This finds the layer that is nearest to the
 * wanted one, and its place in that list.
 * @param {Unknown[]} unknowns
 * @param {number} unknown
 * @param {number} wanted a negative one counts from the last
 */
export function findLayer(unknowns, unknown, wanted) {
  const layer = nearestLayer(wanted, unknowns[unknown].layers ?? 1);
  const first = unknowns.slice(0, unknown).reduce((sum, { layers = 1 }) => sum + layers, 0);
  return { layer, place: first + layer };
}

/**
 * @param {number} wanted
 * @param {number} count
 */
export function nearestLayer(wanted, count) {
  return wanted < 0 ? Math.max(count + wanted, 0) : Math.min(wanted, count - 1);
}

/** A real field on n longitudes from -π, and n/2 + 1 colatitudes from the north pole. */
export class Plane {
  /**
   * @param {StoredPlane} stored
   * @param {number} n
   * @param {Uint8Array} bytes
   * @param {number} parity -1 for a vector's component, which changes sign over a pole
   */
  constructor(stored, n, bytes, parity) {
    this.n = n;
    this.parity = parity;
    this.low = stored.low;
    this.step = (stored.high - stored.low) / TOP_LEVEL;
    const size = bytes.length / 2;
    this.levels = new Int16Array(size);
    for (let at = 0, rise = 0; at < size; ++at) {
      const code = bytes[at] + 256 * bytes[size + at];
      rise = (at % n === 0 ? 0 : rise) + ((code >> 1) ^ -(code & 1));
      this.levels[at] = (at < n ? 0 : this.levels[at - n]) + rise;
    }
  }

  /**
   * @param {StoredPlane} stored
   * @param {number} n
   * @param {number} parity
   */
  static async from(stored, n, parity) {
    const letters = atob(stored.data);
    const packed = new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i));
    const stream = new Response(packed).body?.pipeThrough(new DecompressionStream("deflate"));
    return new Plane(stored, n, new Uint8Array(await new Response(stream).arrayBuffer()), parity);
  }

  /**
   * Quick enough for every pixel.
   * @param {number} east from 0 to 1 round the equator
   * @param {number} south from 0 to 1/2
   */
  linear(east, south) {
    const { n, levels } = this;
    const q = Math.min(Math.floor(east * n), n - 1);
    const p = Math.min(Math.floor(south * n), n / 2 - 1);
    const [a, b] = [p * n + q, p * n + (q + 1 < n ? q + 1 : 0)];
    const upper = levels[a] + (east * n - q) * (levels[b] - levels[a]);
    const lower = levels[a + n] + (east * n - q) * (levels[b + n] - levels[a + n]);
    return this.low + this.step * (upper + (south * n - p) * (lower - upper));
  }

  /**
   * @param {number} east
   * @param {number} south
   */
  cubic(east, south) {
    const { n } = this;
    /** @param {number} s */
    const weights = (s) => [
      (-s * (s - 1) * (s - 2)) / 6,
      ((s + 1) * (s - 1) * (s - 2)) / 2,
      (-(s + 1) * s * (s - 2)) / 2,
      ((s + 1) * s * (s - 1)) / 6,
    ];
    let sum = 0;
    weights((south * n) % 1).forEach((down, i) => {
      const row = Math.floor(south * n) - 1 + i;
      const isOver = row < 0 || row > n / 2;
      const start = n * Math.min(Math.abs(row), n - row);
      weights((east * n) % 1).forEach((across, j) => {
        const q = (Math.floor(east * n) - 1 + j + (isOver ? n / 2 : n)) % n;
        const value = this.low + this.step * this.levels[start + q];
        sum += down * across * (isOver ? this.parity : 1) * value;
      });
    });
    return sum;
  }
}
