/**
 * Stands in the bundle for the package of this name, which `atomically` uses. The real one catches
 * signals and raises them again, which would cut short the shutdown of a program that uses the library.
 */
export default function whenExit(callback: () => void): void {
  process.once("exit", callback);
}
