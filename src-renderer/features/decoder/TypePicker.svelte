<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import type { SchemaChoice } from "#main/engine/decoder/naming.ts";
  import { engine } from "../../bridge/engine.ts";
  import { host } from "../../bridge/host.ts";
  import { withRecovery } from "../../shell/recovery.ts";
  import Button from "../../ui/Button.svelte";
  import Popover from "../../ui/Popover.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import type { Result } from "../palette/result.ts";
  import SearchList from "../palette/SearchList.svelte";
  import { captures, useSchemaFiles } from "./captures.ts";

  interface Props {
    typeName: string | undefined;
    /** The types that the message fits, which are listed first. */
    fits: string[];
    schema: SchemaChoice;
    /** With no name, fields go by number. */
    onChoose: (type: string) => void;
  }

  const { typeName, fits, schema, onChoose }: Props = $props();

  let anchor = $state<HTMLElement>();
  let search = $state("");
  const found = query((signal) => {
    const input = { query: search, schema };
    return anchor && withRecovery(() => engine.decoder.types(input, { signal }));
  });

  function resultOf(name: string): Result {
    const dot = name.lastIndexOf(".");
    return {
      id: name,
      title: name.slice(dot + 1) || "Field numbers",
      detail: name.slice(0, Math.max(dot, 0)),
      hint: fits.includes(name) ? "fits" : undefined,
      run() {
        anchor = undefined;
        onChoose(name);
      },
    };
  }

  const results = $derived(
    [...new Set([...(search ? [] : ["", ...fits]), ...(found.value ?? [])])].map(resultOf),
  );

  async function pickFiles(kind: "file" | "folder"): Promise<void> {
    const extensions = kind === "file" ? ["proto", "protoset", "binpb", "pb", "desc"] : undefined;
    useSchemaFiles(
      await host.pickPaths({ title: "A schema for the decoder", kind, multiple: true, extensions }),
    );
  }
</script>

<button
  class="control picker"
  aria-label="Type: {typeName ?? 'Field numbers'}"
  aria-haspopup="dialog"
  onclick={({ currentTarget }) => ([anchor, search] = [anchor ? undefined : currentTarget, ""])}
>
  <span class={["truncate", { mono: typeName }]}>{typeName ?? "Field numbers"}</span>
  <ChevronDown class="muted" />
</button>
{#if anchor}
  <Popover {anchor} label="Message type" onClose={() => (anchor = undefined)}>
    <SearchList label="Find a message type" bind:search {results} busy={found.loading} />
    {#if found.error}<p class="note fault">{found.error.message}</p>{/if}
    <div class="line note">
      <span class="muted grow truncate">
        From {captures.state.files ? "the files you chose" : "the loaded schema"}
      </span>
      {#if captures.state.files}
        <Button variant="link" onclick={() => captures.setState({ files: undefined })}>
          Reset
        </Button>
      {/if}
      <Button variant="link" onclick={() => pickFiles("file")}>Files…</Button>
      <Button variant="link" onclick={() => pickFiles("folder")}>Folder…</Button>
    </div>
  </Popover>
{/if}

<style>
  .picker {
    flex: 0 1 auto;
    max-width: 24rem;
  }
  .note {
    padding: 0.6rem 1rem;
    border-top: 1px solid var(--border);
  }
  .fault {
    color: var(--danger);
  }
</style>
