<script lang="ts">
  import Check from "@lucide/svelte/icons/check";
  import { tick } from "svelte";
  import { floatBeside } from "./floating.ts";
  import { moveInList, shortcutLabel } from "./keys.ts";
  import { menus, type OpenMenu } from "./menu.ts";

  const { items, anchor }: OpenMenu = $props();
  const hasMarks = $derived(
    items.some((item) => item !== "separator" && (item.icon || item.checked !== undefined)),
  );

  const close = (): void => menus.setState({ open: undefined });

  async function choose(run: () => unknown): Promise<void> {
    close();
    await tick();
    await run();
  }

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
    const buttons = [...event.currentTarget.querySelectorAll<HTMLElement>("button:enabled")];
    const target = moveInList(
      event.key,
      buttons.indexOf(event.target as HTMLElement),
      buttons.length,
    );
    if (target !== undefined) buttons[target]?.focus();
    else if (event.key === "Tab") close();
    else return;
    event.preventDefault();
  }
</script>

<div
  class="floating menu"
  role="menu"
  tabindex="-1"
  {onkeydown}
  {@attach floatBeside(anchor, "start", close)}
>
  {#each items as item, at (at)}
    {#if item === "separator"}
      <hr />
    {:else}
      {@const Mark = item.checked ? Check : item.icon}
      <button
        type="button"
        class={["line", { danger: item.danger }]}
        role={item.checked === undefined ? "menuitem" : "menuitemcheckbox"}
        aria-checked={item.checked}
        tabindex="-1"
        disabled={item.disabled}
        onclick={() => choose(item.run)}
        onpointermove={(event) => event.currentTarget.focus()}
      >
        {#if Mark}<Mark />{:else if hasMarks}<span class="lucide"></span>{/if}
        <span class="grow truncate">{item.label}</span>
        {#if item.detail}<span class="muted truncate keys">{item.detail}</span>{/if}
        {#if item.shortcut}
          <span class="muted keys" aria-hidden="true">{shortcutLabel(item.shortcut)}</span>
        {/if}
      </button>
    {/if}
  {/each}
</div>

<style>
  .menu {
    min-width: 13rem;
    max-width: 34rem;
    padding: 0.3rem;
  }
  button {
    width: 100%;
    height: 2.1rem;
    padding: 0 0.7rem;
    border-radius: 4px;
    outline: 0;
    text-align: left;
  }
  button:focus {
    background: var(--accent-soft);
  }
  .danger {
    color: var(--danger);
  }
  .keys {
    margin-left: 1.5rem;
  }
  hr {
    margin: 0.3rem -0.3rem;
    border: 0;
    border-top: 1px solid var(--border);
  }
</style>
