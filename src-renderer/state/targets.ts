// Where each open request goes, also those that are not in front.
import { serverKey } from "#main/core/workspace/server.ts";
import type { TabRequest } from "#main/engine/request.ts";
import type { Target } from "#main/engine/workspace/target.ts";
import { engine } from "../bridge/engine.ts";
import { onTabClosed, type RequestTab, tabs } from "../shell/tabs.ts";
import { createStore, type Store } from "../ui/store.svelte.ts";
import { callOf, calls } from "./calls.ts";
import { activeScope } from "./scope.ts";
import { workspace } from "./workspace.ts";

const targets: Store<Record<string, Target | undefined>> = createStore({});

/** The question that was last put for each tab. */
const asked = new Map<string, { key: string }>();

/** While its call runs, a tab's messages go where that call went, whatever it says by now. */
function routeOf(tab: RequestTab): TabRequest {
  const call = callOf(tab.id);
  const { spec, origin } = call?.running ? call.request : tab;
  return { spec: { address: spec.address }, origin };
}

export function targetOf(tab: RequestTab): Target {
  const { spec, origin } = routeOf(tab);
  return (origin && targets.state[tab.id]) ?? { server: serverKey(spec.address) };
}

function follow(): void {
  for (const tab of tabs.getState().list) {
    const route = tab.kind === "request" && routeOf(tab);
    if (!route || !route.origin) continue;
    const question = { key: JSON.stringify(route) };
    if (asked.get(tab.id)?.key === question.key) continue;
    asked.set(tab.id, question);
    void engine.workspace
      .target(route)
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
  calls.subscribe((now, before) => {
    if (Object.keys(now).some((id) => now[id]?.running !== before[id]?.running)) follow();
  });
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
