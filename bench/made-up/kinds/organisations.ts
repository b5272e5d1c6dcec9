import { list } from "../words.ts";
import { addressCell, newAddress } from "./addresses.ts";
import type { Country } from "./countries.ts";
import { items, joined, slug, some, spellings, times } from "./style.ts";
import type { Entity, Scene, Subject } from "./tables.ts";
import { code, coined, email, filled, landlines, NOUNS, spelt, text, type Value, web } from "./values.ts";

const OPENERS = list("Global United National First Premier Advanced Pacific Northern Central Royal Euro Allied Metro");
const CLOSERS =
  spellings(`Services/Svcs,Group/Grp,Solutions,International/Intl/Int'l,Systems/Sys,Holdings/Hldgs,Partners,
  Associates/Assoc.,Technologies/Tech,Industries/Ind.,Global Services/Global Svcs,Management Group/Mgmt Group,Trading`);
const BODIES = spellings(
  `Institute/Inst.,Association/Assn,Society/Soc.,Centre/Center/Ctr,Council,Foundation/Fdn,Federation/Fed.,College`,
);
const FIELDS =
  items(`Marine Science,Public Health,Applied Arts,Civil Engineering,Rural Development,Child Welfare,Music,Water Research,
  Adult Education,Labour Law,Food Safety,Urban Planning,Wildlife,Nursing,Technology,Local History,Renewable Energy`);

export interface Firm {
  /** The words that no other firm has, but for its look-alikes. */
  core: string;
  trade: string[];
  host: string;
  name: Value;
}

export function newFirm(
  scene: Scene,
  country: Country,
  like?: string,
  trade = scene.random.pick(country.trades),
): Firm {
  const { random } = scene;
  const surname = () => random.skewed(country.surnames, 30);
  const cores = [
    surname,
    surname,
    () => coined(random),
    () => coined(random),
    () => `${surname()} & ${surname()}`,
    () => random.pick(NOUNS) + random.pick(["", "stone", "line", "point", " Hill", " Bay"]),
    () => `${random.pick(OPENERS)} ${coined(random)}`,
    () => filled(random, "AAA"),
  ];
  const core = like ?? random.pick(cores)();
  const closer = scene.often("generic words", 0.4) ? random.skewed(CLOSERS, 3) : [""];
  const shown = closer[0] && !like && random.chance(0.5) ? [""] : trade;
  const form = random.chance(0.9) ? random.skewed(country.forms, 1) : [""];
  const tradeFirst = country.language >= 2 && random.chance(0.6);
  const name: Value = (style) => {
    const short = (options: string[]) => (style.slips("shortened", 0.25) ? random.pick(options) : options[0]);
    const own = style.slips("and", 0.3) ? core.replace("&", country.language ? "+" : "and") : core;
    const words = tradeFirst
      ? joined(" ", short(shown), own, short(closer))
      : joined(" ", own, short(shown), short(closer));
    const legal = style.slips("no legal form", 0.25)
      ? ""
      : style.slips("legal form", 0.5)
        ? random.pick(form)
        : form[0];
    return style.text(joined(style.usually("form comma", [" ", " ", " ", ", "]), style.typed(words, 0.12), legal), 0);
  };
  return {
    core,
    trade,
    name,
    host: `${slug(core)}${like || core.length < 8 || random.chance(0.5) ? random.pick(["", "-"]) + slug(trade[0]) : ""}.${random.pick([country.domain, "com"])}`,
  };
}

/** An organisation with this name, and details of its own where none are `known`. */
export function organisation(
  scene: Scene,
  country: Country,
  key: string,
  name: Value,
  host: string,
  known: Partial<Entity> = {},
): Entity {
  const { random } = scene;
  const address = newAddress(scene, country);
  const cells = {
    firm: name,
    address: addressCell(address),
    town: text(address.town),
    country: spelt("country", country.names),
    phone: landlines(random, country, known.kept?.includes("phone") ? 0 : undefined),
    tax: code(filled(random, country.tax)),
    web: web(host),
    email: (style) => email(style.usually("mailbox", ["info", "office", "sales", "accounts"]), host)(style),
    ...known.cells,
  } satisfies Entity["cells"];
  return { key, cells, kept: ["firm", ...(known.kept ?? [])] };
}

