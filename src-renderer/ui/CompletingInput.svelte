<script lang="ts">
  import { type ComponentProps, tick } from "svelte";
  import type { Completions } from "#main/engine/calls/state.ts";
  import { floatBelow } from "./floating.ts";
  import TextInput from "./TextInput.svelte";

  interface Props extends ComponentProps<typeof TextInput> {
    value: string;
    onValue: (value: string) => void;
    /** Gets the text before the caret. */
    complete: (before: string) => Completions | Promise<Completions>;
    /** For a field where any word may be meant, so that Tab must not replace it unasked. */
    tentative?: boolean;
  }

  let {
    value,
    onValue,
    complete,
    tentative,
    onkeydown,
    element = $bindable(),
    ...rest
  }: Props = $props();

  const id = $props.id();
  let offered = $state.raw<Completions>();
  let active = $state(0);
  /** Enter takes an item only once the arrow keys have chosen one, or after a dot, a quote or `{{`. */
  let isChosen = false;
  let round = 0;

  function close(): void {
    round++;
    offered = undefined;
  }

  async function offer(isAsked: boolean): Promise<void> {
    const own = ++round;
    const before = element?.value.slice(0, element.selectionStart ?? undefined) ?? "";
    // Unasked, it waits for a name, a dot, a quote or a variable to be begun.
    const found = isAsked || /[\w."{$]$/.test(before) ? await complete(before) : undefined;
    if (own !== round) return;
    const typed = before.slice(found?.from);
    const items = found?.items.some(({ text }) => text === typed) && !isAsked ? [] : found?.items;
    offered = found && items?.length ? found : undefined;
    isChosen = isAsked || /^[.{"]/.test(typed);
    active = tentative && !isChosen ? -1 : 0;
  }

  function type(text: string): void {
    onValue(text);
    void offer(false);
  }

  async function accept(text: string): Promise<void> {
    if (!element || !offered) return;
    const { from } = offered;
    // What is left of the same name after the caret goes too.
    const remainder = text.endsWith("}}")
      ? /^[^\s{}"]*\}\}/
      : text.endsWith('"')
        ? /^\w*"/
        : /^\w*/;
    const after = element.value.slice(element.selectionEnd ?? from).replace(remainder, "");
    close();
    onValue(element.value.slice(0, from) + text + after);
    await tick();
    element.setSelectionRange(from + text.length, from + text.length);
  }

  const onKey: Props["onkeydown"] = (event) => {
    const { key, ctrlKey, metaKey, shiftKey, isComposing } = event;
    const items = isComposing || ctrlKey || metaKey || shiftKey ? undefined : offered?.items;
    if (ctrlKey && key === " ") void offer(true);
    else if (items && (key === "ArrowDown" || key === "ArrowUp")) {
      active =
        (key === "ArrowDown" ? active + 1 : Math.max(active, 0) + items.length - 1) % items.length;
      isChosen = true;
    } else if (items?.[active] && (key === "Tab" || (key === "Enter" && isChosen)))
      void accept(items[active]?.text ?? "");
    else if (items && key === "Escape") close();
    else {
      if (/^(Arrow|Home|End|Enter|Escape)/.test(key)) close();
      return onkeydown?.(event);
    }
    event.preventDefault();
    event.stopPropagation();
  };
</script>

<TextInput
  {...rest}
  {value}
  bind:element
  onValue={type}
  onkeydown={onKey}
  onblur={close}
  onpointerdown={close}
  aria-autocomplete="list"
  aria-controls={offered && id}
  aria-activedescendant={offered?.items[active] && `${id}-${active}`}
/>
{#if offered && element}
  <div
    {id}
    class="floating mono"
    role="listbox"
    aria-label="Suggestions"
    {@attach floatBelow(element)}
  >
    {#each offered.items as { label, text, detail }, at (at)}
      <!-- The focus stays in the field. -->
      <!-- svelte-ignore a11y_interactive_supports_focus -->
      <div
        id="{id}-{at}"
        class="line"
        role="option"
        aria-selected={at === active}
        onmousedown={(event) => (event.preventDefault(), accept(text))}
        {@attach (item) => void (at === active && item.scrollIntoView({ block: "nearest" }))}
      >
        <span class="grow truncate">{label}</span>
        {#if detail}<span class="muted truncate">{detail}</span>{/if}
      </div>
    {/each}
  </div>
{/if}

<style>
  [role="listbox"] {
    width: 24rem;
    max-width: calc(100vw - 16px);
    max-height: 16rem;
    padding: 0.3rem;
    overflow-y: auto;
  }
  [role="option"] {
    height: 1.9rem;
    padding: 0 0.6rem;
    border-radius: 4px;
    cursor: default;
  }
  [role="option"]:hover {
    background: var(--surface-hover);
  }
  [role="option"][aria-selected="true"] {
    background: var(--accent-soft);
  }
  .muted {
    max-width: 55%;
  }
</style>
