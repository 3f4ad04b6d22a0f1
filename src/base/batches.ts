import { Problem } from "./problem.ts";

export type Progress = (fraction: number) => void;

export interface Work {
  progress?: Progress;
  signal?: AbortSignal;
}

const BATCH_SIZE = 64;
const TURN_MS = 16;

/**
 * Lets the browser draw, take input and collect garbage. Only a task of low priority lets the collector go first;
 * behind any other it ends up inside a turn of ours. Unlike a timer, neither way is slowed in a hidden tab.
 */
export function pause(): Promise<void> {
  if (globalThis.scheduler) return globalThis.scheduler.postTask(() => {}, { priority: "background" });
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

let turnEndsAt = 0;

/** A turn begins when this is first asked, and lasts until the browser has had one of its own. */
function isTurnOver(): boolean {
  if (turnEndsAt) return performance.now() > turnEndsAt;
  turnEndsAt = performance.now() + TURN_MS;
  pause().then(() => {
    turnEndsAt = 0;
  });
  return false;
}

/** A pause in work that reports its progress and may be cancelled. */
export async function breathe(work: Work, fraction: number): Promise<void> {
  work.progress?.(fraction);
  await pause();
  if (work.signal?.aborted) throw new Problem("cancelled", "Cancelled. Nothing was changed.");
}

/** Like `map`, without ever holding up the page for long. */
export async function mapInBatches<T, R>(
  items: readonly T[],
  work: (item: T) => R | Promise<R>,
  progress?: Progress,
): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += BATCH_SIZE) {
    if (start > 0 && isTurnOver()) await pause();
    progress?.(start / items.length);
    results.push(...(await Promise.all(items.slice(start, start + BATCH_SIZE).map((item) => work(item)))));
  }
  return results;
}

/** Like `forEach`, for work that waits for nothing. */
export async function eachInTurns<T>(
  items: readonly T[],
  work: (item: T, place: number) => void,
): Promise<void> {
  for (let place = 0; place < items.length; place++) {
    if (place % BATCH_SIZE === BATCH_SIZE - 1 && isTurnOver()) await pause();
    work(items[place] as T, place);
  }
}
