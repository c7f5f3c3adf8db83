export type InTurn = <T>(work: () => T | Promise<T>) => Promise<T>;

/** Runs pieces of work one after another, so that two changes to a file never interleave. */
export function inTurn(): InTurn {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };
}
