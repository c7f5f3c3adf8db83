<script lang="ts">
  import { detailOf } from "#main/core/errors.ts";
  import {
    describeExchange,
    describeReport,
    describeRow,
    describeServer,
    type RunResult,
  } from "#main/core/workspace/run-result.ts";
  import { ROOT_FILE } from "#main/core/workspace/files/layout.ts";
  import { engine } from "../../bridge/engine.ts";
  import { activeRequest } from "../../shell/tabs.ts";
  import { workspace } from "../../state/workspace.ts";
  import Remedies from "../connection/Remedies.svelte";
  import { features } from "../../shell/registry.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import CheckList from "../checks/CheckList.svelte";
  import Verdict from "../checks/Verdict.svelte";
  import { formatDuration } from "../response/format.ts";
  import { openFile } from "../../state/file-tabs.ts";

  const { result, canOpen }: { result: RunResult; canOpen: boolean } = $props();
  const { path, name, outcome, status, error, checks, warnings, milliseconds } = $derived(result);
  const { row, neededBy, exchange, failedByWarnings } = $derived(result);
  const told = $derived(
    checks.filter(({ passed, snapshot }) => !passed || snapshot?.state === "written"),
  );
  let showsExchange = $state(false);
  const locked = $derived(error && detailOf(error, "passphrase"));
  const diagnosis = $derived(error && detailOf(error, "connection"));
  const askPassphrase = features.map(({ recover }) => recover?.passphrase).find(Boolean);

  /** Opens the defaults that the request stands on, where one fix serves all that go there. */
  async function openToFix(): Promise<string | undefined> {
    const { root = "", view } = workspace.getState();
    const saved = await engine.workspace.read({ root, path });
    const hasAddress = saved.type === "saved" && saved.spec.address;
    const shared = view?.environments.find((one) => one.name === result.environment)?.path;
    await openFile(hasAddress ? path : (shared ?? ROOT_FILE));
    return activeRequest()?.id;
  }
</script>

<li>
  <button type="button" class="line" disabled={!canOpen} onclick={() => openFile(path)}>
    <Verdict passed={outcome === "skipped" ? undefined : outcome === "passed"} />
    <span class="truncate name">{name}</span>
    {#if row}<Badge>{describeRow(row)}</Badge>{/if}
    {#if neededBy}<span title="Needed by {neededBy}"><Badge>needed</Badge></span>{/if}
    <span class="muted truncate grow">{path}</span>
    <span class="muted truncate server">{describeServer(result)}</span>
    <span class="muted">
      {status
        ? `${status} · ${formatDuration(milliseconds)}`
        : outcome === "skipped"
          ? "Skipped"
          : ""}
    </span>
  </button>
  {#if error || told.length > 0 || warnings.length > 0}
    <div class="why">
      {#each error ? describeReport(error) : [] as line, at (at)}<p class={{ muted: at > 0 }}>
          {line}
        </p>{/each}
      {#if locked && askPassphrase}
        <div><Button onclick={() => askPassphrase(locked)}>Enter the passphrase…</Button></div>
      {/if}
      {#if canOpen && diagnosis}
        <div class="line fixes"><Remedies detail={diagnosis} tab={openToFix} /></div>
      {/if}
      {#if told.length > 0}<CheckList checks={told} />{/if}
      {#if failedByWarnings}<p>A warning fails a strict run.</p>{/if}
      {#each warnings as warning, at (at)}<p class="muted">
          {describeReport(warning).join(" ")}
        </p>{/each}
      {#if row?.line && outcome !== "passed"}
        <p class="muted">Row {row.number} is at {row.file}:{row.line}</p>
      {/if}
      {#if exchange}
        <details bind:open={showsExchange}>
          <summary class="muted">{exchange.reply ? "Request and reply" : "Request"}</summary>
          {#if showsExchange}<pre class="mono">{describeExchange(exchange).join("\n")}</pre>{/if}
        </details>
      {/if}
    </div>
  {/if}
</li>

<style>
  li {
    border-top: 1px solid var(--border);
  }
  button {
    width: 100%;
    padding: 0.5rem 0.4rem;
    text-align: left;
    white-space: nowrap;
  }
  button:hover {
    background: var(--surface-hover);
  }
  .name {
    max-width: 45%;
  }
  .server {
    max-width: 40%;
  }
  .fixes {
    flex-wrap: wrap;
  }
  .fixes:not(:has(*)) {
    display: none;
  }
  summary {
    width: fit-content;
    cursor: pointer;
  }
  pre {
    margin: 0.3rem 0 0;
    padding: 0.6rem 0.8rem;
    border-radius: var(--radius);
    background: var(--surface-sunken);
    white-space: pre-wrap;
  }
  details {
    white-space: normal;
  }
  .why {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.3rem;
    padding: 0 0 0.7rem 2.2rem;
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
</style>
