import { readTable } from "../../formats/table";
import { LIST_LIMIT } from "../limits";
import { Mistake } from "../problems";
import type { Value } from "../values";
import { counted } from "../wording";
import { builtin, required, type Builtin } from "./model";
import { defineType, fileName, whole } from "./types";

export const ANY_LIST = defineType({
  text: "a list",
  accepts: ["list"],
  example: () => "range(4)",
  convert: ({ value }) => value.items,
});

const listOfNumbers = (numbers: readonly number[]): Value => ({
  type: "list",
  items: numbers.map((value) => ({ type: "number", value })),
});

export const LISTS: readonly Builtin[] = [
  builtin({
    name: "range",
    doc: "The list of the whole numbers from 0 to n − 1.",
    returns: "list",
    parameters: { n: required(whole(0, LIST_LIMIT), "How many there are.", { example: "4" }) },
    make({ n }, _, { checker, span }) {
      checker!.charge(n, span);
      return listOfNumbers([...Array(n).keys()]);
    },
  }),
  builtin({
    name: "table",
    doc: "The rows of a text file, each a list of numbers. A title, a header and empty rows are skipped.",
    returns: "list",
    parameters: {
      path: required(fileName("points.csv", [".csv", ".tsv", ".txt", ".dat"]), "The file, relative to the spec."),
    },
    make({ path }, _, { checker, span }) {
      const rows = checker!.include(path, readTable);
      const longest = Math.max(rows.length, rows[0].length);
      if (longest > LIST_LIMIT) {
        const found = `${counted(longest)} ${longest === rows.length ? "rows" : "columns"}`;
        throw new Mistake(
          "too-large",
          `${path.value} has ${found}, and the limit is ${counted(LIST_LIMIT)}.`,
          path.span,
        );
      }
      checker!.charge(rows.length * rows[0].length, span);
      return { type: "list", items: rows.map(listOfNumbers) };
    },
  }),
];
