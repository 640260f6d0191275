import { expect, test } from "vitest";
import { Budget } from "../../server/src/recipes/budget";
import type { Flaw } from "../../server/src/verify/flaw";

const misses = (count: number, own: Partial<Flaw>): Flaw[] =>
  Array(count).fill({ kind: "inexact", point: new Float64Array(3), distance: 1, tolerance: 0.01, size: 1, ...own });

test("a round that follows a vain one is kept small, and is the last if it cannot be", () => {
  const budget = new Budget(3, 1e6);
  budget.charge(5000, false);
  expect(budget.limit).toBe(1e6);
  budget.charge(6000, true);
  expect([budget.limit < 1e5, budget.isSpent, budget.stopped]).toEqual([true, false, undefined]);
  budget.chargeBackOff(true);
  expect([budget.isSpent, budget.stopped]).toEqual([true, "work"]);
});

test("attempts that are given up count as work, unless there is no mesh yet", () => {
  const spentAfter = (hasMesh: boolean): boolean => {
    const budget = new Budget(3, 2e5);
    budget.chargeBackOff(hasMesh);
    budget.chargeBackOff(hasMesh);
    return budget.isSpent;
  };
  expect([spentAfter(true), spentAfter(false)]).toEqual([true, false]);
});

test("only the rough misses of a file that is coarser than the tolerance can end the search early", () => {
  const verdict = (flaws: Flaw[], resolution: number) => {
    const budget = new Budget(3, 2e5);
    budget.foresee(flaws, resolution);
    return budget.stopped;
  };
  expect(verdict(misses(500, { rough: true }), 1)).toBe("max-elements");
  expect(verdict(misses(50, { rough: true }), 1)).toBeUndefined();
  expect(verdict(misses(500, { rough: true }), 0)).toBeUndefined();
  expect(verdict(misses(500, {}), 1)).toBeUndefined();
});
