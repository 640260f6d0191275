/** An orthographic camera that turns about a target with z up. 2D is the view from above. */
import type { Point } from "../../../server/src/protocol";
import { boundsOf, clamp, diagonal, dot, middle, plus, pointOf, type Bounds } from "./vector";

export interface Attitude {
  /** About z. At 0 the camera looks along +y. */
  readonly yaw: number;
  /** Above the xy plane. */
  readonly pitch: number;
}

export interface Camera extends Attitude {
  readonly target: Point;
  /** The length that the shorter side of the viewport shows. */
  readonly span: number;
}

/** In CSS pixels. */
export interface Viewport {
  readonly width: number;
  readonly height: number;
}

const QUARTER = Math.PI / 2;
export const FROM_ABOVE: Attitude = { yaw: 0, pitch: QUARTER };
export const OBLIQUE: Attitude = { yaw: QUARTER + 0.56, pitch: 0.42 };

/** The view from the positive end of an axis, or from the negative one. */
export function alongAxis(axis: number, negative: boolean): Attitude {
  if (axis === 2) return { yaw: 0, pitch: negative ? -QUARTER : QUARTER };
  return { yaw: (axis + (negative ? 3 : 1)) * QUARTER, pitch: 0 };
}

/** Unit vectors: to the right, upwards, and towards the eye. */
export function axesOf({ yaw, pitch }: Attitude): [Point, Point, Point] {
  const [c, s, up, level] = [Math.cos(yaw), Math.sin(yaw), Math.sin(pitch), Math.cos(pitch)];
  return [
    [c, s, 0],
    [-s * up, c * up, level],
    [s * level, -c * level, up],
  ];
}

export function pixelSize({ span }: Camera, { width, height }: Viewport): number {
  return span / Math.max(1, Math.min(width, height));
}

/** Shows points, given relative to `origin`, as large as leaves a margin. */
export function fitted(
  points: ArrayLike<number>,
  dimension: number,
  origin: Point,
  { yaw, pitch }: Attitude,
  { width, height }: Viewport,
): Camera {
  const target = middle(boundsOf(points, dimension, origin));
  const [across, tall] = axesOf({ yaw, pitch }).map((axis) => {
    const shift = dot(plus(origin, target, -1), axis);
    let reach = 0;
    for (let i = 0; i < points.length; i += dimension) {
      const z = dimension === 3 ? points[i + 2] : 0;
      reach = Math.max(reach, Math.abs(shift + points[i] * axis[0] + points[i + 1] * axis[1] + z * axis[2]));
    }
    return 2 * reach;
  });
  const pixel = (dimension === 2 ? 1.12 : 1.07) * Math.max(across / Math.max(1, width), tall / Math.max(1, height));
  return { yaw, pitch, target, span: pixel * Math.max(1, Math.min(width, height)) || 1 };
}

/** The point under a pixel, in the plane of the target. */
export function pointUnder(camera: Camera, viewport: Viewport, x: number, y: number): Point {
  return panned(camera, viewport, viewport.width / 2 - x, viewport.height / 2 - y).target;
}

/** Where a point is on the screen. */
export function pixelOf(camera: Camera, viewport: Viewport, point: Point): [number, number] {
  const [right, up] = axesOf(camera);
  const [offset, pixel] = [plus(point, camera.target, -1), pixelSize(camera, viewport)];
  return [viewport.width / 2 + dot(offset, right) / pixel, viewport.height / 2 - dot(offset, up) / pixel];
}

export function isOnScreen(camera: Camera, viewport: Viewport, point: Point): boolean {
  const [x, y] = pixelOf(camera, viewport, point);
  return x >= 0 && x <= viewport.width && y >= 0 && y <= viewport.height;
}

/** Moves the target along the line of sight to the depth of a point. The picture stays as it is. */
export function atDepthOf(camera: Camera, point: Point): Camera {
  const towardsEye = axesOf(camera)[2];
  return { ...camera, target: plus(camera.target, towardsEye, dot(plus(point, camera.target, -1), towardsEye)) };
}

/** Drags the picture by some pixels. */
export function panned(camera: Camera, viewport: Viewport, dx: number, dy: number): Camera {
  const [right, up] = axesOf(camera);
  const pixel = pixelSize(camera, viewport);
  return { ...camera, target: pointOf((a) => camera.target[a] + pixel * (dy * up[a] - dx * right[a])) };
}

/** Turns the camera so that the pivot keeps its place on the screen. */
export function orbited(camera: Camera, dx: number, dy: number, pivot: Point): Camera {
  const attitude = { yaw: camera.yaw - dx / 130, pitch: clamp(camera.pitch + dy / 130, -QUARTER, QUARTER) };
  const offsets = axesOf(camera).map((axis) => dot(plus(camera.target, pivot, -1), axis));
  const target = axesOf(attitude).reduce((point, axis, k) => plus(point, axis, offsets[k]), pivot);
  return { ...camera, ...attitude, target };
}

/** Magnifies about a point, as far as the coordinates have digits for. */
export function zoomed(camera: Camera, factor: number, about: Point, bounds: Bounds): Camera {
  const size = diagonal(bounds);
  const flat = bounds.min[2] === bounds.max[2];
  const least = Math.max(size * (flat ? 1e-9 : 1e-4), 1e-12 * Math.hypot(...middle(bounds)));
  const span = clamp(camera.span / factor, least, 20 * size);
  return { ...camera, span, target: plus(about, plus(camera.target, about, -1), span / camera.span) };
}

/** Whether a camera that was set for one mesh still makes sense for another. */
export function sameScenery(before: Bounds, now: Bounds): boolean {
  const [a, b] = [diagonal(before), diagonal(now)];
  const apart = Math.hypot(...plus(middle(before), middle(now), -1));
  return (
    (before.min[2] === before.max[2]) === (now.min[2] === now.max[2]) &&
    a < 5 * b &&
    b < 5 * a &&
    apart < Math.max(a, b)
  );
}
