import { engine, keepOpen, onRestart } from "../bridge/engine.ts";
import { showToast } from "../ui/toasts.ts";
import { runCommand } from "./commands.ts";
import type { Feature } from "./feature.ts";
import { toggleSidebar } from "./sidebar.ts";
import * as tab from "./tabs.ts";

function step(by: number): void {
  const { list } = tab.tabs.getState();
  const next = list.at((list.indexOf(tab.activeTab()) + by) % list.length);
  if (next) tab.activate(next.id);
}

function newTab(): void {
  tab.openRequest(tab.sameServer());
  runCommand("request.address");
}

function duplicate(): void {
  const source = tab.activeRequest();
  if (!source) return;
  const { spec, callKind, requestPane, untried } = source;
  tab.openRequest({ spec, origin: tab.draftOrigin(source), callKind, requestPane, untried });
}

async function closeOthers(): Promise<void> {
  const { list, activeId } = tab.tabs.getState();
  for (const { id } of list) if (id !== activeId && !(await tab.closeTab(id))) return;
}

export const shellFeature: Feature = {
  commands: [
    { id: "tab.new", run: newTab },
    { id: "tab.duplicate", run: duplicate, enabled: () => !!tab.activeRequest(), inTabMenu: true },
    { id: "tab.close", run: () => tab.closeTab(tab.activeTab().id), inTabMenu: true },
    {
      id: "tab.closeOthers",
      run: closeOthers,
      enabled: () => tab.tabs.state.list.length > 1,
      inTabMenu: true,
    },
    { id: "tab.reopen", run: tab.reopenTab, enabled: () => tab.tabs.state.closed.length > 0 },
    { id: "tab.next", run: () => step(1) },
    { id: "tab.previous", run: () => step(-1) },
    { id: "view.sidebar", run: toggleSidebar },
  ],
  start() {
    const onUpdate = (text: string): void => showToast({ text, tone: "warning" });
    void keepOpen(() => engine.app.warnings(undefined, { onUpdate }));
    onRestart(() => {
      const text = "The engine stopped and has been started again. Your tabs and drafts are safe.";
      showToast({ text, tone: "warning" });
    });
  },
};
