import { describe, expect, it } from "vitest";
import { Matcher } from "../../src/index.ts";
import { accuracy, lazy, madeUpPeople, quiet, truePairs } from "../matcher/support.ts";

const NAMES = ["first_name", "surname", "street", "town"];
const [training, testing] = [madeUpPeople(1, 400), madeUpPeople(2, 800)];

describe("names and addresses, with no digit to lean on", () => {
  // Letter for letter, so that every script has the same evidence.
  async function f1In(alphabet) {
    const spell = (text) =>
      text
        .toLowerCase()
        .replace(/\d+ ?/g, "")
        .replace(/[a-z]/g, (letter) => alphabet[letter.charCodeAt(0) - 97]);
    const written = (rows) =>
      rows.map((row) => ({
        id: row.id,
        entity: row.entity,
        ...Object.fromEntries(NAMES.map((name) => [name, spell(row[name])])),
      }));
    const matcher = await Matcher.train({ left: written(training), entityColumn: "entity" }, quiet);
    return accuracy((await matcher.predict({ left: written(testing) }, quiet)).matches, truePairs(testing)).f1;
  }
  const latin = lazy(() => f1In("abcdefghijklmnopqrstuvwxyz"));

  it.each([
    ["Cyrillic", "абцдефгхижклмнопщрстувшчыз"],
    ["Greek", "αβψδεφγηιξκλμνοπϙρστυϝωχθζ"],
    ["Arabic", "ابثدعفغهيجكلمنوحقرستصضشخطز"],
    ["Chinese", "安波陈东恩方高华一江康林明宁欧平秦荣山天吴伟文夏杨周"],
  ])("match as well in %s as in Latin letters", async (_, alphabet) => {
    expect(await latin()).toBeGreaterThan(0.85);
    expect(await f1In(alphabet)).toBeGreaterThan((await latin()) - 0.04);
  });
});
