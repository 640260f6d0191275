import { expect, test } from "vitest";
import { SpecDocument } from "../../server/src/language/service";
import { edited, findingsIn, open } from "./support";

const PLATE = "rectangle([0, 0], [4, 1])";

test.each([
  ["spline([[0, 0], [1, 1], [1, 0], [0, 1]])", ["self-crossing-outline «[[0, 0], [1, 1], [1, 0], [0, 1]]»"]],
  ["spline([[0, 0], [1, 0], [0, 0]])", ["degenerate-shape «[[0, 0], [1, 0], [0, 0]]»"]],
  ["spline([[0, 0], [1, 0], [2, 0]])", ["rough-curve «[[0, 0], [1, 0], [2, 0]]»"]],
  ["spline([[0, 0], [1, 0], [0, 1], [0, 0]])", []],
  ["spline([[0, 0], [1, 0], [0, 1]], [0, 3])", ["out-of-range «3»"]],
  ["spline([[0, 0], [1, 0], [0, 1, 2]])", ["vector-length «[0, 1, 2]»"]],
  ['airfoil("naca23012")', ['out-of-range «"naca23012"»']],
  ['airfoil("naca2400")', ['out-of-range «"naca2400"»']],
  ['airfoil("naca2012")', ['out-of-range «"naca2012"»']],
  ["outline([[0, 0]])", ["degenerate-shape «[[0, 0]]»"]],
  ["outline([[0, 0], [1, 0]])", ["degenerate-shape «[[0, 0], [1, 0]]»"]],
  ["outline([[0, 0], arc([1, 0], [2, 0]), [1, 1]])", ["degenerate-shape «arc([1, 0], [2, 0])»"]],
  ["outline([[0, 0], [4, 0], [4, 1], arc([2, -0.1], [0, 1])])", ["self-crossing-outline «arc([2, -0.1], [0, 1])»"]],
  ["outline([[0, 0], [4, 0], [4, 1], arc([2, 0], [0, 1])])", ["self-crossing-outline «arc([2, 0], [0, 1])»"]],
  ["outline([[0, 0], [4, 0], [4, 1], arc([2, 1e-6], [0, 1])])", []],
  ["outline([curve([cos(t), sin(t)], 0, 7)])", ["self-crossing-outline «curve([cos(t), sin(t)], 0, 7)»"]],
  ["outline([curve([t, abs(t)], -1, 2)])", ["rough-curve «curve([t, abs(t)], -1, 2)»"]],
  ["outline([curve([t^3, t^2], -1, 1)])", ["rough-curve «curve([t^3, t^2], -1, 1)»"]],
  ["outline([curve([t, sqrt(t)], -1, 1)])", ["not-finite «curve([t, sqrt(t)], -1, 1)»"]],
  ["outline([curve([t, atan2(t, -1)], -1, 1.1)])", ["rough-curve «curve([t, atan2(t, -1)], -1, 1.1)»"]],
  ["outline([curve([t, sqrt(t^2 - 1e-6)], -1, 1.1)])", ["not-finite «curve([t, sqrt(t^2 - 1e-6)], -1, 1.1)»"]],
  ["outline([curve([t, sqrt(2 - t^2)], -sqrt(2), sqrt(2))])", []],
  ["outline([curve([t, x], 0, 1)])", ["wrong-type «x»"]],
  ["outline([curve([1, 2], 0, 1)])", ["constant-formula «[1, 2]»"]],
  ["outline([curve([t, t^2], 1, 1)])", ["degenerate-shape «1»"]],
  ["outline([curve([1, 2] + 3 * [cos(t), sin(t)], 0, pi)])", []],
  ["outline([[0, 0], [1, 0], circle(radius = 1)])", ["wrong-type «circle(radius = 1)»"]],
  ["arc([0, 0], [1, 0])", ["wrong-type «arc([0, 0], [1, 0])»"]],
  ["implicit(x + t)", ["wrong-type «x + t»"]],
  ["tube([[0, 0, 0], [0, 0, 0]], 1)", ["degenerate-shape «tube([[0, 0, 0], [0, 0, 0]], 1)»"]],
  ["tube([[0, 0, 0], [0, 0, 1]], [1])", ["vector-length «[1]»"]],
  ["tube([[0, 0, 0], [1, 0, 1], [2, 0, 0]], 1)", ["self-touching-tube «tube([[0, 0, 0], [1, 0, 1], [2, 0, 0]], 1)»"]],
  [
    "tube([[0, 0, 0], [1, 0, 0], [0, 0, 0]], 0.1)",
    ["self-touching-tube «tube([[0, 0, 0], [1, 0, 0], [0, 0, 0]], 0.1)»"],
  ],
  [`union(${PLATE}, circle(radius = 1), blend = 1, fillet = 2)`, ["conflict «2»"]],

  [`rotate(${PLATE}, 45)`, ["warning bare-angle «45»"]],
  [`rotate(${PLATE}, -2 * 11.25)`, ["warning bare-angle «-2 * 11.25»"]],
  [`union([rotate(${PLATE}, 30 * i) for i in range(4)])`, ["warning bare-angle «30 * i»"]],
  ["circle(radius = 2 + cos(30))", ["warning bare-angle «30»"]],
  [`rotate(rotate(rotate(${PLATE}, 720deg), 1.5 * pi), 2)`, []],

  [`${PLATE} - circle([9, 0], 1) - circle([2, 0], 0.5)`, ["warning idle-subtraction «circle([9, 0], 1)»"]],
  ["circle(radius = 1) - circle([1, 1], 0.3)", ["warning idle-subtraction «circle([1, 1], 0.3)»"]],
  [`extrude(difference(${PLATE}, circle([2, 3], 1)), 0, 1)`, ["warning idle-subtraction «circle([2, 3], 1)»"]],
  [`difference(${PLATE}, [circle([2 * i, 0], 0.5) for i in range(9)])`, []],
  [`difference(${PLATE}, circle([2, 2.1], 1), blend = 0.5)`, []],
  [`${PLATE} - solid("a.msh")`, []],
  [`solid("a.msh") - ${PLATE}`, []],
])("%s", (shape, expected) => expect(findingsIn(`geometry = ${shape}`)).toEqual(expected));

