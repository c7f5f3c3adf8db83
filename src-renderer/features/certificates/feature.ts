import ShieldCheck from "@lucide/svelte/icons/shield-check";
import type { Feature } from "../../shell/feature.ts";
import { openPage } from "../../shell/tabs.ts";
import { askPassphrase } from "./passphrase.ts";
import PassphraseSlot from "./PassphraseSlot.svelte";

const page = { id: "certificates", icon: ShieldCheck };
const title = "Certificates";

export const feature: Feature = {
  needsFullAccess: true,
  rail: [{ ...page, title, order: 80, atBottom: true, command: "view.certificates" }],
  pages: [{ ...page, load: () => import("./CertificatesPage.svelte") }],
  slots: [{ slot: "overlay", component: PassphraseSlot }],
  commands: [{ id: "view.certificates", run: () => openPage({ page: page.id, title }) }],
  recover: { passphrase: askPassphrase },
};
