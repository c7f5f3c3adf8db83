<script lang="ts">
  import FileUp from "@lucide/svelte/icons/file-up";
  import { bytesFormOf, spellBytes } from "#main/core/codec/body/syntax/bytes-forms.ts";
  import { WirecallError } from "#main/core/errors.ts";
  import { formatBytes, MAX_WORKSPACE_FILE_BYTES } from "#main/core/limits.ts";
  import { host } from "../../bridge/host.ts";
  import { pickFiles } from "../../bridge/picking.ts";
  import IconButton from "../../ui/IconButton.svelte";
  import Select from "../../ui/Select.svelte";
  import { toBase64, toHex } from "../editor/bytes.ts";
  import { isPlainlyBase64, type Reading, reread } from "./bytes-readings.ts";
  import Faults from "./Faults.svelte";
  import { getForm, type InputProps } from "./form.ts";
  import { memberSpot, quoted, setText, textOf } from "./spot.ts";
  import TextBox from "./TextBox.svelte";

  const { spot, label, id, placeholder, invalid }: InputProps<"bytes"> = $props();

  /** Bytes that are copied into the body as base64 must still fit a workspace file. */
  const LARGEST_COPIED = MAX_WORKSPACE_FILE_BYTES / 2;
  const NAMES: Record<Reading, string> = {
    text: "text",
    base64: "base64",
    hex: "hex",
    uuid: "UUID",
    file: "file",
  };
  const READINGS = (Object.keys(NAMES) as Reading[])
    .filter((value) => value !== "file" || !host.restricted)
    .map((value) => ({ value, label: NAMES[value] }));

  const form = getForm();
  let upload: HTMLInputElement;
  /** The body says how a value is written. This is for when it has none. */
  let whenEmpty = $state<Reading>("text");
  let isChosen = false;
  let refused = $state.raw<{ reading: Reading; text: string }>();
  const written = $derived(bytesFormOf(spot.node));
  const text = $derived(written?.value.text ?? textOf(spot));
  const reading = $derived(written?.form ?? (text === "" ? whenEmpty : "base64"));

  function write(as: Reading, value: string): void {
    whenEmpty = as;
    if (as === "base64") setText(spot, value);
    else if (as === written?.form) setText(memberSpot(form, spot, 0), value);
    else spot.set(spellBytes(as, quoted(value)));
  }

  function type(typed: string): void {
    const isPasted = !isChosen && text === "" && isPlainlyBase64(typed);
    write(isPasted ? "base64" : reading, typed);
  }

  function choose(chosen: Reading): void {
    isChosen = true;
    const same = reread(text, reading, chosen);
    refused = same === undefined ? { reading: chosen, text } : undefined;
    if (same === undefined) return;
    // An unset field stays unset until something is typed.
    if (spot.node === undefined) whenEmpty = chosen;
    else write(chosen, same);
  }

  async function pickFile(): Promise<void> {
    if (host.restricted) return upload.click();
    const [path] = await pickFiles({ title: `A file for ${label}`, kind: "file" });
    if (path === undefined) return;
    // A file of the workspace is named from there, so that it works for the whole team.
    const root = form.request.origin?.workspace;
    const isInside =
      root !== undefined && path.startsWith(root) && /[\\/]/.test(path[root.length] ?? "");
    write("file", isInside ? path.slice(root.length + 1).replaceAll("\\", "/") : path);
  }

  /** A page that is held to one server cannot name a file. */
  async function copyUpload(): Promise<void> {
    const file = upload.files?.[0];
    upload.value = "";
    if (!file) return;
    if (file.size > LARGEST_COPIED) {
      throw new WirecallError(
        "limit",
        `${file.name} is over the limit of ${formatBytes(LARGEST_COPIED)} for a file in the form.`,
      );
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (reading === "hex") write("hex", toHex(bytes));
    else write("base64", toBase64(bytes));
  }
</script>

<TextBox {label} {id} {placeholder} {invalid} value={text} onValue={type}>
  <div class="line tools">
    {#key refused}
      <Select bare label="Write bytes as" options={READINGS} value={reading} onValue={choose} />
    {/key}
    <IconButton icon={FileUp} label="Choose a file" onclick={pickFile} />
    <input type="file" hidden bind:this={upload} onchange={copyUpload} />
  </div>
</TextBox>
{#if written}<Faults path={[...spot.path, written.form]} />{/if}
{#if refused?.text === text}
  <p class="muted" role="status">
    These bytes are not {refused.reading === "uuid" ? "a UUID" : "text"}, so they stay {NAMES[
      reading
    ]}.
  </p>
{/if}

<style>
  .tools {
    flex: none;
    gap: 0;
    margin-right: -0.6rem;
  }
</style>
