/** A function that keeps the arguments of its calls. */
export function recorded<Result>(inner: (...args: number[]) => Result) {
  const calls: number[][] = [];
  const fn = (...args: number[]): Result => {
    calls.push(args);
    return inner(...args);
  };
  return { fn, calls, repeats: () => calls.length - new Set(calls.map(String)).size };
}
