<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import { type PageTab, updateTab } from "../../shell/tabs.ts";
  import TextInput from "../../ui/TextInput.svelte";
  import { PAGES, tokensOf } from "./manual.ts";
  import Markdown from "./Markdown.svelte";
  import Shortcuts from "./Shortcuts.svelte";

  const { tab }: { tab: PageTab } = $props();

  const place = $derived(String(tab.data));
  const [file, anchor] = $derived(place.split("#"));
  const page = $derived(PAGES.find((one) => one.file === file));
  let search = $state("");
  const wanted = $derived(search.trim().toLowerCase());
  const listed = $derived([
    ...(wanted ? [] : [{ file: "shortcuts", title: "Keyboard shortcuts" }]),
    ...PAGES.filter(({ text }) => text.toLowerCase().includes(wanted)),
  ]);

  function go(href: string): void {
    updateTab(tab.id, { data: href.startsWith("#") ? `${file}${href}` : href });
  }

  /** Shows the heading that a link names, or else the first place that has the searched words. */
  function reveal(article: HTMLElement): void {
    const blocks = [...article.querySelectorAll<HTMLElement>("[data-anchor], p, li, tr, pre")];
    const found = blocks.find(({ dataset, textContent }) =>
      anchor ? dataset.anchor === anchor : wanted && textContent?.toLowerCase().includes(wanted),
    );
    found?.scrollIntoView();
  }
</script>

<div class="help">
  <nav aria-label="Help pages">
    <TextInput icon={Search} label="Search the manual" placeholder="Search" bind:value={search} />
    {#each listed as entry (entry.file)}
      <button type="button" aria-current={entry.file === file} onclick={() => go(entry.file)}>
        {entry.title}
      </button>
    {:else}
      <p class="muted">No page has that.</p>
    {/each}
  </nav>
  {#key file}
    <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
    <article tabindex="0" aria-label={page?.title ?? "Keyboard shortcuts"} {@attach reveal}>
      <div>
        {#if page}<Markdown tokens={tokensOf(page)} onLink={go} />{:else}<Shortcuts />{/if}
      </div>
    </article>
  {/key}
</div>

<style>
  .help {
    display: grid;
    flex: 1;
    grid-template-columns: 15rem minmax(0, 1fr);
    min-height: 0;
  }
  nav {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 0.2rem;
    padding: 1rem 0.7rem;
    overflow: auto;
    border-right: 1px solid var(--border);
  }
  nav > * {
    padding: 0.3rem 0.7rem;
    border-radius: var(--radius);
    text-align: left;
  }
  button:hover {
    background: var(--surface-hover);
  }
  button[aria-current="true"] {
    background: var(--accent-soft);
  }
  article {
    padding: 1.4rem 2rem;
    overflow: auto;
    line-height: 1.6;
  }
  article > div {
    max-width: 58rem;
  }
  article :global {
    h2 {
      font-size: 1.5rem;
    }
    h3 {
      margin-top: 1.8rem;
      font-size: 1.15rem;
    }
    :is(p, pre, table, ul, ol, h4) {
      margin-block: 0.8rem;
    }
    a {
      color: var(--accent);
    }
    pre {
      padding: 0.8rem 1rem;
      border-radius: var(--radius);
      background: var(--surface-sunken);
      white-space: pre-wrap;
      overflow-wrap: anywhere;
    }
    table {
      width: 100%;
      border-collapse: collapse;
    }
    :is(td, th) {
      padding: 0.3rem 1rem 0.3rem 0;
      border-bottom: 1px solid var(--border);
      text-align: left;
      vertical-align: top;
    }
  }
</style>
