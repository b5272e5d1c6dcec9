import { expect, test } from "vitest";
import { normalise, planOf, times, word } from "./support.ts";

const day = (i) => `2024-0${1 + (i % 9)}-${10 + (i % 17)}`;
const CELLS = {
  party: (i) => `${word(i % 6)} Ltd`,
  person: (i) => `Ann ${word(i)}`,
  mail: (i) => `${word(i)}@x.example`,
  day,
  moment: (i) => `${day(i)} ${10 + (i % 8)}:30`,
  clock: (i) => `${10 + (i % 8)}:15`,
  sum: (i) => `${20 + 7 * i}.50`,
  number: (i) => `RE-00${100 + (i % 27)}`,
  serial: (i) => `T${5000 + i}`,
  otherSerial: (i) => `T${8000 + i}`,
  length: (i) => `${2 + (i % 4)}:${20 + i}`,
};

/** Thirty rows, from "header=cell" for each column. */
const table = (columns) =>
  times(30, (i) =>
    Object.fromEntries(
      columns
        .split(", ")
        .map((column) => column.split("="))
        .map(([header, cell]) => [header, CELLS[cell](i)]),
    ),
  );

function eventParts(...tables) {
  const { fields } = planOf({}, ...tables.map(table));
  const marked = fields.filter(({ part }) => ["event", "booked", "clock", "bookkeeping"].includes(part));
  return marked
    .map(({ type, part }) => `${type} ${part}`)
    .sort()
    .join(", ");
}

test.each([
  ["payee=party, date=day, amount=sum", "date event, money event"],
  ["Lieferant=party, Rechnungsnummer=number, Rechnungsdatum=day, Fällig=day", "code event, date event"],
  ["patient=person, email=mail, visit date=day, time=clock", "date event, duration clock"],
  ["a=party, b=day, c=sum", "date event, money event"],
  ["payee=party, date=day, amount=sum, transaction id=serial", "code bookkeeping, date event, money event"],
])("%s lists events", (columns, expected) => expect(eventParts(columns)).toBe(expected));

test.each([
  "name=person, email=mail, last visit=day, total spent=sum",
  "name=person, signup date=day, amount=sum",
  "name=person, email=mail, timestamp=moment",
  "product=party, price=sum, date=day",
  "title=person, release date=day, length=length",
  "supplier=party, invoice no=serial, amount=sum",
])("%s lists no events", (columns) => expect(eventParts(columns)).toBe(""));

test("two accounts may book a payment on different days, and each numbers its own lines", () => {
  const [left, right] = [
    "payee=party, date=day, amount=sum, ref=serial",
    "payee=party, Datum=day, Betrag=sum, ref=otherSerial",
  ];
  expect(eventParts(left, right)).toBe("code bookkeeping, date booked, money booked");
});

test("a stay is on its day in both tables", () => {
  expect(eventParts(...times(2, () => "guest=person, arrival=day, total=sum"))).toBe("date event, money event");
});

test("a column of times is compared with the times in the other table's dates", () => {
  const [left, right] = [
    table("patient=person, visit date=day, time=clock"),
    table("patient=person, visit date=moment"),
  ];
  const { texts, warnings } = normalise(planOf({}, left, right), left, right);
  expect(texts.map(([first]) => first.time)).toEqual([String(10.25 * 3600), String(10.5 * 3600)]);
  expect(warnings).toEqual([]);
});

test.each([
  [["3:48", "12:05", "1:02:03"], "duration"],
  [["3m48s", "228 s", "301"], "duration"],
  [["3 m", "12 m", "7 m"], "quantity"],
])("%j are of the type %s", (cells, type) => {
  expect(
    planOf(
      {},
      cells.map((x) => ({ x })),
    ).fields[0].type,
  ).toBe(type);
});
