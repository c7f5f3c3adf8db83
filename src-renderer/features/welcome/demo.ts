import { engine } from "../../bridge/engine.ts";
import { runCommand } from "../../shell/commands.ts";
import { showSidebar } from "../../shell/sidebar.ts";
import { activeRequest, openRequest, updateTab } from "../../shell/tabs.ts";
import { neverRemember } from "../../state/servers.ts";

/** Starts the sample server, points a tab at it and lists its services. */
export async function startDemo(): Promise<void> {
  const request = { spec: { address: await engine.app.startDemo() }, origin: undefined };
  neverRemember(request.spec.address);
  const tab = activeRequest();
  if (tab && Object.keys(tab.spec).length === 0) updateTab(tab.id, request);
  else openRequest(request);
  showSidebar("services");
  runCommand("schema.reload");
}
