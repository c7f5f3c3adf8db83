<script lang="ts">
  import Copy from "@lucide/svelte/icons/copy";
  import { formatBytes } from "#main/core/limits.ts";
  import { plural } from "#main/core/text.ts";
  import type { MessagePreview } from "#main/engine/editor/preview.ts";
  import { engine } from "../../bridge/engine.ts";
  import { requestOf, type RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import EmptyState from "../../ui/EmptyState.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import Loading from "../../ui/Loading.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import { copyText } from "../../ui/toasts.ts";
  import MetadataTable from "../../ui/MetadataTable.svelte";
  import { fromBase64, hexDump } from "./bytes.ts";
  import NoSchema from "./NoSchema.svelte";
  import { knownVariables } from "../../state/scope.ts";
  import { schemaRevision } from "../../state/schema.ts";

  const { tab }: { tab: RequestTab } = $props();

  const SHOWN_BYTES = 4096;
  /** The request that secrets were asked for. Any change hides them again. */
  let revealed = $state.raw<RequestTab["spec"]>();
  const reveal = $derived(revealed === tab.spec);
  const isReady = $derived(
    Boolean(tab.spec.method) && (tab.spec.bodyFormat === "raw" || schemaRevision() !== undefined),
  );
  const preview = query((signal) => {
    void [knownVariables(), schemaRevision()];
    return isReady
      ? engine.editor.preview({ request: requestOf(tab), reveal }, { signal })
      : undefined;
  });
</script>

{#snippet message({ size, gzipSize, base64, json }: MessagePreview, title: string)}
  {@const bytes = fromBase64(base64 ?? "") ?? new Uint8Array()}
  <section aria-label={title}>
    <div class="line">
      <h3>{title}</h3>
      <span class="muted grow">
        {formatBytes(size)}{gzipSize === undefined ? "" : `, ${formatBytes(gzipSize)} with gzip`}
      </span>
      {#if base64 && bytes.length === size}
        <IconButton
          icon={Copy}
          label="Copy as base64"
          onclick={() => copyText(base64, "the bytes")}
        />
      {/if}
    </div>
    {#if base64 === undefined}
      <p class="muted">The bytes hold a secret.</p>
    {:else if size > 0}
      <pre class="card bytes">{hexDump(bytes.subarray(0, SHOWN_BYTES))}</pre>
      {#if size > SHOWN_BYTES}<p class="muted">
          The first {formatBytes(SHOWN_BYTES)} are shown.
        </p>{/if}
    {/if}
    <pre class="card">{json}</pre>
  </section>
{/snippet}

{#if !tab.spec.method}
  <EmptyState title="No method is chosen" text="Choose a method to see what would be sent." />
{:else if !isReady}
  <NoSchema />
{:else if preview.error}
  <div class="sheet"><ErrorCard error={preview.error} /></div>
{:else if preview.value}
  {@const { headers, messages, messageCount, hidesSecrets } = preview.value}
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div class="sheet" tabindex="0">
    <section>
      <div class="line">
        <h3 class="grow">Headers</h3>
        {#if hidesSecrets || reveal}
          <Button variant="link" onclick={() => (revealed = reveal ? undefined : tab.spec)}>
            {reveal ? "Hide" : "Show"} secrets
          </Button>
        {/if}
      </div>
      <MetadataTable label="Headers to be sent" entries={headers} />
    </section>
    {#each messages as one, at (at)}
      {@render message(one, messageCount === 1 ? "Message" : `Message ${at + 1}`)}
    {:else}
      <p class="muted">The call starts with no message.</p>
    {/each}
    {#if messageCount > messages.length}
      <p class="muted">And {plural(messageCount - messages.length, "more message")}.</p>
    {/if}
  </div>
{:else}
  <Loading label="Encoding the request" />
{/if}

<style>
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.5rem;
  }
  pre {
    padding: 0.7rem 0.9rem;
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  .bytes {
    background: var(--surface-sunken);
  }
</style>
