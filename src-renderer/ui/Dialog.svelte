<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    /** Render the dialog only while it is open. An `autofocus` child gets the focus. */
    title: string;
    width?: string;
    /** With no heading or padding, near the top of the window, as a palette is. */
    bare?: boolean;
    onClose: () => void;
    /** Enter in a field, or a button of type "submit". */
    onSubmit?: () => void;
    children: Snippet;
    actions?: Snippet;
  }

  const { title, width = "34rem", bare, onClose, onSubmit, children, actions }: Props = $props();

  function show(dialog: HTMLDialogElement): () => void {
    const opener = document.activeElement as HTMLElement | null;
    dialog.showModal();
    return () => {
      const focused = document.activeElement;
      if (focused === document.body || dialog.contains(focused)) opener?.focus();
    };
  }

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    onSubmit?.();
  }
</script>

<dialog
  class={["floating", { bare }]}
  style:width
  aria-label={title}
  onclose={onClose}
  onpointerdown={(event) => bare && event.target === event.currentTarget && onClose()}
  {@attach show}
>
  <form class="fill" {onsubmit}>
    {#if bare}
      {@render children()}
    {:else}
      <h2>{title}</h2>
      <div class="sheet">{@render children()}</div>
    {/if}
    {#if actions}<div class="line actions">{@render actions()}</div>{/if}
  </form>
</dialog>

<style>
  dialog {
    max-width: calc(100vw - 3rem);
    max-height: 84vh;
    padding: 0;
    color: inherit;
    overflow-wrap: anywhere;
  }
  dialog[open] {
    display: flex;
  }
  dialog::backdrop {
    background: var(--backdrop);
  }
  .bare {
    margin-top: 10vh;
  }
  h2 {
    padding: 1.2rem 1.2rem 0;
    font-size: 1.15rem;
  }
  .sheet {
    flex: 0 1 auto;
  }
  .actions {
    flex-wrap: wrap;
    justify-content: flex-end;
    padding: 0 1.2rem 1.2rem;
  }
</style>
