<script lang="ts">
  import FolderOpen from "@lucide/svelte/icons/folder-open";
  import type { PickOptions } from "#main/engine/host.ts";
  import { pickFiles } from "../bridge/picking.ts";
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

  let element = $state<HTMLInputElement>();

  /** A long path shows its end, where the file's name is. */
  function showEnd(): void {
    requestAnimationFrame(() => {
      if (element && element !== document.activeElement) element.scrollLeft = element.scrollWidth;
    });
  }

  $effect(() => void (input.value && showEnd()));

  async function browse(): Promise<void> {
    const [path] = await pickFiles(pick);
    if (path !== undefined) onValue(path);
  }
</script>

<TextInput mono title={input.value} onblur={showEnd} bind:element {onValue} {...input}>
  <IconButton icon={FolderOpen} label="Browse…" style="margin-right: -0.6rem" onclick={browse} />
</TextInput>
