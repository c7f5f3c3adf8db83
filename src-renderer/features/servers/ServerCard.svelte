<script lang="ts">
  import Pin from "@lucide/svelte/icons/pin";
  import type { Server } from "#main/engine/servers/area.ts";
  import { changeServer } from "../../state/servers.ts";
  import Button from "../../ui/Button.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import { forgetServer, openServer } from "./actions.ts";
  import { namesOf } from "./words.ts";

  const { server }: { server: Server } = $props();

  const CREDENTIALS = {
    keychain: "Its credentials are in the keychain.",
    memory: "No keychain here: its credentials last until Wirecall quits.",
    lost: "Its credentials were not in the keychain, and must be entered again.",
  };

  const { address, name, pinned = false, settings, credentials } = $derived(server);
  const names = $derived(namesOf(settings));
</script>

<div class="card" role="group" aria-label={address}>
  <div class="line">
    <TextInput
      class="name"
      label="Name"
      placeholder="Add a name"
      value={name}
      onValue={(typed) => changeServer(address, { name: typed })}
    />
    <span class="mono grow truncate" title={address}>{address}</span>
    <IconButton
      icon={Pin}
      label="Pin"
      pressed={pinned}
      onclick={() => changeServer(address, { pinned: !pinned })}
    />
    <Button onclick={() => openServer(address)}>Open</Button>
    <Button variant="danger" onclick={() => forgetServer(server)}>Forget</Button>
  </div>
  <p class="muted">
    {names.length > 0 ? `Has ${names.join(", ")}.` : "Has no settings."}
    {credentials && CREDENTIALS[credentials]}
  </p>
</div>

<style>
  .card {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.5rem;
    padding-block: 0.8rem;
  }
  .card :global(.name) {
    flex: 0 1 13rem;
  }
</style>
