import { host } from "../../bridge/host.ts";
import type { Feature } from "../../shell/feature.ts";
import { activeRequest, updateTab } from "../../shell/tabs.ts";
import AddressField from "./AddressField.svelte";
import ConnectionStatus from "./ConnectionStatus.svelte";
import OverrideNotice from "./OverrideNotice.svelte";
import { followConnection } from "../../state/connection.ts";

const fullAccess: Feature = {
  responsePanes: [
    {
      id: "connection",
      title: "Connection",
      order: 40,
      load: () => import("./ConnectionPane.svelte"),
    },
  ],
  commands: [
    {
      id: "connection.check",
      title: "Check Connection",
      enabled: () => activeRequest() !== undefined,
      async run() {
        const { id = "" } = activeRequest() ?? {};
        updateTab(id, { responsePane: "connection" });
        await (await import("./checking.ts")).checkConnection(id);
      },
    },
  ],
  start: followConnection,
};

export const feature: Feature = {
  ...(host.restricted ? {} : fullAccess),
  slots: [
    { slot: "address", component: AddressField },
    { slot: "request-notice", component: OverrideNotice },
    { slot: "status", order: 10, component: ConnectionStatus },
  ],
};
