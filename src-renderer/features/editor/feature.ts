import type { BodyFormat } from "#main/core/settings.ts";
import type { Feature, Pane } from "../../shell/feature.ts";
import { activeRequest, tabs } from "../../shell/tabs.ts";
import { hasExample } from "../../state/example.ts";
import { changePreferences, preferences } from "../../state/preferences.ts";
import { BODY_TOPIC, dismissTopic } from "../../ui/toasts.ts";
import { canFormat, formatOf } from "./formats.ts";

const loadBody: Pane["load"] = () => import("./BodyPane.svelte");
const activeId = (): string => activeRequest()?.id ?? "";

function bodyPane(id: BodyFormat, title: string): Pane {
  return {
    id,
    title,
    order: 10,
    load: loadBody,
    shown: ({ spec }) => formatOf(spec) === id,
  };
}

export const feature: Feature = {
  requestPanes: [
    bodyPane("json", "JSON"),
    bodyPane("text", "Text"),
    bodyPane("raw", "Raw"),
    { id: "preview", title: "Preview", order: 80, load: () => import("./PreviewPane.svelte") },
  ],
  start() {
    let body: string | undefined;
    tabs.subscribe(() => {
      const now = activeRequest()?.spec.body;
      if (now !== body) dismissTopic(BODY_TOPIC);
      body = now;
    });
  },
  commands: [
    {
      id: "request.format",
      run: async () => (await import("./actions.ts")).formatRequest(activeId()),
      enabled: () => canFormat(activeRequest()),
    },
    {
      id: "request.example",
      run: async () => (await import("./actions.ts")).fillInEverything(activeId()),
      enabled: () => hasExample(activeRequest()),
    },
    {
      id: "request.clear",
      run: async () => (await import("./actions.ts")).clearBody(activeId()),
      enabled: () => Boolean(activeRequest()?.spec.body),
    },
    {
      id: "view.wordWrap",
      run: () => changePreferences({ wordWrap: !preferences.getState().wordWrap }),
    },
  ],
};
