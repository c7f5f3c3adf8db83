import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** Runs a program in a folder, without what `npm run` told this process about the checkout. */
export async function run(cwd: string, program: string, ...args: string[]) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD|FORCE_COLOR)/.test(name)),
  );
  try {
    return (await promisify(execFile)(program, args, { cwd, env })).stdout;
  } catch (error: any) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}
