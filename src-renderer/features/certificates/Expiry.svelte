<script lang="ts">
  import type { CertificateSummary } from "#main/core/connection/certificate.ts";
  import { formatDate, validityOf } from "#main/core/connection/validity.ts";
  import Badge from "../../ui/Badge.svelte";

  const { certificate }: { certificate: CertificateSummary } = $props();

  const validity = $derived(validityOf(certificate));
  const end = $derived(formatDate(certificate.notAfter));
</script>

{#if validity === "valid"}
  <span class="muted">until {end}</span>
{:else if validity === "expiring"}
  <Badge tone="warning">Expires on {end}</Badge>
{:else if validity === "expired"}
  <Badge tone="danger">Expired on {end}</Badge>
{:else}
  <Badge tone="danger">Not valid until {formatDate(certificate.notBefore)}</Badge>
{/if}
