import type { Feature } from "../../shell/feature.ts";
import { palette } from "./state.ts";
import PaletteSlot from "./PaletteSlot.svelte";

export const feature: Feature = {
  slots: [{ slot: "overlay", component: PaletteSlot }],
  commands: [{ id: "view.palette", run: () => palette.setState({ isOpen: true }) }],
};
