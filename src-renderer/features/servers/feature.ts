import Server from "@lucide/svelte/icons/server";
import type { Feature } from "../../shell/feature.ts";
import { openPage } from "../../shell/tabs.ts";
import { followAddresses, retypeAddress } from "../../state/address.ts";
import { loadServers } from "../../state/servers.ts";
import Notices from "./Notices.svelte";
import { rememberServers } from "./remembering.ts";

export const feature: Feature = {
  needsFullAccess: true,
  pages: [{ id: "servers", icon: Server, load: () => import("./ServersPage.svelte") }],
  slots: [{ slot: "request-notice", order: -10, component: Notices }],
  commands: [
    {
      id: "view.servers",
      title: "Servers",
      run: () => openPage({ page: "servers", title: "Servers" }),
    },
  ],
  async start() {
    followAddresses();
    await loadServers();
    retypeAddress();
    rememberServers();
  },
};
