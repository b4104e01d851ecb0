// Between pixels and points of the sphere. λ is the longitude, and θ the colatitude.

const { PI, sin, cos, sqrt } = Math;

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {number} angle */
const wrapped = (angle) => angle - 2 * PI * Math.round(angle / (2 * PI));

export class View {
  /** @param {import("./frames.js").Opening} opening */
  constructor({ projection, lambda, theta }) {
    this.projection = projection;
    this.lambda = lambda;
    this.theta = theta;
    this.zoom = 1;
    this.lift = 0; // the height on a map of the centre of the canvas, from -1 to 1
    this.width = this.height = 1;
  }

  /** The pixels from the centre to the top of the outline. */
  get radius() {
    const across = this.projection === "globe" ? this.width : this.width / 2;
    return 0.49 * this.zoom * Math.min(across, this.height);
  }

  /**
   * @param {number} dx in pixels
   * @param {number} dy
   */
  drag(dx, dy) {
    const isGlobe = this.projection === "globe";
    this.lambda = wrapped(this.lambda - (dx / this.radius) * (isGlobe ? 1 : PI / 2));
    if (isGlobe) this.theta = clamp(this.theta - dy / this.radius, 0, PI);
    const room = Math.max(0, 1 - this.height / 2 / this.radius);
    if (!isGlobe) this.lift = clamp(this.lift + dy / this.radius, -room, room);
  }

  /** @param {number} factor */
  magnify(factor) {
    this.zoom = clamp(this.zoom * factor, 1, 40);
    this.drag(0, 0);
  }

  /**
   * The point at each pixel. `east` is (λ + π)/2π and `south` is θ/2π; `depth` is the distance inside
   * the outline in pixels, and the rest means nothing unless that is over -1/2.
   * @returns {(x: number, y: number) => {east: number, south: number, depth: number, light: number}}
   */
  locator() {
    const { projection, radius, width, height, lift } = this;
    const [sine, cosine] = [sin(this.theta), cos(this.theta)];
    const centre = wrapped(this.lambda) / (2 * PI) + 1.5;
    const point = { east: 0, south: 0, depth: 0, light: 1 };
    return (x, y) => {
      const right = (x - width / 2) / radius;
      const up = (height / 2 - y) / radius + (projection === "globe" ? 0 : lift);
      const reach =
        projection === "map"
          ? Math.max(Math.abs(right) - 1, Math.abs(up))
          : sqrt((right * right) / (projection === "globe" ? 1 : 4) + up * up);
      point.depth = (1 - reach) * radius;
      if (point.depth <= -0.5) return point;
      let lambda = (right * PI) / 2;
      let theta = ((1 - clamp(up, -1, 1)) * PI) / 2;
      if (projection === "globe") {
        const near = sqrt(Math.max(0, 1 - reach * reach));
        lambda = Math.atan2(right, near * sine - up * cosine);
        theta = Math.acos(clamp(near * cosine + up * sine, -1, 1));
        point.light = 0.75 + 0.25 * sqrt(near);
      } else if (projection === "mollweide") {
        const angle = Math.asin(clamp(up, -1, 1));
        lambda = clamp(lambda / Math.max(cos(angle), 1e-9), -PI, PI);
        theta = Math.acos(clamp((2 * angle + sin(2 * angle)) / PI, -1, 1));
      }
      point.east = (centre + lambda / (2 * PI) + 1) % 1;
      point.south = theta / (2 * PI);
      return point;
    };
  }

  /**
   * The pixel of a point, unless it is out of sight.
   * @param {number} longitude
   * @param {number} theta
   */
  pixel(longitude, theta) {
    const lambda = wrapped(longitude - this.lambda);
    let [right, up] = [(2 * lambda) / PI, 1 - (2 * theta) / PI - this.lift];
    if (this.projection === "globe") {
      const outward = sin(theta) * cos(lambda);
      if (outward * sin(this.theta) + cos(theta) * cos(this.theta) < 0) return null;
      right = sin(theta) * sin(lambda);
      up = cos(theta) * sin(this.theta) - outward * cos(this.theta);
    } else if (this.projection === "mollweide") {
      let twice = PI - 2 * theta;
      for (let i = 0; i < 20; ++i)
        twice -= (twice + sin(twice) - PI * cos(theta)) / Math.max(1 + cos(twice), 0.01);
      [right, up] = [right * cos(twice / 2), sin(twice / 2) - this.lift];
    }
    return { x: this.width / 2 + right * this.radius, y: this.height / 2 - up * this.radius };
  }
}
