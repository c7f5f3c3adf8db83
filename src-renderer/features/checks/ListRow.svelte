<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import IconButton from "../../ui/IconButton.svelte";
  import TextInput from "../../ui/TextInput.svelte";

  interface Props {
    label: string;
    text: string;
    placeholder: string;
    /** The id of a `datalist` that completes it. */
    list?: string;
    onValue: (text: string) => void;
    /** The empty row at the end has none. */
    onRemove?: () => void;
  }

  const { text, onRemove, ...input }: Props = $props();
</script>

<div class="line">
  <TextInput class="grow" mono value={text} {...input} />
  <IconButton
    icon={X}
    label="Remove {input.label.toLowerCase()}"
    style={onRemove ? "" : "visibility: hidden"}
    onclick={onRemove}
  />
</div>
