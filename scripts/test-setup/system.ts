// What the tests need of the machine, and where it is.
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { packagePath } from "../../src-main/core/resources.ts";

export const PINNED_VERSION = "33.2.1";
export const PINNED_FOLDER: string = join(
  process.env.XDG_CACHE_HOME || join(homedir(), ".cache"),
  "wirecall-tests",
  `electron-${PINNED_VERSION}`,
);

interface Need {
  /** Programs on the PATH, or absolute paths. */
  looksFor: string[];
  debian: string[];
}

const GO_SOURCE = "/usr/share/gocode/src";

export const NEEDS = {
  display: {
    looksFor: ["Xvfb", "unzip"],
    debian: [
      "xvfb",
      "unzip",
      "libgtk-3-0",
      "libnss3",
      "libasound2",
      "libgbm1",
      "libxss1",
      "fonts-dejavu-core",
    ],
  },
  etcd: {
    looksFor: ["etcd", `${GO_SOURCE}/go.etcd.io/etcd`, `${GO_SOURCE}/github.com/gogo/protobuf`],
    debian: ["etcd-server", "golang-etcd-server-dev", "golang-github-gogo-protobuf-dev"],
  },
  nginx: { looksFor: ["nginx"], debian: ["nginx-light"] },
  tinyproxy: { looksFor: ["tinyproxy"], debian: ["tinyproxy-bin"] },
  chromium: { looksFor: ["chromium"], debian: ["chromium"] },
  keyring: {
    looksFor: ["gnome-keyring-daemon", "dbus-run-session"],
    debian: ["gnome-keyring", "dbus"],
  },
  openssl: { looksFor: ["openssl"], debian: ["openssl"] },
  git: { looksFor: ["git"], debian: ["git"] },
  tmux: { looksFor: ["tmux"], debian: ["tmux"] },
  zsh: { looksFor: ["zsh"], debian: ["zsh"] },
  fish: { looksFor: ["fish"], debian: ["fish"] },
} satisfies Record<string, Need>;

export type NeedName = keyof typeof NEEDS;

export function which(program: string): string | undefined {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  const places = program.startsWith("/")
    ? [program]
    : folders.map((folder) => join(folder, program));
  return places.find((place) => existsSync(place));
}

export function isPresent(name: NeedName): boolean {
  const hasOwnDisplay = name === "display" && (process.platform !== "linux" || process.env.DISPLAY);
  return Boolean(hasOwnDisplay) || NEEDS[name].looksFor.every(which);
}

/** Electron's own download if it is there, or else the pinned runtime. */
export function findElectron(): string | undefined {
  const record = packagePath("node_modules/electron/path.txt");
  const own =
    existsSync(record) && packagePath("node_modules/electron/dist", readFileSync(record, "utf8"));
  return [own || "", join(PINNED_FOLDER, "electron")].find((path) => existsSync(path));
}
