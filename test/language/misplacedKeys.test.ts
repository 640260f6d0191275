import { expect, test } from "vitest";
import { DISC, edited, findingsIn, open } from "./support";

/** The title and the outcome of each quick fix at ¦. */
function fixes(marked: string) {
  const { document, position } = open(DISC + marked);
  return document.codeActions({ start: position, end: position }, "spec").map(({ title, edit }) => {
    const text = edited(document, edit!.changes!.spec);
    expect(findingsIn(text)).toEqual([]);
    return [title, text.slice(DISC.length)];
  });
}

test.each([
  ["¦tolerance = 1e-5 # fine\n", "adapt { tolerance = 1e-5 } # fine\n"],
  ["¦tolerance = 1e-5\nadapt { p_max = 4 }\n", "adapt { p_max = 4, tolerance = 1e-5 }\n"],
  ["adapt {}\n¦tolerance = 1e-5\n", "adapt { tolerance = 1e-5 }\n"],
  ["adapt {\n  p_max = 4 # high\n}\n¦tolerance = 1e-5\n", "adapt {\n  p_max = 4 # high\n  tolerance = 1e-5\n}\n"],
  ["adapt { p_max = 4 }\nlet e = 1e-5\n¦tolerance = e\n", "let e = 1e-5\nadapt { p_max = 4, tolerance = e }\n"],
  ["fit { keep = both, ¦tolerance = 1e-5 }\n", "fit { keep = both }\nadapt { tolerance = 1e-5 }\n"],
  ["fit { ¦tolerance = 1e-5, keep = both }", "fit { keep = both }\nadapt { tolerance = 1e-5 }"],
])("moves a key into its section: %j", (marked, expected) => {
  expect(fixes(marked)).toEqual([["Move into adapt", expected]]);
});

test("says so where the key takes the place of another", () => {
  expect(fixes("adapt { tolerance = 1e-3 }\n¦tolerance = 1e-5\n")).toEqual([
    ["Move into adapt, replacing the tolerance there", "adapt { tolerance = 1e-5 }\n"],
  ]);
});

test("keeps a name that other expressions use, and offers first to set the key too", () => {
  const mesh = "mesh = grid(quad, size = 100 * tolerance)\n";
  expect(fixes(`¦tolerance = 1e-3\n${mesh}`)).toEqual([
    ["Insert let, and set tolerance in adapt", `let tolerance = 1e-3\nadapt { tolerance = tolerance }\n${mesh}`],
    ["Insert let", `let tolerance = 1e-3\n${mesh}`],
  ]);
  expect(fixes("¦tolerance = 1e-3\nadapt { tolerance = tolerance }")).toEqual([
    ["Insert let", "let tolerance = 1e-3\nadapt { tolerance = tolerance }"],
  ]);
});
