import { describe, expect, test } from "vitest";
import { InputError } from "../../server/src/geometry/source";
import { checkSpec } from "../../server/src/language/check";
import { formatSpec } from "../../server/src/language/format";
import { SpecDocument } from "../../server/src/language/service";
import { describeValue } from "../../server/src/language/values";
import { analyse } from "../../server/src/language/checker/analysis";
import { filesNamed } from "../../server/src/pipeline/filesNamed";
import { DISC, edited, findingsIn, open, specOf, textIn } from "./support";

const FILES: Record<string, string> = { "a.csv": "x;y\n1,5;2\n3;4\n", "bad.csv": "1,2\n3,x\n" };

function readFile(name: string) {
  if (name in FILES) return new TextEncoder().encode(FILES[name]);
  throw new InputError("missing-file", `There is no file ${name}.`);
}

/** The value of the let named v. */
function valueIn(text: string) {
  const { bindings, problems } = analyse(`${text}\n${DISC}`, {}, readFile);
  expect(problems.filter(({ severity }) => severity !== "hint")).toEqual([]);
  return describeValue(bindings.get("v")!.value, 3);
}

test.each([
  ["let f(a, b) = a - b let v = [f(5, 2), f(b = 5, a = 2), f(f(9, 1), 1)]", "[3, -3, 7]"],
  ["let f() = 4 let v = f()", "4"],
  ["let a = 1 let f(b) = a + b let g(a) = f(a) let v = g(10)", "11"],
  ["let f(a) = a * pi let pi = 3 let v = f(1) - pi", "0.14159265359"],
  ["let sin(a) = 2 * sin(a) let v = sin(90deg)", "2"],
  ["let f(x) = x^2 let v = f(3)", "9"],
  ["let f(a) = a let v = f(quad)", "quad"],
  ["let v = range(3)", "[0, 1, 2]"],
  ["let v = [i for i in range(0)]", "[]"],
  ["let v = [[i, j] for i in range(2) for j in range(i + 1)]", "[[0, 0], [1, 0], [1, 1]]"],
  ["let v = [[j for j in range(i)] for i in [1, 2]]", "[[0], [0, 1]]"],
  ["let i = [7, 8] let v = [i + 1 for i in i]", "[8, 9]"],
  [
    "let p = [[1, 2], [3, 4]] let v = [p[1][0], -p[0][1]^2, (2 * p[0])[1], range(5)[0.3 / 0.1], origin[1]]",
    "[3, -4, 4, 3, 0]",
  ],
  ['let v = table("a.csv")', "[[1.5, 2], [3, 4]]"],
  ["let for = 1 let in = [for, 2] let t = 2 let range = 3 let table = 4 let v = [for * t for for in in]", "[2, 4]"],
  ["let v = [in for in in (range(2))]", "[0, 1]"],
])("%s", (text, expected) => expect(valueIn(text)).toBe(expected));

test.each([
  ["let f(a) = f(a - 1)", ["recursion «f»"]],
  ["let f(a) = g(a) let g(a) = f(a)", ["used-before-definition «g»"]],
  ["let f(a) = a + b let v = f(1) + f(2)", ["unknown-name «b»"]],
  ["let f(a, a) = a", ["duplicate «a»"]],
  ["let f(a, 2) = a let v = f(1, 2)", ["syntax «2»"]],
  ["let f(a = 2) = a", ["syntax «a = 2»"]],
  ["let f(a) a", ["syntax «f»"]],
  ["let f(a) = a let v = f", ["wrong-type «f»"]],
  ["let f(a) = a let v = f()", ["missing-argument «f»"]],
  ["let f(a) = a let v = f(1, 2)", ["too-many-arguments «2»"]],
  ["let f(a) = a let v = a", ["unknown-name «a»"]],
  ["let f(r) = circle(radius = r) let v = [f(1), f(-1), f(-2)]", ["out-of-range «r»"]],
  ["let v = [1 / (i - 2) for i in range(5)]", ["not-finite «1 / (i - 2)»"]],
  ["let v = [q for i in []]", ["unknown-name «q»"]],
  ["let v = [i for i in 5]", ["wrong-type «5»"]],
  ["let v = [i, 0 for i in range(2)]", ["syntax «i, 0»"]],
  ["let v = [i for i range(2)]", ["syntax «for»"]],
  ["let v = [i for i in]", ["syntax «in»"]],
  ["let v = [i for i in range(2), 3]", ["syntax «,»"]],
  ["let v = max(1, 2 for i in range(2))", ["syntax «for»"]],
  ["let v = range(3)[3]", ["out-of-range «3»"]],
  ["let v = range(3)[-1]", ["out-of-range «-1»"]],
  ["let v = range(3)[0.5]", ["out-of-range «0.5»"]],
  ["let v = range(3)[0][1]", ["wrong-type «range(3)[0]»"]],
  ["let v = range(3)[]", ["syntax «[»"]],
  ["let v = range(-1)", ["out-of-range «-1»"]],
  ["let v = union([])", ["out-of-range «[]»"]],
  ["let v = union([circle(radius = 1), 2])", ["wrong-type «2»"]],
  ["let v = union([circle(radius = 1), sphere(radius = 1)])", ["dimension-mismatch «sphere(radius = 1)»"]],
  ["let v = union(circle(radius = 1))", ["missing-argument «union»"]],
  ['let v = table("b.csv")', ['missing-file «"b.csv"»']],
  ['let v = table("bad.csv")', ['corrupt-file «"bad.csv"»']],
])("%s is reported on its own text", (text, expected) => {
  expect(findingsIn(`${text}\n${DISC}`, { readFile })).toEqual(expected);
});

