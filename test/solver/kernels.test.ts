import { describe, expect, test } from "vitest";
import { type Dimension, type ElementName, ELEMENTS } from "../../server/src/fem/cells";
import { Space } from "../../server/src/mesh/space";
import { ActiveSet } from "../../server/src/solver/activeSet";
import { Engine } from "../../server/src/kernels/engine";
import { Operation } from "../../server/src/kernels/layout";
import { numberedMetric } from "../../server/src/solver/metrics";
import { buildHierarchy } from "../../server/src/solver/multigrid";
import { Objective } from "../../server/src/solver/objective";
import { METRIC_NUMBERS, type Target } from "../../server/src/solver/options";
import { ALL_ELEMENTS, scrambled, seeded } from "../support/meshes";
import { GAMMA, referenceEnergy } from "./reference";

const engine = new Engine();
const TARGETS: Target[] = ["ideal", "initial_size", "initial"];

function setUp(element: ElementName, number: number, target: Target, highest: number, density: number) {
  const initial = scrambled(element, element === "tet" || (element === "prism" && highest > 3) ? 1 : 2, highest, 11);
  const d = initial.dimension;
  const space = new Space(initial);
  const straight = space.positions();
  const x = straight.map(
    (c, i) =>
      c * (1 + 0.2 * (i % d)) + (0.15 / (1 + highest)) * Math.sin(4 * straight[i - (i % d) + ((i + 1) % d)] + 2 * c),
  );
  space.constrain(x);
  const active = new ActiveSet(
    space,
    Int32Array.from(initial.cells, (_, e) => e),
    new Uint8Array(0),
  );
  const goal = { metric: numberedMetric(number, GAMMA), target, initial };
  const objective = new Objective(
    engine,
    active,
    goal,
    goal.metric,
    initial.cells.map(() => density),
    highest === 1,
  );
  const energy = objective.linearise(x, 1, 0);
  const random = seeded(number);
  const [u, v] = [0, 1].map(() =>
    Float32Array.from({ length: 4 * active.movable }, (_, i) => (i % 4 < d ? random() - 0.5 : 0)),
  );
  const reference = referenceEnergy(number, goal, density);
  const moved = (s: number, t: number) => {
    const y = x.map(
      (c, i) =>
        c +
        objective.unit *
          (s * (u[4 * Math.floor(i / d) + (i % d)] ?? 0) + t * (v[4 * Math.floor(i / d) + (i % d)] ?? 0)),
    );
    space.constrain(y);
    return reference(space.meshAt(y));
  };
  return { objective, energy, u, v, moved };
}

const dot = (a: Float32Array, b: Float32Array) => a.reduce((sum, c, i) => sum + c * b[i], 0);

function hessianTimes(objective: Objective, u: Float32Array) {
  const image = engine.floats(u.length);
  objective.input.set(u);
  if (objective.whole) {
    const { assemblyRows, values, pattern, finest } = buildHierarchy(objective);
    engine.run(Operation.SumBlocks, pattern.blocks, 64, [assemblyRows, 0, objective.blockSlots, values]);
    engine.run(Operation.Multiply, objective.active.movable, 64, [
      finest,
      objective.input.byteOffset,
      image.byteOffset,
    ]);
  } else {
    objective.applyHessian();
    objective.sumMovable(image);
  }
  return image;
}

describe.each(ALL_ELEMENTS)("%s", (element) => {
  const numbers = METRIC_NUMBERS[ELEMENTS[element].dimension as Dimension];
  const cases = numbers.flatMap((number, i) => [
    ...TARGETS.map((target, j) => ({ number, target, highest: 3, density: Number((i + j) % 3 === 0) })),
    { number, target: TARGETS[i % 3], highest: 1, density: 0 },
  ]);

  test.each([...cases, { number: numbers[2], target: TARGETS[0], highest: 8, density: 0 }])(
    "μ$number against $target, orders to $highest: energy, gradient and Hessian match a plain reference and its differences",
    ({ number, target, highest, density }) =>
      engine.scope(() => {
        const { objective, energy, u, v, moved } = setUp(element, number, target, highest, density);
        const h = 1e-4 / highest;
        expect(energy / moved(0, 0)).toBeCloseTo(1, 3);
        const slope = (moved(h, 0) - moved(-h, 0)) / (2 * h);
        expect(Math.abs(dot(objective.gradient, u) - slope)).toBeLessThan(
          1e-4 * Math.sqrt(dot(objective.gradient, objective.gradient)),
        );
        const image = hessianTimes(objective, u);
        const bend = (moved(h, h) - moved(h, -h) - moved(-h, h) + moved(-h, -h)) / (4 * h * h);
        expect(Math.abs(dot(image, v) - bend)).toBeLessThan(1e-4 * Math.sqrt(dot(image, image)));
      }),
  );
});
