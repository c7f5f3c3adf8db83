// The tab that shows a schema's symbols, and the way back through those that it has shown.
import { currentRequest, openPage, type PageTab, tabs, updateTab } from "../shell/tabs.ts";

export const PAGE = "symbol";
const MOST_VISITS = 100;
const LONG_TITLE = 20;

/** A symbol page's `data`. */
export interface Visits {
  names: string[];
  at: number;
  /** The request whose schema it shows. */
  requestId?: string;
}

export function visitsOf({ data }: PageTab): Visits {
  return (data as Visits | undefined) ?? { names: [], at: -1 };
}

function pageFor(visits: Visits): { title: string; data: Visits } {
  const name = visits.names[visits.at] ?? "";
  const short = /[^./]*(\.proto)?$/.exec(name)?.[0];
  return { title: (name.length > LONG_TITLE ? short : name) || "(no package)", data: visits };
}

export function goTo(tab: PageTab, at: number): void {
  const visits = visitsOf(tab);
  if (at in visits.names) updateTab(tab.id, pageFor({ ...visits, at }));
}

/** Shows the page of a symbol, a package or a file of the current request's schema. */
export function openSymbol(name: string): void {
  const requestId = currentRequest()?.id;
  const open = tabs.getState().list.findLast((tab) => tab.kind === "page" && tab.page === PAGE);
  const { names, at } = open?.kind === "page" ? visitsOf(open) : { names: [], at: -1 };
  const before = names.slice(0, names[at] === name ? at : at + 1).slice(-MOST_VISITS);
  const visits = { names: [...before, name], at: before.length, requestId };
  openPage({ page: PAGE, ...pageFor(visits) });
}
