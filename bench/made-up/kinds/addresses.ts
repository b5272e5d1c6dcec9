import { Random } from "../random.ts";
import type { Country } from "./countries.ts";
import { joined, type Style, some } from "./style.ts";
import type { Cell, Scene, Subject } from "./tables.ts";
import { filled, spelt } from "./values.ts";

export interface Address {
  country: Country;
  house: string;
  unit: string;
  street: string;
  kind: string[];
  town: string;
  postcode: string;
}

export function newAddress(scene: Scene, country: Country, town = scene.town(country)): Address {
  const { random } = scene;
  // A town's postcodes begin alike.
  const stem = filled(new Random(7_919 * country.towns.indexOf(town) + 1), country.postcode);
  const free = country.postcode.includes("A") ? 3 : country.postcode.endsWith("0") ? 2 : 1;
  return {
    country,
    house: String(1 + Math.floor((country.dial === "1" ? 4_000 : 180) * random.next() ** 2)),
    unit: scene.often("units", 0.15) ? filled(random, random.pick(["N", "1#", "NA", "N0N"])) : "",
    street: random.skewed(country.streets, 6),
    kind: random.skewed(country.streetKinds, 2),
    town,
    postcode: stem.slice(0, -free) + filled(random, country.postcode.slice(-free)),
  };
}

/** Another unit of the building, or another house of the street. */
export function nextDoor(random: Random, address: Address, step: number): Address {
  const raised = (text: string) => text.replace(/\d+/, (number) => String(Number(number) + step));
  if (address.unit) return { ...address, unit: raised(address.unit) };
  return { ...address, house: random.chance(0.1) ? address.house + "ABCDEFGH"[step % 8] : raised(address.house) };
}

export const addressKey = ({ house, unit, street }: Address): string => `${house} ${unit} ${street}`;

/** An address on one line, or over two to five columns. */
export function addressCell({ country, house, unit, street, kind, town, postcode }: Address): Cell {
  return (style: Style): string | Record<string, string> => {
    const road = style.text(style.usually("street kind", kind).replace("@", style.typed(street, 0.06)), 0);
    const flat = unit && style.usually("unit", country.units) + unit;
    const english = ["1", "44"].includes(country.dial);
    const line = english || country.dial === "33" ? `${house} ${road}` : `${road} ${house}`;
    const comma = style.usually("comma", [", ", ", ", " "]);
    const full = country.dial === "44" ? joined(comma, flat, line) : joined(comma, line, flat);
    const place = style.text(town, 0.03);
    let zip = style.slips("no postcode", 0.06) ? "" : postcode;
    if (style.slips("postcode space", 0.15)) zip = zip.replace(" ", "");
    const whole = joined(comma, full, english ? joined(" ", place, zip) : joined(" ", zip, place));
    const layout = style.always("address", [
      "whole",
      "whole",
      "whole",
      "three",
      "three",
      "three",
      "two",
      "four",
      "five",
      "mixed",
    ]);
    if (layout === "whole") return whole;
    if (layout === "two") return { address: full, town: place };
    if (layout === "four") return { street: line, unit: flat, town: place, postcode: zip };
    if (layout === "five") return { street: road, house, unit, postcode: zip, town: place };
    if (layout === "mixed" && style.random.chance(0.4)) return { street: whole, town: "", postcode: "" };
    return { street: full, town: place, postcode: zip };
  };
}

export const addresses: Subject = {
  columns: "address country?",
  families: (scene) => () => {
    const { random } = scene;
    const country = scene.country();
    const first = newAddress(scene, country);
    const steps = scene.often("neighbours", 0.45) ? some(random, [1, 2, 4, 6, 10, 21, 100], random.between(1, 4)) : [];
    const family = [first, ...steps.map((step) => nextDoor(random, first, step))];
    if (scene.often("same number", 0.15))
      family.push({ ...newAddress(scene, country, first.town), house: first.house });
    return family.map((address) => ({
      key: addressKey(address),
      kept: ["address"],
      cells: { address: addressCell(address), country: spelt("country", country.names) },
    }));
  },
};