test("a mistake that depends on the values says which they were", () => {
  const { findings } = checkSpec(`let f(a) = [sqrt(a - i) for i in range(4)] let v = f(1)\n${DISC}`);
  expect(findings).toMatchObject([{ message: expect.stringMatching(/Here i is 2\. This is in the call f\(1\)\.$/) }]);
});

describe("the limits count", () => {
  const chain = (count: number, body: (previous: string) => string) =>
    `let f0(a) = a ${Array.from({ length: count }, (_, i) => `let f${i + 1}(a) = ${body(`f${i}`)}`).join("\n")} let v = f${count}(1)`;
  test.each([
    ["calls that double", "too-large", chain(60, (f) => `${f}(a) + ${f}(a)`)],
    ["calls inside calls", "too-deep", chain(2000, (f) => `${f}(a)`)],
    ["items", "too-large", "let v = [i for i in range(200) for j in range(200)]"],
    ["fors that give nothing", "too-large", "let r = range(10000) let v = [i for i in r for j in r for k in []]"],
    ["many fors", "too-deep", `let v = [1${" for i in [1]".repeat(5000)}]`],
    ["shapes in lists", "too-large", "let c = ring(circle([9, 0], 1), 9) let v = union([c for i in range(10000)])"],
    ["lists that double", "too-large", `let d(a) = [a, a] let v = union(${"d(".repeat(60)}[]${")".repeat(60)})`],
  ])("%s", (_, code, text) => {
    expect(new Set(checkSpec(`${text}\n${DISC}`).findings.map((finding) => finding.code))).toEqual(new Set([code]));
  });
});

test("shapes take the name of their function, their own let or their list", () => {
  const { geometry } =
    specOf(`let hole(a) = circle([a, 0], 1) let first = hole(0) let row = [hole(3), circle([6, 0], 1), first]
    geometry = union([row, [hole(9)]])`);
  expect(geometry["shapes"].map(({ name }) => name)).toEqual(["row", "row", "first", "hole"]);
});

test("a table is one of the files that the spec reads", () => {
  const spec = specOf(`let f(i) = table("a.csv")[i] geometry = circle(f(0), f(1)[0])`, { readFile });
  expect(filesNamed(spec).map(({ value }) => value)).toEqual(["a.csv"]);
});

test("a refusal to read in an untrusted workspace is a warning, and gives no spec", () => {
  const refuse = () => {
    throw new InputError("untrusted-workspace", "No.");
  };
  const checked = checkSpec(`geometry = polygon(table("a.csv"))`, { readFile: refuse });
  expect(checked).toMatchObject({ spec: undefined, findings: [{ severity: "warning" }] });
});

describe("in the editor", () => {
  const labels = (marked: string) => {
    const { document, position } = open(marked);
    return document.complete(position).map(({ label }) => label);
  };

  test("formatting", () => {
    expect(formatSpec("let f ( a,b )=[ a [ i ] [0]+b for i  in(range( 2 ))\nfor j in[1]]").text).toBe(
      "let f(a, b) = [a[i][0] + b for i in (range(2))\n  for j in [1]]\n",
    );
  });

  test("completion", () => {
    expect(labels("let hole(size) = circle(radius = ¦)")).toContain("size");
    expect(labels("let hole(a) = a\ngeometry = ¦")).toContain("hole");
    expect(labels("let hole(a) = a\nlet b = ¦")).not.toContain("a");
    expect(labels("let v = [2 * ¦ for row in [1]]")).toContain("row");
    expect(labels("let v = [2 ¦]")).toEqual(["for"]);
    expect(labels("let v = [2 for i ¦]")).toEqual(["in"]);
    expect(labels("let v = [2 for i in ¦]")).toEqual(["range", "table"]);
  });

  test("signature help and hover", () => {
    const { document, position } = open("let area(w, h) = w * h\nlet v = area(1, ¦)");
    expect(document.signatureHelp(position)).toMatchObject({
      signatures: [{ label: "area(w, h)" }],
      activeParameter: 1,
    });
    expect(document.hover({ line: 1, character: 9 })!.contents["value"]).toContain("let area(w, h) = w * h");
  });

  test("a local is renamed in its own scope alone", () => {
    const text = "let i = 1 let f(i) = [i for i in range(i)] let v = f(i)";
    const document = new SpecDocument(text);
    const at = (offset: number) => document.lines.positionAt(offset);
    const renamed = (offset: number, name: string) => {
      const outcome = document.rename(at(offset), name);
      return "edits" in outcome ? edited(document, outcome.edits) : "refused";
    };
    expect(renamed(text.indexOf("[i") + 1, "k")).toBe("let i = 1 let f(i) = [k for k in range(i)] let v = f(i)");
    expect(renamed(text.indexOf("(i") + 1, "n")).toBe("let i = 1 let f(n) = [i for i in range(n)] let v = f(i)");
    expect(renamed(text.indexOf("f("), "g")).toBe("let i = 1 let g(i) = [i for i in range(i)] let v = g(i)");
    expect(textIn(document, document.definition(at(text.lastIndexOf("f(")))!)).toBe("f");
  });

  test("a rename that a parameter would capture is refused", () => {
    const { document, position } = open("let ¦a = 1 let f(b) = a + b");
    expect(document.rename(position, "b")).toHaveProperty("refusal");
  });
});
