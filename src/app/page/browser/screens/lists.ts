/** The lists: of clusters, of search results and of verdicts. */
import type { ClusterLine } from "../../protocol.ts";
import { call, type ResultOf, request } from "../api.ts";
import { button, byId, type Child, element, heading, hint } from "../dom.ts";
import { state } from "../frame.ts";
import { clusterList, verdictList } from "../parts.ts";
import { reload, type Screen, waitingFor } from "../screen.ts";

const CLUSTERS_AT_ONCE = 50;

/** The clusters that the list last had, in order, so that a cluster's screen can go on to the next. */
export let listed: number[] = [];

function turning(label: string, turn: () => void): HTMLElement {
  return button(label, () => {
    turn();
    return waitingFor(reload);
  });
}

export function clustersScreen(): Screen<ResultOf<"clusters">> {
  let limit = CLUSTERS_AT_ONCE;
  return {
    tab: "clusters",
    load: () => call("clusters", { limit }),
    draw({ items, more }) {
      listed = items.map(({ id }) => id);
      const what =
        "Clusters of several records, from the weakest link up. One leaves the list once verdicts hold it together.";
      return {
        content: [
          heading(items.length > 0 ? "The most doubtful clusters" : "No cluster is left to check"),
          hint(what),
          clusterList(items, (id) => `#entity/${id}`, "weakest link"),
          more && turning("Show more", () => (limit += CLUSTERS_AT_ONCE)),
        ],
      };
    },
  };
}

/** A box to search in, with the results that `placeOf` leads on from. One search is out at a time, so typing queues no work. */
export function searchBox(title: string, placeOf: (id: number) => string, start = "") {
  const attributes = { id: "text", type: "search", autocomplete: "off", spellcheck: "false", "data-stop": "" };
  const input = element("input", {
    ...attributes,
    placeholder: "Any value or id, whole or in part",
  }) as HTMLInputElement;
  input.value = start;
  let [sought, searching]: [string, Promise<void>?] = [start];
  async function catchUp(): Promise<void> {
    do {
      sought = input.value;
      await reload();
    } while (sought !== input.value);
  }
  input.addEventListener("input", () => {
    searching ??= waitingFor(catchUp).finally(() => (searching = undefined));
  });
  input.addEventListener("keydown", async ({ key, isComposing, repeat }) => {
    if (key !== "Enter" || isComposing || repeat) return;
    await searching;
    byId("screen").querySelector("a")?.click();
  });

  async function load() {
    const text = input.value;
    return { text, ...(text.trim() === "" ? { items: [], more: false } : await call("search", { text })) };
  }
  function results({ text, items, more }: { text: string; items: ClusterLine[]; more: boolean }): Child {
    const found = more
      ? `There are more than these ${items.length}. Type more to narrow them.`
      : "The closest come first.";
    const outcome = items.length > 0 ? found : "No record has that.";
    return (
      text.trim() !== "" && [element("p", { class: "hint", role: "status" }, outcome), clusterList(items, placeOf)]
    );
  }
  return { top: [element("h1", {}, element("label", { for: "text" }, title)), input], load, results };
}

/** It is there again on coming back from a result. */
let lastSought = "";

export function searchScreen(): Screen<ResultOf<"search"> & { text: string }> {
  const { top, load, results } = searchBox("Find a record", (id) => `#entity/${id}`, lastSought);
  return {
    ...{ tab: "search", top, load },
    draw(found) {
      lastSought = found.text;
      return { content: results(found) };
    },
  };
}

/** A plain link could not send the token. */
async function exportLabels(): Promise<void> {
  const href = URL.createObjectURL(await (await request("verdicts")).blob());
  element("a", { href, download: "labels.csv" }).click();
}

export function verdictsScreen(): Screen<ResultOf<"verdicts"> & { page: number }> {
  /** Where each page that has been turned to starts. */
  const starts = [0];
  return {
    tab: "verdicts",
    load: async () => ({ ...(await call("verdicts", { from: starts[starts.length - 1] })), page: starts.length }),
    draw({ items, more, page }) {
      const file = state?.training?.files.labels;
      const isEmpty = items.length === 0 && page === 1;
      return {
        content: [
          heading(isEmpty ? "There are no verdicts yet" : page > 1 ? `Verdicts, page ${page}` : "Verdicts"),
          hint(
            file
              ? `They are kept in ${file}, and the newest come first.`
              : "They are kept in the index, and can be exported as labels to train on.",
          ),
          verdictList(items),
        ],
        actions: [
          page > 1 && turning("Previous page", () => starts.pop()),
          more && turning("Next page", () => starts.push(starts[starts.length - 1] + items.length)),
          !file && !isEmpty && button("Export labels", () => waitingFor(exportLabels), "e"),
        ],
      };
    },
  };
}
