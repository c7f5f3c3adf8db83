<!-- Offers the private key that lies beside a certificate. It shows nothing where there is none. -->
<script lang="ts">
  import KeyRound from "@lucide/svelte/icons/key-round";
  import { engine } from "../../bridge/engine.ts";
  import { vouchFor } from "../../bridge/picking.ts";
  import Button from "../../ui/Button.svelte";
  import { query } from "../../ui/query.svelte.ts";

  interface Props {
    cert: string | undefined;
    workspace?: string;
    variant?: "link" | "primary";
    onUse: (key: string) => unknown;
  }

  const props: Props = $props();

  const cert = $derived(props.cert?.trim() ?? "");
  const workspace = $derived(props.workspace);
  const found = query((signal) =>
    cert ? engine.connection.keyBeside({ cert, workspace }, { signal }) : undefined,
  );
  const path = $derived(found.loading ? undefined : found.value);

  async function use(key: string): Promise<void> {
    await vouchFor([key]);
    await props.onUse(key);
  }
</script>

{#if path}
  <div>
    <Button
      variant={props.variant ?? "link"}
      icon={KeyRound}
      title="The certificate's private key: {path}"
      onclick={() => use(path)}
    >
      Use {path.split(/[\\/]/).at(-1)}
    </Button>
  </div>
{/if}
