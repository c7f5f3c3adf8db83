import { WirecallError } from "#main/core/errors.ts";
import type { FoundPath } from "#main/engine/files/area.ts";
import { engine } from "../../bridge/engine.ts";
import type { PathQuestion } from "../../bridge/socket-state.ts";
import { ask } from "../../ui/questions.ts";

async function confirm(
  title: string,
  text: string,
  label: string,
  danger = false,
): Promise<boolean> {
  return (await ask({ title, text, choices: [{ id: "yes", label, danger }] })) !== undefined;
}

/** Whether a path that is not a folder answers the question. It throws where it cannot. */
export async function accepts(question: PathQuestion, { path, kind }: FoundPath): Promise<boolean> {
  if (question.kind === "save") {
    return kind === "missing" || confirm("Replace the file?", path, "Replace", true);
  }
  if (question.kind === "file") {
    if (kind === "file") return true;
    throw new WirecallError("file", `${path} does not exist.`);
  }
  if (kind === "file") throw new WirecallError("file", `${path} is not a folder.`);
  if (!(await confirm("Create the folder?", path, "Create"))) return false;
  await engine.files.makeFolder(path);
  return true;
}
