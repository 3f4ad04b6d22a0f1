// Door: other tabs. They hear the one word "changed", and see the names of our locks.

/** Calls `onChange` when another tab has written. Returns the function that tells them of our own writes. */
export function joinOtherTabs(onChange: () => void): () => void {
  try {
    const channel = new BroadcastChannel("securepass");
    channel.onmessage = () => onChange();
    return () => channel.postMessage("changed");
  } catch {
    // Where site data is blocked, Firefox refuses the channel.
    return () => {};
  }
}

/** Runs `work` while this tab holds the named lock, or at once where the browser has no locks. */
export function withLock<T>(name: string, options: LockOptions, work: () => Promise<T>): Promise<T> {
  return globalThis.navigator?.locks?.request(name, options, work) ?? work();
}
