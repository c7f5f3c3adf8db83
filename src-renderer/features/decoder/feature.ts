import Binary from "@lucide/svelte/icons/binary";
import type { Feature } from "../../shell/feature.ts";

const captures = (): Promise<typeof import("./captures.ts")> => import("./captures.ts");

export const feature: Feature = {
  needsFullAccess: true,
  rail: [
    {
      id: "decoder",
      title: "Decoder",
      icon: Binary,
      order: 50,
      command: "view.decoder",
      sidebar: () => import("./Captures.svelte"),
    },
  ],
  pages: [{ id: "decoder", icon: Binary, load: () => import("./DecoderPage.svelte") }],
  commands: [
    { id: "view.decoder", run: async () => (await captures()).showDecoder() },
    {
      id: "decoder.open",
      title: "Decode a File or HAR…",
      run: async () => (await captures()).chooseFiles(),
    },
  ],
  async open(opened) {
    const paths = opened.filter(({ kind }) => kind === "capture").map(({ path }) => path);
    if (paths.length > 0) await (await captures()).openFiles(paths);
  },
};
