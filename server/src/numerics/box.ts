/** A point or direction. In 2D its z is 0. */
export type Vector = readonly [number, number, number];

/** An axis-aligned box. An unbounded side is infinite; in 2D both z are 0. */
export interface Box {
  readonly min: Vector;
  readonly max: Vector;
}

export function vectorOf(component: (axis: number) => number): Vector {
  return [component(0), component(1), component(2)];
}

export function diagonal({ min, max }: Box): number {
  return Math.hypot(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
}

/** The box around points given as `dimension` coordinates each. */
export function boxAround(points: ArrayLike<number>, dimension: number): Box {
  const min: [number, number, number] = [Infinity, Infinity, dimension === 3 ? Infinity : 0];
  const max: [number, number, number] = [-Infinity, -Infinity, dimension === 3 ? -Infinity : 0];
  for (let i = 0; i < points.length; i += dimension) {
    for (let axis = 0; axis < dimension; axis++) {
      min[axis] = Math.min(min[axis], points[i + axis]);
      max[axis] = Math.max(max[axis], points[i + axis]);
    }
  }
  return { min, max };
}
