<script lang="ts">
  import type { Snippet } from "svelte";
  import { gathered } from "../../shell/registry.ts";
  import { editsDefaults, updateTab, type RequestTab } from "../../shell/tabs.ts";
  import Lazy from "../../ui/Lazy.svelte";
  import TabList from "../../ui/TabList.svelte";

  interface Props {
    tab: RequestTab;
    side: "request" | "response";
    label: string;
    /** At the end of the tab strip. */
    children: Snippet;
  }

  const { tab, side, label, children }: Props = $props();

  /** The panes whose content can be inherited. */
  const SETTINGS = ["metadata", "auth", "options", "connection"];

  const all = $derived(gathered(`${side}Panes`));
  const fitting = $derived(
    editsDefaults(tab) ? all.filter(({ id }) => SETTINGS.includes(id)) : all,
  );
  const panes = $derived(fitting.filter(({ shown }) => shown?.(tab) ?? true));
  const pane = $derived(panes.find(({ id }) => id === tab[`${side}Pane`]) ?? panes[0]);
</script>

<section class="fill" aria-label={label}>
  <TabList
    label="{label} views"
    tabs={panes.map(({ id, title, count, isSet }) => ({
      id,
      title,
      count: count?.(tab),
      isSet: isSet?.(tab),
    }))}
    selected={pane?.id}
    onSelect={(id) => updateTab(tab.id, { [`${side}Pane`]: id })}
    wraps={side === "request"}
    steady={side === "response"}
    {children}
  />
  <div class="fill" role="tabpanel" aria-label="{pane?.title} tab">
    {#if pane}<Lazy load={pane.load} props={{ tab }} />{/if}
  </div>
</section>
