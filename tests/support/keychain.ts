import { spawn } from "node:child_process";
import { once } from "node:events";
import { tempFolder } from "./temp.ts";

/** A Secret Service of the test's own. `env` leads to it. */
export async function startKeychain() {
  const folder = tempFolder();
  const script = `printf test | gnome-keyring-daemon --unlock --components=secrets > /dev/null
    echo "$DBUS_SESSION_BUS_ADDRESS"; read -r _`;
  const env = { PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: folder };
  const bus = spawn("dbus-run-session", ["--", "sh", "-c", script], {
    env,
    stdio: ["pipe", "pipe", "ignore"],
  });
  const [address] = await once(bus.stdout, "data");
  return { env: { DBUS_SESSION_BUS_ADDRESS: String(address).trim() }, stop: () => bus.stdin.end() };
}