/** Firms. Some share their distinctive word with one in another trade, and some an office building. */
export function firms(columns: string, rest: Partial<Subject> = {}): Subject {
  return {
    columns,
    ...rest,
    families(scene) {
      const { random } = scene;
      const cores = new Set<string>();
      return () => {
        const country = scene.country();
        const first = newFirm(scene, country);
        // Nobody could tell whether Smith Roofing is Smith & Jones Roofing.
        const partners = first.core.split(" & ");
        if (partners.some((partner) => cores.has(partner))) return [];
        for (const partner of partners) cores.add(partner);
        let family = [first];
        if (scene.often("other trades", 0.12)) {
          family = some(random, country.trades, random.between(2, 3)).map((trade) =>
            newFirm(scene, country, first.core, trade),
          );
        } else if (scene.often("buildings", 0.05)) family.push(newFirm(scene, country, coined(random)));
        const building = family.at(-1)?.core !== first.core && addressCell(newAddress(scene, country));
        return family.map(({ core, trade, name, host }) => {
          const cells: Entity["cells"] = { category: text(trade[0], 0), ...(building && { address: building }) };
          const proofs = ["tax", "web", "phone"].filter(scene.has);
          // A firm may go by its distinctive word alone, or have moved, where its own number or site is beside it.
          // Only its tax number shows a move: with a phone or a site in common, it may be another branch.
          const kept =
            family.length === 1 && proofs.length > 0 && scene.often("short names", 0.25) ? [random.pick(proofs)] : [];
          if (kept.length > 0) {
            const sites = [0, 1].map(() => addressCell(newAddress(scene, country)));
            if (random.chance(0.6))
              cells.firm = (style) => (style.slips("short name", 0.4) ? style.text(core) : name(style));
            else if (kept[0] === "tax") cells.address = (style) => sites[Number(style.slips("moved", 0.4))](style);
          }
          return organisation(scene, country, slug(core + trade[0]), name, host, { cells, kept });
        });
      };
    },
  };
}

/** Bodies with long names. No two have the same initials, and the place is always given. */
export const institutions: Subject = {
  columns: "firm town|address web? phone? country?",
  families: (scene) => () => {
    const { random } = scene;
    const country = scene.country();
    const owner = random.pick([random.pick(OPENERS), scene.town(country), random.skewed(country.surnames, 50)]);
    return some(random, FIELDS, scene.often("sister bodies", 0.25) ? 2 : 1).map((field) => {
      const body = random.pick(BODIES);
      const pattern = random.pick([`${owner} @ of ${field}`, `${owner} @ for ${field}`, `${owner} ${field} @`]);
      const initials = (pattern.replace("@", body[0]).match(/\p{Lu}/gu) ?? []).join("");
      const name: Value = (style) => {
        if (style.slips("acronyms", 0.25))
          return style.usually("dots", [initials, initials, initials.replace(/./g, "$&.")]);
        const full = pattern.replace("@", style.slips("shortened", 0.2) ? random.pick(body) : body[0]);
        return style.text(
          joined(" ", style.slips("the", 0.1) && "The", full, style.slips("both", 0.06) && `(${initials})`),
        );
      };
      return organisation(scene, country, initials, name, `${slug(initials)}.org`, { kept: ["town", "address"] });
    });
  },
};

/** Each branch of a firm is a place of its own, whatever it shares with the others. */
export const branches: Subject = {
  columns: "firm address web|phone web? phone? email?",
  crowded: 0,
  families: (scene) => () => {
    const { random } = scene;
    const country = scene.country();
    const { core, name, host } = newFirm(scene, country);
    const cells: Entity["cells"] = random.chance(0.5) ? { phone: landlines(random, country, 0) } : {};
    return times(random.pick([1, 1, 2, 3, 4, 7]), (at) =>
      organisation(scene, country, `${core} ${at}`, name, host, { cells, kept: ["address"] }),
    );
  },
};
