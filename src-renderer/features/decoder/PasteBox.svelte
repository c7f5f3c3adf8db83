<script lang="ts">
  import { type ErrorReport, toReport } from "#main/core/errors.ts";
  import Button from "../../ui/Button.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import Select from "../../ui/Select.svelte";
  import { captures, chooseFiles, openText } from "./captures.ts";

  /** A text area lays out all that it holds, which would take minutes for a large paste. */
  const MOST_SHOWN_CHARS = 200_000;
  const KINDS = [
    { value: "", label: "Hex or base64" },
    { value: "hex", label: "Hex" },
    { value: "base64", label: "Base64" },
  ] as const;

  let kind = $state<(typeof KINDS)[number]["value"]>("");
  let error = $state<ErrorReport>();
  const text = $derived(captures.state.pasted);

  async function decode(bytes: string): Promise<void> {
    error = undefined;
    try {
      await openText(bytes, kind || undefined);
      captures.setState({ pasted: "" });
    } catch (failure) {
      error = toReport(failure);
    }
  }

  /** A paste into the empty box is decoded at once, and stays there if that fails. */
  function onpaste(event: ClipboardEvent): void {
    const pasted = event.clipboardData?.getData("text") ?? "";
    const isLarge = pasted.length > MOST_SHOWN_CHARS;
    if (isLarge) event.preventDefault();
    if (isLarge || (!text && pasted.trim())) void decode(pasted);
  }
</script>

<div class="sheet">
  <div class="paste">
    <h2>Decode captured bytes</h2>
    <p class="muted">
      Paste a protobuf, gRPC, gRPC-Web or Connect body as hex or base64. Or drop a file with the
      body, or a HAR file from a browser's network tab.
    </p>
    <textarea
      class="control mono"
      aria-label="Hex or base64"
      placeholder="08 96 01 12 05 68 65 6c 6c 6f"
      spellcheck="false"
      value={text}
      oninput={({ currentTarget }) => captures.setState({ pasted: currentTarget.value })}
      {onpaste}
      {@attach (element) => element.focus()}></textarea>
    {#if error}<ErrorCard {error} />{/if}
    <div class="line">
      <Button variant="primary" disabled={!text.trim()} onclick={() => decode(text)}>Decode</Button>
      <Select label="Read as" value={kind} options={KINDS} onValue={(value) => (kind = value)} />
      <span class="grow"></span>
      <Button onclick={chooseFiles}>Open a file…</Button>
    </div>
  </div>
</div>

<style>
  .paste {
    display: flex;
    flex-direction: column;
    gap: 0.8rem;
    width: min(46rem, 100%);
    margin: auto;
  }
  h2 {
    font-size: 1.25rem;
  }
  textarea {
    height: 13rem;
    padding: 0.7rem;
    resize: none;
  }
</style>
