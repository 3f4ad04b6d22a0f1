/** For a call to the browser that may never answer. The call itself goes on. */
export function within<T>(ms: number, answer: Promise<T> | T): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(reject, ms, new Error("No answer"));
    Promise.resolve(answer)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}
