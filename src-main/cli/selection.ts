import type { Client } from "../core/client/pool.ts";
import { type CallTarget, findTarget } from "../core/client/prepare.ts";
import type { Schema } from "../core/schema/schema.ts";

/** The package and service in which a short name is looked for first. */
export interface Selection {
  package?: string;
  service?: string;
}

export function packageOf(serviceName: string): string {
  return serviceName.slice(0, Math.max(serviceName.lastIndexOf("."), 0));
}

export function isSelected(serviceName: string, selection: Selection): boolean {
  const { package: package_, service } = selection;
  const inPackage = package_ === undefined || packageOf(serviceName) === package_;
  return inPackage && (service === undefined || `.${serviceName}`.endsWith(`.${service}`));
}

/** The method of that name within the selection, or failing that in the whole schema. */
export async function findMethodIn(
  client: Client,
  schema: Schema,
  name: string,
  selection: Selection = {},
): Promise<CallTarget> {
  if (selection.package === undefined && selection.service === undefined) {
    return findTarget(client, { method: name });
  }
  const [only, ...others] = (await schema.services())
    .filter((service) => isSelected(service.name, selection))
    .flatMap((service) => service.methods.map((method) => `${service.name}.${method.name}`))
    .filter((path) => path.endsWith(`.${name.replace("/", ".")}`));
  return findTarget(client, { method: others.length === 0 ? (only ?? name) : name });
}
