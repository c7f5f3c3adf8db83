<script lang="ts">
  import FileBadge from "@lucide/svelte/icons/file-badge";
  import ShieldCheck from "@lucide/svelte/icons/shield-check";
  import type { Diagnosis } from "#main/core/diagnosis/report.ts";
  import CertificateFacts from "../certificates/CertificateFacts.svelte";
  import Expiry from "../certificates/Expiry.svelte";

  const { title, certificates }: { title: string; certificates: Diagnosis["chain"] } = $props();
</script>

<section class="card" aria-label={title}>
  <h3>{title}</h3>
  {#each certificates as certificate, depth (depth)}
    <details style:margin-left="{depth * 1.5}rem">
      <summary class="line">
        {#if certificate.source}<ShieldCheck style="color: var(--ok)" />{:else}<FileBadge
            class="muted"
          />{/if}
        <span class="mono truncate grow">{certificate.name}</span>
        {#if certificate.source}
          <span class="muted truncate source" title={certificate.source}>
            from {certificate.source.split(/[\\/]/).at(-1)}
          </span>
        {:else}
          <Expiry {certificate} />
        {/if}
      </summary>
      <div class="facts"><CertificateFacts {certificate} /></div>
    </details>
  {/each}
</section>

<style>
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.7rem;
  }
  summary {
    cursor: pointer;
  }
  .source {
    max-width: 50%;
  }
  .facts {
    margin: 0.5rem 0 0.3rem 1.8rem;
  }
</style>
