import { expect, test } from "vitest";
import { readAirfoil } from "../../server/src/formats/airfoil";

const read = (text: string) => readAirfoil("a.dat", Buffer.from(text));
const distinct = (points: number[][]) => points.filter((point, i) => String(point) !== String(points[i - 1]));

test.each([
  ["Selig's layout", "NACA 0012\n1 0\n0.5 0.125\n0 0\n0.5 -0.0625\n1 0"],
  ["a title that starts with a number", "64 series\n1 0\n0.5 0.125\n0 0\n0.5 -0.0625\n1 0"],
  ["Lednicer's layout", "Section\n 3. 3.\n\n0 0\n0.5 0.125\n1 0\n\n0 0\n0.5 -0.0625\n1 0"],
  ["two sides with no counts", "0 0\n0.5 0.125\n1 0\n0 0\n0.5 -0.0625\n1 0"],
  ["a list from the nose", "0 0\n0.5 -0.0625\n1 0\n0.5 0.125\n0 0"],
  ["millimetres, away from the origin", "x;y\n210;10\n110;35\n10;10\n110;-2,5\n210;10"],
  ["a third column", "1,0,0\n0.5,0.125,0\n0,0,0\n0.5,-0.0625,0\n1,0,0"],
])("reads %s", (_, text) => {
  expect(distinct(read(text))).toEqual([
    [1, 0],
    [0.5, 0.125],
    [0, 0],
    [0.5, -0.0625],
    [1, 0],
  ]);
});

test.each([
  ["S\n4. 3.\n0 0\n0.5 0.1\n1 0\n0 0\n0.5 -0.1\n1 0", "line 2: this announces 4 and 3 points, but 6 follow"],
  ["1 0\n0.5 0.1\n0.2 0.1\n0 0\n0.5 -0.1", "line 5: a side ends here"],
  ["x,y\nNaN,0\n0.5,0.1\n0,0\n0.5,-0.1\n0.8,-0.05\n1,0", 'line 2: "NaN" is not a number'],
  ["S\nabout 1 0\n0.5 0.1\n0 0\n0.5 -0.1\n0.8 -0.05\n1 0", 'line 2: "about" is not a number'],
  ["1 0\n0 0\n1 0", "at least 5"],
  ["1 1 0\n2 0.5 0.1\n3 0 0\n4 0.5 -0.1\n5 1 0", "has 3 numbers"],
  ["S\n1.0 ......\n0.5 0.1\n0 0\n0.5 -0.1\n0.8 -0.05\n1 0", 'line 2: "......" is not a number'],
])("refuses %j", (text, message) => expect(() => read(text)).toThrow(message));
