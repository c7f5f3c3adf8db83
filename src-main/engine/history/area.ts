export function createArea() {
  return {};
}
