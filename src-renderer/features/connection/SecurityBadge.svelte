<script lang="ts">
  import Lock from "@lucide/svelte/icons/lock";
  import LockOpen from "@lucide/svelte/icons/lock-open";
  import Shield from "@lucide/svelte/icons/shield";
  import ShieldAlert from "@lucide/svelte/icons/shield-alert";
  import Badge from "../../ui/Badge.svelte";
  import { type Destination, MODE_NAMES } from "../../state/connection.ts";

  const { id, destination }: { id: string; destination: Destination } = $props();

  const LOOKS = {
    detect: { icon: Shield, title: "TLS, unless a server on this machine speaks plaintext" },
    plaintext: { icon: LockOpen, title: "Not encrypted" },
    tls: { icon: Lock, title: "Encrypted, and the server is verified" },
    mtls: { icon: Lock, title: "Encrypted and verified, with a client certificate" },
    unverified: {
      icon: ShieldAlert,
      title: "Encrypted, but anyone on the way can pose as the server",
    },
  };

  const { mode = "detect", endpoint, keyLog } = $derived(destination);
  const isLogged = $derived(keyLog && mode !== "plaintext" && mode !== "detect");
  const isExposed = $derived(isLogged || (mode === "plaintext" && !endpoint?.local));
  const tone = $derived(mode === "unverified" ? "danger" : isExposed ? "warning" : "neutral");
</script>

<Badge {tone} {...LOOKS[mode]}>
  <span {id} class={{ calm: tone === "neutral" }}>
    {MODE_NAMES[mode]}{isLogged ? ", keys logged" : ""}
  </span>
</Badge>

<style>
  /* In a narrow field the address needs the room. A warning keeps its words. */
  @container (width < 24rem) {
    .calm {
      display: none;
    }
  }
</style>