test.each([
  ["union(box([-3, -3, 0], [3, 3, 1]), cylinder([0, 0, 0], [0, 0, 3], 1), blend = 0.4)", true],
  ["union(box([-3, -3, 0], [3, 3, 1]), cylinder([0, 0, 0.5], [0, 0, 3], 1), blend = 0.4)", false],
  ["union(box([-3, -3, 0], [3, 3, 1]), cylinder([0, 0, 1], [0, 0, 3], 1), blend = 0.4)", false],
  [`union(${PLATE}, rectangle([4, 0], [5, 3]), blend = 0.4)`, true],
  ["union(cylinder([0, 0, 0], [0, 0, 2], 1), cylinder([0, 0, 1], [0, 0, 3], 1), blend = 0.4)", true],
  [`intersection(${PLATE}, rectangle([1, 0], [2, 3]), blend = 0.2)`, true],
  ["union(circle(radius = 1), circle([1, 0], 1), blend = 0.4)", false],
  ["union(circle(radius = 2), circle([1, 0], 1), blend = 0.4)", false],
  [`difference(${PLATE}, rectangle([1, 0.5], [2, 1]), blend = 0.1)`, false],
  [`union(${PLATE}, solid("a.msh"), blend = 0.1)`, false],
])("%s bulges: %s", (shape, bulges) => {
  expect(findingsIn(`geometry = ${shape}`)).toEqual(bulges ? [`warning blend-bulge «${shape}»`] : []);
});

test("a coil whose turns overlap is refused, and one whose turns clear each other is not", () => {
  const coil = (pitch: number) =>
    findingsIn(
      `geometry = tube([[3 * cos(i * pi / 8), 3 * sin(i * pi / 8), ${pitch} * i / 16] for i in range(40)], 0.5)`,
    );
  expect(coil(0.99)).toEqual([expect.stringMatching(/^self-touching-tube/)]);
  expect(coil(1.03)).toEqual([]);
});

test("a bare angle has a fix", () => {
  const document = new SpecDocument(`geometry = rotate(${PLATE}, -45)`);
  const [action] = document.codeActions(document.diagnostics()[0].range, "spec");
  expect(edited(document, action.edit!.changes!.spec)).toBe(`geometry = rotate(${PLATE}, -45deg)`);
});

test("pieces are offered in an outline, and t in a curve", () => {
  const labels = (marked: string) => {
    const { document, position } = open(marked);
    return document.complete(position).map(({ label }) => label);
  };
  expect(labels("geometry = outline([[0, 0], ¦])")).toEqual(expect.arrayContaining(["arc", "smooth", "curve"]));
  expect(labels("geometry = outline([curve([cos(¦)])])")).toContain("t");
  expect(labels("geometry = implicit(¦)")).not.toContain("t");
  expect(labels("geometry = ¦")).not.toContain("arc");
});
