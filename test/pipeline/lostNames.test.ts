import { expect, test } from "vitest";
import { checkSpec } from "../../server/src/language/check";
import { solveForSolver } from "../../server/src/pipeline/solverRun";

const LETS = `
let plate = rectangle([0, 0], [4, 2])
let core = circle([1, 1], 0.5)
let lid = rectangle([0, 2], [4, 3])
let boss = circle([4, 1], 0.5)
let far = circle([9, 1], 0.5)
let sheath = circle([1, 1], 0.9) - core
`;

function warnings(rest: string) {
  const text = `${LETS}${rest}\nadapt { tolerance = 1e-2 }`;
  const { findings } = solveForSolver(checkSpec(text).spec!, { readFile: () => expect.unreachable() });
  const own = findings.filter(({ code }) => code === "name-unused" || code === "shapes-merged");
  for (const { message } of own) expect(message).toContain("regions { ... }");
  return own.map(({ code, span }) => `${code} «${text.slice(span!.start, span!.end)}»`);
}

test.each([
  ["geometry = plate | core", ["name-unused «circle([1, 1], 0.5)»"]],
  ["geometry = plate | lid", ["shapes-merged «plate | lid»"]],
  ["geometry = sheath | core", ["shapes-merged «sheath | core»"]],
  ["geometry = rotate(boss | (lid | plate), 30deg)", ["shapes-merged «boss | (lid | plate)»"]],
  ["geometry = extrude(plate | lid, 0, 1) mesh = grid(tet, size = 1)", ["shapes-merged «plate | lid»"]],
  // Shapes that overlap or stand apart, and cutters that touch, are the usual way to build one body.
  ["geometry = (plate | boss | far) - core", []],
  ["geometry = rectangle([-1, -1], [5, 4]) - (plate | lid)", []],
  // The checker has warned of this one.
  ["geometry = plate - far", []],
  ["geometry = plate - core boundaries { wall = on(core) }", []],
  ["regions { a = plate, b = lid, c = core }", []],
])("%s", (rest, expected) => expect(warnings(rest)).toEqual(expected));
