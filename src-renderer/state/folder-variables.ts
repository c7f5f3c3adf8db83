import { stemOf } from "#main/core/workspace/files/layout.ts";
import { openPage } from "../shell/tabs.ts";
import { workspace } from "./workspace.ts";

export const FOLDER_VARIABLES = "folder-variables";

/** `folder` is as in `requests/orders`. */
export function editFolderVariables(folder: string): void {
  const data = { root: workspace.getState().root, folder };
  openPage({ page: FOLDER_VARIABLES, title: `Variables of ${stemOf(folder)}`, data });
}
