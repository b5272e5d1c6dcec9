import { addressCell, newAddress, nextDoor } from "./addresses.ts";
import { joined, type Style, spellings, times } from "./style.ts";
import type { Entity, Subject } from "./tables.ts";
import { coined, landlines, NOUNS, text, web } from "./values.ts";

export const VENUES = spellings(
  "Café/Cafe/Coffee House,Pharmacy,Bakery,Pizzeria/Pizza,Supermarket/Market,Fitness/Gym,Bar & Grill/Bar and Grill,Books/Bookshop,Museum,Garage,Restaurant",
);

/** A point that each row misses by some tens of metres at most. */
function position(latitude: number, longitude: number) {
  return (style: Style) => {
    const error = style.always("error", [0, 0.0001, 0.0003, 0.0008]);
    const [north, east] = [latitude, longitude].map((degrees) =>
      (degrees + error * (style.random.next() - 0.5)).toFixed(style.always("decimals", [4, 5, 6])),
    );
    return style.always("one column", [0, 0, 0, 1]) ? `${north}, ${east}` : { latitude: north, longitude: east };
  };
}

/** The branches of a chain are far apart and share a name, a site and perhaps a phone. Other places stand side by side. */
export const places = (columns: string, sorts = VENUES, chains = 0.2): Subject => ({
  columns,
  families(scene) {
    const { random } = scene;
    const [north, east, span] = [random.between(-35, 58), random.between(-120, 140), random.pick([0.3, 1, 6])];
    return () => {
      const country = scene.country();
      const newName = () => ({
        core: random.pick([
          coined(random),
          `${random.skewed(country.surnames, 40)}'s`,
          `${random.pick(NOUNS)} ${random.pick(NOUNS)}`,
        ]),
        sort: random.pick(sorts),
      });
      const chain = scene.often("chains", chains);
      const [first, street] = [newName(), newAddress(scene, country)];
      const [y, x] = [north + span * random.next(), east + span * random.next()];
      const hotline = chain && random.chance(0.4) && landlines(random, country, 0);
      const count = chain ? random.between(2, 7) : scene.often("side by side", 0.25) ? random.between(2, 4) : 1;
      return times(count, (at): Entity => {
        const { core, sort } = chain || at === 0 ? first : newName();
        const address = chain
          ? newAddress(scene, country)
          : at === 0 || random.chance(0.3)
            ? street
            : nextDoor(random, street, 2 * at);
        const away = () => (chain ? span * 0.15 * (at + 0.5 * random.next()) : 0.0003 * random.next());
        const name = (style: Style) => {
          const trade = !style.slips("no trade", 0.15) && style.usually("trade", sort);
          const own = style.slips("apostrophe", 0.3) ? core.replace("'", "") : core;
          return style.text(
            joined(
              " ",
              style.slips("the", 0.06) && "The",
              own,
              trade,
              style.slips("branch", 0.08) && `- ${address.town}`,
            ),
          );
        };
        return {
          key: chain ? `${core} ${address.street}` : core,
          kept: ["place", scene.has("position") ? "position" : "address"],
          cells: {
            place: name,
            position: position(y + away(), x + away()),
            address: addressCell(address),
            phone: hotline || landlines(random, country),
            category: text(sort[0], 0),
            web: web(`${(core + sort[0]).toLowerCase().replace(/[^a-z]/g, "")}.${country.domain}`),
          },
        };
      });
    };
  },
});
