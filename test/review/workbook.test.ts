import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import readWorkbook from "read-excel-file/node";
import { describe, expect, it } from "vitest";
import { match, readLabels, review } from "../../src/index.ts";
import { Zip } from "../../src/read/xlsx/zip.ts";
import { listening, madeUpShops, quiet } from "../matcher/support.ts";
import { workspace } from "../support/cli.ts";
import { people, peopleResult, saveWorkbook } from "./support.ts";

/** A result's review workbook, by a reader that is not the product's, with the rows of its largest cluster. */
async function workbookOf(result) {
  const path = workspace().path("review.xlsx");
  await review(result, { out: path });
  const sheets = await readWorkbook(path);
  const [header, ...rows] = sheets[1].data;
  const clusters = rows.map(([cluster]) => rows.filter((row) => row[0] === cluster));
  const members = clusters.reduce((largest, each) => (each.length > largest.length ? each : largest));
  const save = async (run = quiet) => {
    await saveWorkbook(path, sheets);
    return readLabels(path, { onWarning: run.onWarning });
  };
  return { path, sheets, members, ids: members.map((row) => row[header.indexOf("id")]), save };
}

/** How a result groups some records, each group as its sorted ids. */
const groupsOf = ({ clusters }, ids) =>
  clusters
    .map(({ left, right, members }) =>
      (members?.map(({ id }) => id) ?? [...left, ...right])
        .filter((id) => ids.includes(id))
        .sort()
        .join(),
    )
    .filter(Boolean)
    .sort();
const asGroups = (...groups) => groups.map((ids) => ids.toSorted().join()).sort();

describe("a review workbook", () => {
  it("has frozen headers, a list of answers, marked differences, and whole clusters on its second sheet", async () => {
    const result = await peopleResult();
    const { path, sheets, members, ids } = await workbookOf(result);
    expect(sheets.map(({ sheet, data }) => [sheet, ...data[0].slice(0, 4)])).toEqual([
      ["Pairs", "left_id", "right_id", "label", "first_name (left)"],
      ["Doubtful clusters", "cluster_id", "group", "id", "first_name"],
    ]);
    expect(ids.toSorted()).toEqual(result.clusters[members[0][0] - 1].left.toSorted());
    const xml = await text((await Zip.open(path, readFileSync(path))).read("xl/worksheets/sheet1.xml"));
    expect(xml).toMatch(/<pane ySplit="1"[^>]* state="frozen"/);
    expect(xml).toMatch(/<dataValidation type="list"[^>]* sqref="C2:C101"><formula1>"yes,no,unsure"/);
    const at = sheets[0].data.findIndex(
      (row, i) =>
        i > 0 &&
        /^\w+ \w+$/.test(row[3] && row[4] && `${row[3]} ${row[4]}`) &&
        row[3].toLowerCase() !== row[4].toLowerCase(),
    );
    expect(xml).toMatch(new RegExp(`<c r="D${at + 1}"[^>]*><is><r><rPr>.{0,40}<b/>.{0,80}>${sheets[0].data[at][3]}<`));
  });

  it("says nothing until it is edited, and is not overwritten after", async () => {
    const result = await peopleResult();
    const { path, members, save } = await workbookOf(result);
    expect((await save()).size).toBe(0);
    await review(result, { out: path });
    members[0][1] = "other";
    await save();
    await expect(review(result, { out: path })).rejects.toThrow(/holds answers/);
  });

  it("parts a cluster as its groups say, with the sheets and rows in any order", async () => {
    const { sheets, members, ids, save } = await workbookOf(await peopleResult());
    expect(ids.length).toBeGreaterThanOrEqual(5);
    [members[0][1], members[2][1], members[1][1]] = ["B", "b ", ""];
    sheets[1].data.push(...sheets[1].data.splice(1).reverse());
    sheets.reverse();
    const run = listening();
    const parted = await match({ left: people, labels: await save(run) }, quiet);
    expect(groupsOf(parted, ids)).toEqual(asGroups([ids[0], ids[2]], [ids[1]], ids.slice(3)));
    expect(run.warnings).toEqual([]);
  });

  it.each([false, true])("parts a cluster of two tables, with within: %s", async (within) => {
    const tables = { ...madeUpShops(7, { both: 40, copies: [2, 2] }).tables, within };
    const result = await match(tables, quiet);
    const { members, ids, save } = await workbookOf(result);
    const moved = ["a", "b"].map((side) => ids.find((id) => id.startsWith(side)));
    for (const id of moved) members[ids.indexOf(id)][1] = "new";
    const parted = await result.matcher.predict({ ...tables, labels: await save() }, quiet);
    expect(groupsOf(parted, ids)).toEqual(
      asGroups(
        moved,
        ids.filter((id) => !moved.includes(id)),
      ),
    );
  });

  it("lets an answered pair part a group further, and names both places of a clash", async () => {
    const { sheets, members, ids, save } = await workbookOf(await peopleResult());
    const { matcher } = await peopleResult();
    members[0][1] = "alone";
    sheets[0].data[1].splice(0, 3, ids[1], ids[2], "no");
    const parted = await matcher.predict({ left: people, labels: await save() }, quiet);
    expect(groupsOf(parted, ids.slice(0, 3))).toEqual(asGroups([ids[0]], [ids[1]], [ids[2]]));
    sheets[0].data[1].splice(0, 3, ids[0], ids[1], "yes");
    await expect(matcher.predict({ left: people, labels: await save() }, quiet)).rejects.toThrow(
      /(?=.*row 2 of \S+review.xlsx)(?=.*row \d+ of the sheet "Doubtful clusters")/,
    );
  });
});
