<script lang="ts">
  import FolderOpen from "@lucide/svelte/icons/folder-open";
  import type { PickOptions } from "#main/engine/host.ts";
  import { host } from "../bridge/host.ts";
  import IconButton from "./IconButton.svelte";
  import TextInput from "./TextInput.svelte";

  interface Props {
    value: string | undefined;
    pick: PickOptions;
    id?: string;
    label?: string;
    placeholder?: string;
    onValue: (path: string) => void;
  }

  const { pick, onValue, ...input }: Props = $props();

  async function browse(): Promise<void> {
    const [path] = await host.pickPaths(pick);
    if (path !== undefined) onValue(path);
  }
</script>

<TextInput mono {onValue} {...input}>
  <IconButton icon={FolderOpen} label="Browse…" style="margin-right: -0.6rem" onclick={browse} />
</TextInput>
