import { tick } from "svelte";
import type { Command, Feature } from "../../shell/feature.ts";
import { activate, activeRequest, currentRequest, openRequest } from "../../shell/tabs.ts";
import { callOf, cancel, canSend, finish, send } from "../../state/calls.ts";
import { changePreferences, preferences } from "../../state/preferences.ts";
import LayoutSwitch from "./LayoutSwitch.svelte";

function onCall(
  run: (tabId: string) => unknown,
  enabled: (tabId: string) => boolean | undefined,
): Pick<Command, "run" | "enabled"> {
  const tabId = (): string => activeRequest()?.id ?? "";
  return { run: () => run(tabId()), enabled: () => tabId() !== "" && !!enabled(tabId()) };
}

async function focusAddress(): Promise<void> {
  activate(currentRequest()?.id ?? openRequest({ spec: {} }));
  await tick();
  const input = document.querySelector<HTMLInputElement>("[data-address] input");
  input?.focus();
  input?.select();
}

export const feature: Feature = {
  slots: [{ slot: "tab-bar", order: 10, component: LayoutSwitch }],
  commands: [
    { id: "request.send", ...onCall(send, canSend) },
    { id: "request.finish", ...onCall(finish, (id) => callOf(id)?.state?.sending) },
    { id: "request.cancel", ...onCall(cancel, (id) => callOf(id)?.running) },
    { id: "request.address", run: focusAddress },
    {
      id: "view.stacked",
      run: () => changePreferences({ stacked: !preferences.getState().stacked }),
    },
  ],
};
