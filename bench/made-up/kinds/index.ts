import type { Half } from "../../support/tasks.ts";
import { addresses } from "./addresses.ts";
import { ASSORTED } from "./assorted.ts";
import { bills, bookings, expenses, payments, visits } from "./occasions.ts";
import { branches, firms, institutions } from "./organisations.ts";
import { people } from "./people.ts";
import { places, VENUES } from "./places.ts";
import { CLOTHES, ELECTRONICS, GROCERIES, HARDWARE, products, vehicles } from "./products.ts";
import { makeTables, type Subject } from "./tables.ts";
import { books, courses, events, wines } from "./titles.ts";
import { tracks } from "./tracks.ts";
import { UNSEEN } from "./unseen.ts";

function generators(subjects: Record<string, Subject>): Record<string, (seed: number) => Half> {
  return Object.fromEntries(
    Object.entries(subjects).map(([name, subject]) => [name, (seed: number) => makeTables(name, subject, seed)]),
  );
}

/** Made-up tables of many kinds. The seed sets the size, shape, columns, headers and noise. */
export const KINDS = generators({
  contacts: people("name email|phone address? phone? email? mobile? country?"),
  customers: people("name address email? phone? born? sex?", { households: 0.15, neighbours: 0.1, changes: 0.25 }, 0.2),
  "name-lists": people("name town?", { households: 0.1, juniors: 0.02 }),
  "birth-registers": people("name born town|postcode? sex?", { namesakes: 0.12, households: 0.1 }),
  movers: people("name born email address? phone?", { changes: 0.4, namesakes: 0.08 }),
  residents: people("name born address phone?", { changes: 0.45, households: 0.15, namesakes: 0.08 }),
  households: people("name address phone? born? email? sex?", { households: 0.6, neighbours: 0.3 }),
  generations: people("name address born? phone?", { juniors: 0.25, households: 0.2 }),
  colleagues: people("name employer email? phone? job? mobile? address?", { colleagues: 0.7 }),
  "work-contacts": people("name email phone? job? town?", { colleagues: 0.6 }),
  patients: people("name number born sex? address? phone?", { households: 0.25, namesakes: 0.08, changes: 0.25 }),
  members: people("name number email? town? mobile?", { households: 0.15 }),
  "phone-books": people("name phone mobile? town?", { households: 0.15 }),
  subscribers: people("name email country?", { households: 0.1 }, 0.2),
  "firm-names": firms("firm country|town?"),
  firms: firms("firm tax|web|phone address? tax? web? phone? email? category?"),
  suppliers: firms("firm tax? town?", { crowded: 0.8, bookkeeping: ["line", "amount", "entered"] }),
  institutions,
  addresses,
  electronics: products("product brand? model? price? category?", ELECTRONICS),
  clothes: products("product brand? price? barcode?", CLOTHES),
  groceries: products("product barcode price? brand? category?", GROCERIES),
  supplies: products("product model? price? brand?", [...HARDWARE, ...GROCERIES]),
  books: books("title isbn|author author? isbn? publisher? year? price?"),
  places: places("place position category? address? phone?"),
  shops: places("place address phone? web? category?"),
  vehicles,
  courses,
  events,
  wines,
  couples: people("name born email address? phone?", { households: 0.5, mailboxes: 0.7, changes: 0.5, birthdays: 0.1 }),
  newlyweds: people("name born email address", { changes: 0.3, moves: 0.8, households: 0.2, mailboxes: 0.7 }),
  tenants: people("name born address", { moves: 0.6, namesakes: 0.08, birthdays: 0.08 }),
  "family-accounts": people("name email address phone? born?", { households: 0.7, mailboxes: 0.9 }),
  birthdays: people("name born town? email? seen?", { birthdays: 0.35 }),
  regulars: people("name email|phone seen address?", { households: 0.2 }),
  "sparse-people": {
    ...people("name born number passport email phone address", { households: 0.35, mailboxes: 0.4, birthdays: 0.1 }),
    gaps: 0.7,
  },
  branches,
  chains: places("place address phone web?", VENUES, 0.6),
  payments,
  expenses,
  bills: bills("firm line billed sum due?"),
  receipts: bills("firm line billed sum?"),
  visits,
  bookings,
  tracks: tracks("title artist duration"),
  playlists: tracks("title artist? duration?"),
  ...ASSORTED,
});

export const UNSEEN_KINDS = generators(UNSEEN);
