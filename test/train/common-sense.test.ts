import { expect, test } from "vitest";
import { Matcher } from "../../src/index.ts";

/** The pairs of lines that match, with no labels and no config. The first line is the header. */
async function duplicates(header, ...lines) {
  const names = header.split("|");
  const left = lines.map((line, id) => ({
    id,
    ...Object.fromEntries(line.split("|").map((cell, at) => [names[at], cell])),
  }));
  const { matches } = await (await Matcher.train({ left })).predict({ left });
  return matches.map((match) => [match.left, match.right].sort().join("-")).sort();
}

test("the next bill for one fee is another bill", async () => {
  const found = await duplicates(
    "supplier|bill no|bill date|total",
    "Velmora Cleaning|RE-0517|2024-03-01|240.00",
    "Velmora Cleaning Ltd|517|2024-03-01|240.00",
    "Velmora Cleaning|RE-0518|2024-04-01|240.00",
    "Velmora Cleaning|RE-0531|2024-05-01|240.00",
    "Tarnwick Roofing|88|2024-03-12|1310.40",
    "Tarnwick Roofing|89|2024-03-12|1310.40",
  );
  expect(found).toEqual(["0-1"]);
});

test("two visits on one day are two", async () => {
  const found = await duplicates(
    "patient|appointment",
    "Ann Okafor|2024-03-04 09:00",
    "Okafor, Ann|4 Mar 2024 9:00 AM",
    "Ann Okafor|2024-03-04 15:30",
    "Ann Okafor|2024-03-05 09:00",
    "Tom Kern|2024-03-04 09:00",
    "Eva Rossi|2024-03-06 11:00",
  );
  expect(found).toEqual(["0-1"]);
});

test("a shared phone and site do not join two branches", async () => {
  const found = await duplicates(
    "company|address|phone|website",
    "Velmora Bakery|12 Elm Street|312 555 0142|velmora.example.com",
    "Velmora Bakery Ltd|12 Elm St|(312) 555-0142|velmora.example.com",
    "Velmora Bakery|480 Harbour Road|312 555 0142|velmora.example.com",
    "Tarnwick Garage|9 Oak Avenue|312 555 0177|tarnwick.com",
    "Orla Books|77 Mill Lane|312 555 0190|orla.org",
  );
  expect(found).toEqual(["0-1"]);
});

test("a live take is another track", async () => {
  const found = await duplicates(
    "title|artist|length",
    "Harbour Song (Live)|The Orlas|4:07",
    "Harbour Song - Live|The Orlas|4:08",
    "Harbour Song|The Orlas|4:06",
    "Copper Moon|Tarnwick|3:12",
    "Copper Moon (Demo)|Tarnwick|3:12",
    "Thistle|Velmora|5:40",
  );
  expect(found).toEqual(["0-1"]);
});
