/** One cluster, to check, take records out of, or split. */
import { counted } from "../../../../wording.ts";
import type { Regrouping, Seen, ShownCluster } from "../../protocol.ts";
import { act, type Outcome, seenOf } from "../actions.ts";
import { call } from "../api.ts";
import { button, type Child, element, heading, hint, link } from "../dom.ts";
import { showError, state } from "../frame.ts";
import { clusterList, idText, placeOfPair, reasonsBlock, verdictList } from "../parts.ts";
import type { Screen } from "../screen.ts";
import { breakable, clusterTable, recordLabel } from "../table.ts";
import { listed } from "./lists.ts";

const SAID = { "take out": "Taken out", split: "Split", merge: "Merged", confirm: "Confirmed" };

export async function sendRegrouping(
  action: Regrouping["action"],
  together: Seen[],
  apart: Seen[],
  seen: string[],
): Promise<Outcome> {
  const asked = { action, together: together.map(seenOf), apart: apart.map(seenOf), seen };
  const { undo, cluster, lost, gained } = await call("regroup", asked);
  const caveat = [
    lost > 0 ? ` ${counted(lost, "more record")} came away as a result: see the nearest other clusters.` : "",
    gained > 0 ? ` ${counted(gained, "other record")} joined the cluster as a result.` : "",
  ].join("");
  const given = undo.filter(({ was }) => was !== null).length;
  const withdrawn = given < undo.length ? `, and withdrew ${undo.length - given}` : "";
  return {
    undo,
    said: `${SAID[action]}. That gave ${counted(given, "verdict")}${withdrawn}.${caveat}`,
    place: `#entity/${cluster}`,
  };
}

function recordsOf({ table, merged, weakest }: ShownCluster, ticked: Set<number>): Child {
  const canPart = state?.canWrite && table.records.length > 1;
  const lines = table.records.map((record) => {
    const attributes = { type: "checkbox", "data-stop": "", "data-name": `record ${record.row}` };
    const box = element("input", attributes) as HTMLInputElement;
    box.checked = ticked.has(record.row);
    box.addEventListener("change", () => ticked[box.checked ? "add" : "delete"](record.row));
    const kind = weakest?.hanging.includes(record.row) && table.records.length > 2 ? "hanging" : "";
    return {
      label: element("label", {}, canPart && box, element("span", {}, recordLabel(record))),
      cells: record.cells,
      kind,
    };
  });
  const cells = merged?.map((text) => [{ text, differs: false }]);
  return clusterTable(table.headings, [...lines, ...(cells ? [{ label: "merged", cells, kind: "merged" }] : [])]);
}

function weakestLink({ weakest, score, table }: ShownCluster): Child {
  if (!weakest) return table.records.length > 1 && hint("Verdicts, rules or identical values hold all of it together.");
  const { left, right, hanging } = weakest;
  const pair = link(placeOfPair([left, right]), recordLabel(left), " and ", recordLabel(right));
  const hangs =
    table.records.length > 2 &&
    ` The ${hanging.length > 1 ? "records" : "record"} with a bar at the side would come away without it.`;
  return [
    element("h2", {}, "The weakest link"),
    element("p", {}, pair, `, at ${score}.`, hangs),
    reasonsBlock(weakest.summary, weakest.lines),
  ];
}

function buttonsOf(
  { id, table: { records }, version, weakest }: ShownCluster,
  ticked: Set<number>,
  next?: number,
): Child {
  function part(action: "take out" | "split") {
    const focused = (document.activeElement as HTMLElement | null)?.dataset.name;
    const isChosen = ({ row }: Seen) => (ticked.size > 0 ? ticked.has(row) : focused === `record ${row}`);
    const [apart, together] = [records.filter(isChosen), records.filter((record) => !isChosen(record))];
    if (apart.length === 0 || together.length === 0)
      return showError("Tick the records that do not belong, and leave the others.");
    return act(() => sendRegrouping(action, together, apart, [version]).finally(() => ticked.clear()));
  }
  const go = (place: string) => () => location.assign(place);
  const confirm = () =>
    act(async () => ({
      ...(await sendRegrouping("confirm", records, [], [version])),
      ...(next && { place: `#entity/${next}` }),
    }));
  return [
    state?.canWrite && [
      weakest && button("All the same", confirm, "y"),
      records.length > 1 && button("Take out", () => part("take out"), "t"),
      records.length > 3 && button("Split off", () => part("split"), "x"),
      button("Merge with…", go(`#entity/${id}/merge`), "m"),
    ],
    next !== undefined && button("Next", go(`#entity/${next}`), "j"),
  ];
}

export function clusterScreen(asked: number): Screen<ShownCluster> {
  const ticked = new Set<number>();
  const next = listed.includes(asked) ? listed[listed.indexOf(asked) + 1] : undefined;
  return {
    tab: "clusters",
    load: () => call("cluster", { id: asked }),
    draw(cluster) {
      const { id, name, size, table, nearest, verdicts } = cluster;
      const facts = [
        `${[counted(size, "record"), ...idText(id)].join(", ")}.`,
        id !== asked && state?.entities !== undefined && ` Entity ${asked} was merged into it.`,
        size > table.records.length && ` Only the first ${table.records.length} are shown.`,
        size > 1 && [" ", element("mark", {}, "Marked"), " words differ from the other records."],
      ];
      return {
        content: [
          heading(breakable(name)),
          hint(facts),
          recordsOf(cluster, ticked),
          weakestLink(cluster),
          nearest.length > 0 && [
            element("h2", {}, "The nearest other clusters"),
            clusterList(nearest, (other) => `#entity/${id}/merge/${other}`, "best link"),
          ],
          verdicts.length > 0 && [element("h2", {}, "Verdicts on its records"), verdictList(verdicts)],
        ],
        actions: buttonsOf(cluster, ticked, next),
      };
    },
  };
}
