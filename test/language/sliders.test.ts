import { expect, test } from "vitest";
import { SpecDocument } from "../../server/src/language/service";
import { stopsOf, valueText } from "../../webview/src/model/stops";

const slidersIn = (text: string) => new SpecDocument(text).sliders();
const sliderOf = (definition: string, use = "circle([v, 0], 1)") =>
  slidersIn(`let v = ${definition}\ngeometry = ${use}`)[0];

test("a let gets a slider if it is a plain number that something uses", () => {
  const text = `let r = 1 let d = 2 * r let spare = 3 let x0 = -0.5 let turn = 30deg let n = 3
geometry = rotate(ring(circle([x0 + 9, 0], d), count = 2 * n), turn)`;
  expect(
    slidersIn(text).map(({ name, value, unit, whole, span }) => [
      name,
      value,
      unit,
      whole,
      text.slice(span.start, span.end),
    ]),
  ).toEqual([
    ["r", 1, "", false, "1"],
    ["x0", -0.5, "", false, "-0.5"],
    ["turn", 30, "deg", false, "30deg"],
    ["n", 3, "", true, "3"],
  ]);
});

test("sliders outlast an error elsewhere in the text", () => {
  expect(slidersIn("let r = 1\ngeometry = circle(radius = r) - nothing")).toMatchObject([{ name: "r", whole: false }]);
});

test.each([
  ["1 # 0.5 .. 2", { min: 0.5, max: 2 }],
  ["1 // the bore, in mm: -1..4, step 0.5", { min: -1, max: 4, step: 0.5 }],
  ["1e-4 # 1e-6 .. 1e-2", { min: 1e-6, max: 1e-2 }],
  ["10deg # -15deg .. 15deg step 5deg", { min: -15, max: 15, step: 5 }],
  ["1 # 0 .. 2 step 0", { min: 0, max: 2 }],
  ["1 # 2 .. 1", undefined],
  ["1 # as in figure 3", undefined],
  ["1\n# 0 .. 2", undefined],
  ["1 let w = 2 # 0 .. 5", undefined],
])("the range of %j", (definition, range) => expect(sliderOf(definition).range).toEqual(range));

test.each([
  ["0.3 # 0.1 .. 0.5 step 0.1", "0.1 0.2 0.3 0.4 0.5"],
  ["0.25 # -0.3 .. 0.3 step 0.1", "-0.3 -0.2 -0.1 0 0.1 0.2 0.25 0.3"],
  ["9 # 1 .. 3 step 1", "1 2 3"],
  ["1e-5", "1e-6 1.5e-6 2e-6 3e-6 5e-6 7e-6 1e-5 1.5e-5 2e-5 3e-5 5e-5 7e-5 1e-4"],
])("the stops of %j", (definition, expected) => {
  expect(stopsOf(sliderOf(definition)).map(valueText).join(" ")).toBe(expected);
});

test("with no range, a slider has round stops on both sides of its value", () => {
  expect(stopsOf(sliderOf("2", "ring(circle([9, 0], 1), count = v)"))).toEqual([1, 2, 3, 4, 5]);
  const ends = (definition: string) => [0, 1, -1].map((index) => stopsOf(sliderOf(definition)).at(index));
  expect(["0.3", "-80", "0", "30deg"].map(ends)).toEqual([
    [0.15, 0.155, 0.45],
    [-120, -119, -40],
    [-1, -0.98, 1],
    [-15, -14, 75],
  ]);
  expect(stopsOf(sliderOf("1 # 0 .. 1e9 step 1e-9")).length).toBeLessThan(2010);
});
