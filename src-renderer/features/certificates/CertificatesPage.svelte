<script lang="ts">
  import Plus from "@lucide/svelte/icons/plus";
  import type { HostCertificate } from "#main/core/connection/host-certificates.ts";
  import { engine } from "../../bridge/engine.ts";
  import { currentRequest, type PageTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import { ask } from "../../ui/questions.ts";
  import { destinationOf, refreshStatus } from "../../state/connection.ts";
  import CertificateDialog from "./CertificateDialog.svelte";
  import CertificateEntry from "./CertificateEntry.svelte";
  import { askPassphrase } from "./passphrase.ts";

  const { tab: _ }: { tab: PageTab } = $props();

  const SECTIONS = [
    {
      kind: "identity",
      title: "Client certificates",
      add: "Add a client certificate",
      help: "The one whose host fits best is offered. A certificate in a request's TLS settings overrides it.",
    },
    {
      kind: "ca",
      title: "Certificate authorities",
      add: "Add a CA",
      help: "Trusted for their hosts, beside the system store, the bundled roots and NODE_EXTRA_CA_CERTS. A CA in a request's TLS settings replaces them all.",
    },
  ] as const;

  const listing = query((signal) => engine.connection.certificates(undefined, { signal }));
  let editing = $state.raw<HostCertificate>();

  function refresh(): void {
    listing.refresh();
    refreshStatus();
  }

  function add(kind: HostCertificate["kind"]): void {
    const request = currentRequest();
    editing = { kind, host: (request && destinationOf(request).endpoint?.host) ?? "", file: "" };
  }

  async function remove(entry: HostCertificate): Promise<void> {
    const answer = await ask({
      title: `Remove the certificate for ${entry.host}?`,
      text: "Its passphrase is forgotten. Its file stays where it is.",
      choices: [{ id: "remove", label: "Remove", danger: true }],
    });
    if (answer) await engine.connection.removeCertificate(entry).finally(refresh);
  }
</script>

<!-- A file may have been renewed meanwhile. -->
<svelte:window onfocus={refresh} />

<div class="sheet">
  {#if listing.error}<section class="page-section">
      <ErrorCard error={listing.error} />
    </section>{/if}
  {#each SECTIONS as section (section.kind)}
    {@const views = listing.value?.filter(({ entry }) => entry.kind === section.kind)}
    <section class="page-section" aria-label={section.title}>
      <div class="line">
        <h2 class="grow">{section.title}</h2>
        <Button icon={Plus} onclick={() => add(section.kind)}>{section.add}</Button>
      </div>
      <p class="muted">{section.help}</p>
      {#each views ?? [] as view, at (at)}
        <CertificateEntry
          {view}
          onEdit={() => (editing = view.entry)}
          onRemove={() => remove(view.entry)}
          onUnlock={(question) => askPassphrase(question).then(refresh)}
        />
      {/each}
      {#if views?.length === 0}<p class="card muted">None yet.</p>{/if}
    </section>
  {/each}
</div>

{#if editing}
  <CertificateDialog start={editing} onClose={() => ((editing = undefined), refresh())} />
{/if}

<style>
  .sheet {
    gap: 2rem;
  }
</style>
