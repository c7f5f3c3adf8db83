import BookOpen from "@lucide/svelte/icons/book-open";
import { host } from "../../bridge/host.ts";
import type { Feature } from "../../shell/feature.ts";
import { showSidebar } from "../../shell/sidebar.ts";
import Dialogs from "./Dialogs.svelte";
import { type ExportFormat, EXPORTS, exportSchema } from "./exporting.ts";
import { chooseSchema, openSchemaPaths, showSource } from "./open.ts";
import { PAGE } from "../../state/symbol-page.ts";
import SchemaStatus from "./SchemaStatus.svelte";
import { activeSchema, followTabs, reloadSchema } from "../../state/schema.ts";

const enabled = (): boolean => !host.restricted;

function reload(): Promise<void> {
  if (document.activeElement?.closest("[data-address]")) showSidebar("services");
  return reloadSchema();
}

export const feature: Feature = {
  rail: [
    {
      id: "schema",
      title: "Schema",
      icon: BookOpen,
      order: 30,
      sidebar: () => import("./Browser.svelte"),
    },
  ],
  pages: [{ id: PAGE, icon: BookOpen, load: () => import("./SymbolTab.svelte") }],
  slots: [
    { slot: "status", order: 20, component: SchemaStatus },
    { slot: "overlay", component: Dialogs },
  ],
  commands: [
    { id: "schema.reload", run: reload },
    { id: "schema.openFile", run: () => chooseSchema("file"), enabled },
    { id: "schema.openFolder", run: () => chooseSchema("folder"), enabled },
    { id: "schema.source", title: "Schema Source…", run: showSource, enabled },
    ...(Object.keys(EXPORTS) as ExportFormat[]).map((format) => ({
      id: `schema.export.${format}`,
      title: `Schema: ${EXPORTS[format].title}…`,
      run: () => exportSchema(format),
      enabled: () => enabled() && activeSchema.getState().status === "ready",
    })),
  ],
  start: followTabs,
  open: openSchemaPaths,
};
