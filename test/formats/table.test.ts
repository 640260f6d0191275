import { expect, test } from "vitest";
import { readTable } from "../../server/src/formats/table";

const read = (text: string | Uint8Array) => readTable("t.csv", typeof text === "string" ? Buffer.from(text) : text);

test.each([
  ["plain", "0.5,-2\n1250,0.25"],
  ["a title, a header and empty rows", "Survey 2024, run 3\n\nx,y (mm)\n0.5,-2\n,\n\n1250,0.25\n,,\n"],
  ["semicolons and decimal commas", "x;y\r\n0,5;-2\r\n1.250;0,25\r\n"],
  ["quoted decimal commas", '"x","y"\n"0,5","-2"\n"1250","0,25"'],
  ["a declared delimiter", "sep=;\nx;y\n0.5;-2\n1,250;0.25"],
  ["tabs and an empty first column", "\tx\ty\n\t0,5\t−2\n\t1250\t0,25"],
  ["blanks, comments and Fortran", "# x y\n  5.0D-01   -2. # first\r  1.25e+3   .25"],
  ["blanks and decimal commas", "0,5 -2\n1250 0,25"],
  ["commas and blanks", "0.5, -2\n1250, 0.25,"],
  ["remarks on the right", "x,y,note\n0.5,-2,first\n1250,0.25,see page 2"],
  ["a count above the rows", "2\n0.5 -2\n1250 0.25"],
  ["a byte-order mark", "\ufeff0.5,-2\n1250,0.25"],
  ["UTF-16", Buffer.from("\ufeffx\ty\n0.5\t-2\n1250\t0.25", "utf16le")],
])("reads %s", (_, text) => {
  expect(read(text)).toEqual([
    [0.5, -2],
    [1250, 0.25],
  ]);
});

test("reads one column", () => {
  expect(read("radius\n0.5\n2")).toEqual([[0.5], [2]]);
  expect(read("0,5;\n2;")).toEqual([[0.5], [2]]);
});

test.each([
  ["", "no row of numbers"],
  ["PK\x03\x04", "save the sheet as CSV"],
  ["0.1,O.2,3\n1,2,3", 'line 1: "O.2" is not a number'],
  ["1,2\n3,#DIV/0!", 'line 2: "#DIV/0!" is not a number'],
  ["n/a,0.2\n1,2", 'line 1: "n/a" is not a number'],
  ["x,y,r\n1,,2\n3,,4", 'the column "y" has no numbers'],
  ["1,2\ntotal,2", 'line 2: "total" is not a number'],
  ["a,1,2\nb,3,4", "Remove any column of text"],
  ["1,2,3\n4,,6", "line 2: column 2 is empty"],
  ["1,2\n4,5,6", "line 2: this row has 3 numbers"],
  ["1,250\t2\n3\t4", '"1,250" may mean 1.250 or 1250'],
  ["1.250;2\n3;4", '"1.250" may mean 1.250 or 1250'],
  ["0,5;0.5", "Use one of the two"],
  ["x,y\n0,5,1,5\n2,5,3,5", "names 2 of 4 columns"],
  ["radius\n0,5\n1,5", "decimal commas"],
  ["0,05\n1,25", '"0,05" may be one number'],
  ["1e999,1", "too large"],
])("refuses %j", (text, message) => expect(() => read(text)).toThrow(message));
