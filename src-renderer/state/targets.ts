// Where each open request goes, also those that are not in front.
import { serverKey } from "#main/core/workspace/server.ts";
import type { TabRequest } from "#main/engine/request.ts";
import type { Target } from "#main/engine/workspace/target.ts";
import { engine } from "../bridge/engine.ts";
import { onTabClosed, type RequestTab, tabs } from "../shell/tabs.ts";
import { createStore, type Store } from "../ui/store.svelte.ts";
import { activeScope } from "./scope.ts";
import { workspace } from "./workspace.ts";

const targets: Store<Record<string, Target | undefined>> = createStore({});

/** The question that was last put for each tab. */
const asked = new Map<string, { key: string }>();

const addressOnly = ({ spec: { address }, origin }: TabRequest): TabRequest => ({
  spec: { address },
  origin,
});

/** As the files have it at this moment. */
export function readTarget(request: TabRequest): Promise<Target> {
  return engine.workspace.target(addressOnly(request));
}

export function targetOf({ id, spec, origin }: RequestTab): Target {
  return (origin && targets.state[id]) ?? { server: serverKey(spec.address) };
}

function follow(): void {
  for (const tab of tabs.getState().list) {
    if (tab.kind !== "request" || !tab.origin) continue;
    const question = { key: JSON.stringify(addressOnly(tab)) };
    if (asked.get(tab.id)?.key === question.key) continue;
    asked.set(tab.id, question);
    void readTarget(tab)
      // The tab itself says which file cannot be read.
      .catch(() => undefined)
      .then((target) => asked.get(tab.id) === question && targets.setState({ [tab.id]: target }));
  }
}

export function followTargets(): void {
  const afresh = (): void => {
    asked.clear();
    follow();
  };
  tabs.subscribe(follow);
  workspace.subscribe(({ view }, before) => view !== before.view && afresh());
  // An address may be made of a captured value.
  let captured = "[]";
  activeScope.subscribe(({ variables }) => {
    const now = JSON.stringify(variables.filter(({ source }) => source === "capture"));
    if (now !== captured) afresh();
    captured = now;
  });
  onTabClosed((id) => {
    asked.delete(id);
    targets.setState({ [id]: undefined });
  });
  follow();
}
