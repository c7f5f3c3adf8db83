<script lang="ts">
  import { openSymbol } from "../../state/symbol-page.ts";

  interface Props {
    name: string;
    text?: string;
    /** In the colour of the text around it. */
    quiet?: boolean;
  }

  const { name, text = name, quiet }: Props = $props();

  function onclick(event: MouseEvent): void {
    event.preventDefault();
    openSymbol(name);
  }
</script>

<a href="#{name}" class={{ quiet }} title={name} draggable="false" {onclick}>{text}</a>

<style>
  a {
    color: var(--accent);
    text-decoration-color: var(--border-strong);
    text-underline-offset: 0.2em;
  }
  .quiet {
    color: inherit;
    text-decoration-line: none;
  }
  a:hover {
    text-decoration: underline;
  }
  a:focus-visible {
    outline-offset: 1px;
  }
</style>
