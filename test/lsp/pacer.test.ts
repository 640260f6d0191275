import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { Pacer } from "../../server/src/lsp/pacer";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function start() {
  const begun: number[] = [];
  const ends: (() => void)[] = [];
  const pacer = new Pacer<number>((value) => new Promise((resolve) => begun.push(value) && ends.push(resolve)));
  const finish = (index: number) => (ends[index](), vi.advanceTimersByTimeAsync(0));
  return { pacer, begun, finish };
}

it("lets work finish, and then takes the newest value", async () => {
  const { pacer, begun, finish } = start();
  for (const value of [1, 2, 3]) pacer.offer(value);
  expect(begun).toEqual([1]);
  await finish(0);
  await finish(1);
  expect(begun).toEqual([1, 3]);
});

it("stops waiting for slow work, whose late end starts nothing", async () => {
  const { pacer, begun, finish } = start();
  for (const value of [1, 2]) pacer.offer(value);
  await vi.advanceTimersToNextTimerAsync();
  pacer.offer(3);
  await finish(0);
  expect(begun).toEqual([1, 2]);
});

it("drops the waiting value when it is cleared", async () => {
  const { pacer, begun, finish } = start();
  for (const value of [1, 2]) pacer.offer(value);
  pacer.clear();
  await finish(0);
  await vi.runAllTimersAsync();
  expect(begun).toEqual([1]);
});
