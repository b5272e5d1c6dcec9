import { expect, it } from "vitest";
import { wordWeigher } from "../../src/model/word-weights.ts";
import { times, word } from "../schema/support.ts";
import { randomFrom, range } from "../support/property.ts";
import { preparedOf, typed } from "../support/records.ts";

it("a screen's words add their weights once for each unequal field that has them, in one record or in both", async () => {
  const random = randomFrom(2);
  const text = (most) => times(Math.floor(random() * most), () => word(Math.floor(random() * 12))).join(" ");
  const rows = times(30, () => ({ x: text(8), y: text(3) }));
  const { records, copies } = await preparedOf(typed({ x: "text", y: "text" }), rows);
  const tokens = range(18).map((n) => ({ word: word(n >> 1), in: n & 1 ? "both" : "one", weight: random() - 0.5 }));
  const weigh = wordWeigher(records, tokens);

  const plainly = (first, second) => {
    if (first === second || first === "" || second === "") return 0;
    const holders = ({ word }) => [first, second].filter((own) => own.split(" ").includes(word)).length;
    return tokens.reduce((sum, token) => sum + (holders(token) === (token.in === "one" ? 1 : 2) ? token.weight : 0), 0);
  };
  for (const [a, first] of rows.entries()) {
    for (const [b, second] of rows.entries()) {
      const expected = plainly(first.x, second.x) + plainly(first.y, second.y);
      expect(weigh(copies.recordOf[a], copies.recordOf[b])).toBeCloseTo(expected, 5);
    }
  }
});
