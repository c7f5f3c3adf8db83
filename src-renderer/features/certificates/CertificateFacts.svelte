<script lang="ts">
  import type { CertificateSummary } from "#main/core/connection/certificate.ts";
  import { formatDate } from "#main/core/connection/validity.ts";

  interface Props {
    certificate: CertificateSummary;
  }

  const { certificate }: Props = $props();

  const facts = $derived(
    Object.entries({
      Subject: certificate.subject,
      Issuer: certificate.selfSigned ? "Itself" : certificate.issuer,
      Names: certificate.names.join(", "),
      Valid: `${formatDate(certificate.notBefore)} to ${formatDate(certificate.notAfter)}`,
      "SHA-256": certificate.fingerprint.replaceAll(":", "").toLowerCase(),
    }).filter(([, value]) => value),
  );
</script>

<dl>
  {#each facts as [name, value] (name)}
    <dt class="muted">{name}</dt>
    <dd class={{ mono: name === "SHA-256" }}>{value}</dd>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: 5rem minmax(0, 1fr);
    align-items: baseline;
    gap: 0.25rem 0.6rem;
    overflow-wrap: anywhere;
  }
</style>
