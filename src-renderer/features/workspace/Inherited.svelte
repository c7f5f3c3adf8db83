<script lang="ts">
  import { activeScope, describeFile } from "./scope.ts";

  interface Props {
    /** As in `address`, `tls.ca`, `auth` or `metadata.x-team`. */
    setting: string;
    /** True when the request has a value of its own. */
    own: boolean;
  }

  const { setting, own }: Props = $props();
  const file = $derived(activeScope.state.origins[setting]);
</script>

{#if file}
  <span class="muted truncate" title={file}>{own ? "overrides" : "from"} {describeFile(file)}</span>
{/if}

<style>
  span {
    font-size: var(--small);
  }
</style>
