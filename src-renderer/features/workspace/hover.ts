import { findVariables } from "#main/core/workspace/variables/template.ts";
import { describeVariable } from "../../state/scope.ts";

/** Fields whose tooltip was set here, with the one that each had before. */
const titled = new WeakMap<HTMLInputElement, string>();

/** Gives any field of a request that holds variables their values as its tooltip. */
export function describeOnHover({ target }: PointerEvent): void {
  if (!(target instanceof HTMLInputElement) || target.closest("[data-no-variables]")) return;
  const names = new Set(findVariables(target.value || target.placeholder).map(({ name }) => name));
  if (names.size === 0 && !titled.has(target)) return;
  const before = titled.get(target) ?? target.title;
  const lines = [...names].map(
    (name) => `{{${name}}}: ${describeVariable(name).replace(/\n(?=.*$)/, " · ")}`,
  );
  titled.set(target, before);
  target.title = lines.join("\n") || before;
}
