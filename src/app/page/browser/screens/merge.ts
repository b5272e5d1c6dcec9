/** Choosing another cluster, and seeing both before they are merged. */
import { counted } from "../../../../wording.ts";
import type { ShownCluster } from "../../protocol.ts";
import { act } from "../actions.ts";
import { call, type ResultOf } from "../api.ts";
import { button, element, heading, hint, link } from "../dom.ts";
import { state } from "../frame.ts";
import { clusterList } from "../parts.ts";
import type { Screen } from "../screen.ts";
import { clusterTable, recordLabel } from "../table.ts";
import { sendRegrouping } from "./cluster.ts";
import { searchBox } from "./lists.ts";

export function choiceScreen(id: number): Screen<[ShownCluster, ResultOf<"search"> & { text: string }]> {
  const placeOf = (other: number) => `#entity/${id}/merge/${other}`;
  const { top, load, results } = searchBox("Find the cluster to merge with", placeOf);
  return {
    ...{ tab: "clusters", top },
    load: () => Promise.all([call("cluster", { id }), load()]),
    draw([cluster, found]) {
      const nearest = cluster.nearest.length > 0 && [
        hint("Or take one of the nearest:"),
        clusterList(cluster.nearest, placeOf, "best link"),
      ];
      return {
        content: results({ ...found, items: found.items.filter((line) => line.id !== cluster.id) }) || nearest,
        actions: button("Cancel", () => location.assign(`#entity/${id}`)),
      };
    },
  };
}

export function mergeScreen(ids: [number, number]): Screen<ResultOf<"merging">> {
  return {
    tab: "clusters",
    load: () => call("merging", { ids }),
    draw({ table, clusters, firstCount, seen }) {
      if (clusters.length === 1)
        return { content: [heading("These are one cluster now"), hint(link(`#entity/${ids[0]}`, "See it."))] };
      const lines = table.records.map((record, at) => ({
        label: recordLabel(record),
        cells: record.cells,
        kind: at < firstCount ? "" : "other",
      }));
      const [first, second] = clusters.map(({ id, size }) => link(`#entity/${id}`, counted(size, "record")));
      return {
        content: [
          heading("Are all these the same?"),
          hint(
            first,
            " of one cluster and then, shaded, ",
            second,
            " of another. ",
            element("mark", {}, "Marked"),
            " words differ from the other records.",
          ),
          clusterTable(table.headings, lines),
        ],
        actions: [
          state?.canWrite && button("Merge", () => act(() => sendRegrouping("merge", table.records, [], seen)), "y"),
          button("Cancel", () => location.assign(`#entity/${ids[0]}`), "n"),
        ],
      };
    },
  };
}
