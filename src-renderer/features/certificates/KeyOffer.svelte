<!-- Offers the private key that lies beside a certificate. It shows nothing where there is none. -->
<script lang="ts">
  import KeyRound from "@lucide/svelte/icons/key-round";
  import { engine } from "../../bridge/engine.ts";
  import Button from "../../ui/Button.svelte";
  import { query } from "../../ui/query.svelte.ts";

  interface Props {
    cert: string | undefined;
    workspace?: string;
    variant?: "link" | "primary";
    /** Gets a path in the form that the certificate's has. */
    onUse: (key: string) => unknown;
  }

  const props: Props = $props();

  const cert = $derived(props.cert?.trim() ?? "");
  const workspace = $derived(props.workspace);
  const found = query((signal) =>
    cert ? engine.connection.keyBeside({ cert, workspace }, { signal }) : undefined,
  );
  const name = $derived(found.loading ? undefined : found.value);
</script>

{#if name}
  <div>
    <Button
      variant={props.variant ?? "link"}
      icon={KeyRound}
      title="The private key that lies beside the certificate"
      onclick={() => props.onUse(cert.replace(/[^\\/]*$/, () => name))}
    >
      Use {name}
    </Button>
  </div>
{/if}
