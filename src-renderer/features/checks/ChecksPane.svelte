<script lang="ts">
  import { untrack } from "svelte";
  import { isVariableName } from "#main/core/workspace/variables/template.ts";
  import { engine } from "../../bridge/engine.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import { query } from "../../ui/query.svelte.ts";
  import TextInput from "../../ui/TextInput.svelte";
  import DataSettings from "./DataSettings.svelte";
  import ExpressionRow from "./ExpressionRow.svelte";
  import NeedsSettings from "./NeedsSettings.svelte";
  import SnapshotSettings from "./SnapshotSettings.svelte";
  import Until from "./Until.svelte";

  type Capture = [name: string, expression: string];

  const { tab }: { tab: RequestTab } = $props();

  const expect = $derived(tab.spec.expect ?? []);
  const stored = $derived(tab.spec.capture);
  // Rows of their own, since two may share a name for a moment while one is typed.
  let captures = $state.raw<Capture[]>([]);
  let written: unknown;
  $effect.pre(() => {
    if (stored !== untrack(() => written)) captures = Object.entries(stored ?? {});
  });

  const faults = query((signal) =>
    engine.workspace.checkSyntax([...expect, ...captures.map(([, text]) => text)], { signal }),
  );

  function setExpect(at: number, text?: string): void {
    const list = expect.toSpliced(at, 1, ...(text === undefined ? [] : [text]));
    updateSpec(tab.id, { expect: list.length > 0 ? list : undefined });
  }

  function setCapture(at: number, row?: Capture): void {
    captures = captures.toSpliced(at, 1, ...(row ? [row] : []));
    const capture = (written = captures.length > 0 ? Object.fromEntries(captures) : undefined);
    updateSpec(tab.id, { capture });
  }

  function nameFault(at: number): string | undefined {
    const [name = "", text = ""] = captures[at] ?? [];
    if (name + text !== "" && !isVariableName(name))
      return "Name the variable with letters, digits and _.";
    return name && captures.findIndex(([other]) => other === name) < at
      ? `${name} is captured twice.`
      : undefined;
  }
</script>

<div class="sheet">
  <section aria-labelledby="expect">
    <h3 id="expect">Expect</h3>
    <p class="muted">
      CEL over <code>status</code>, <code>response</code>, <code>responses</code>,
      <code>headers</code>
      and
      <code>trailers</code>. The call must end OK, unless a check reads its status.
    </p>
    {#each [...expect, ""] as text, at (at)}
      <ExpressionRow
        label="Check {at + 1}"
        {text}
        placeholder={at === 0 ? "response.total > 0" : "Another check"}
        fault={at < expect.length ? faults.value?.[at] : undefined}
        onValue={(value) => setExpect(at, value)}
        onRemove={at < expect.length ? () => setExpect(at) : undefined}
      />
    {/each}
  </section>

  <section aria-labelledby="capture">
    <h3 id="capture">Capture</h3>
    <p class="muted">Keeps a value as a variable for later requests.</p>
    {#each [...captures, ["", ""] as Capture] as [name, text], at (at)}
      <ExpressionRow
        label="Capture {at + 1}"
        {text}
        placeholder={at === 0 ? "response.id" : "expression"}
        fault={nameFault(at) ?? faults.value?.[expect.length + at]}
        onValue={(value) => setCapture(at, [name, value])}
        onRemove={at < captures.length ? () => setCapture(at) : undefined}
      >
        <TextInput
          class="name"
          mono
          label="Variable of capture {at + 1}"
          placeholder={at === 0 ? "order_id" : "name"}
          value={name}
          onValue={(value) => setCapture(at, [value.trim(), text])}
        />
      </ExpressionRow>
    {/each}
  </section>

  {#if tab.origin}
    <section aria-labelledby="snapshot">
      <h3 id="snapshot">Snapshot</h3>
      <SnapshotSettings {tab} />
    </section>
  {/if}

  <section aria-labelledby="until">
    <h3 id="until">End a stream</h3>
    <p class="muted">After whichever comes first. The call then counts as OK.</p>
    <Until {tab} />
  </section>

  {#if tab.origin}
    <section aria-labelledby="needs">
      <h3 id="needs">Needs</h3>
      <NeedsSettings {tab} />
    </section>

    <section aria-labelledby="data">
      <h3 id="data">Data</h3>
      <DataSettings {tab} />
    </section>
  {/if}
</div>

<style>
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.45rem;
  }
  section + section {
    margin-top: 0.5rem;
  }
  section :global(.name) {
    flex: 0 0 34%;
  }
</style>
