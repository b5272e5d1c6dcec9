/** Payments, bills, bookings and visits: the same parties again and again, and each time another thing. */
import type { Random } from "../random.ts";
import type { Country } from "./countries.ts";
import { newPerson } from "./families.ts";
import { newFirm } from "./organisations.ts";
import { items, joined, plain, type Style, times } from "./style.ts";
import type { Cell, Entity, Scene, Subject } from "./tables.ts";
import { date, email, filled, phone, text, type Value } from "./values.ts";

const two = (number: number) => String(number).padStart(2, "0");

/** `day` counts from the start of 2023. */
function dayCell(country: Country, day: number): Value {
  const at = new Date(Date.UTC(2023, 0, 1 + day));
  return date(country, [at.getUTCFullYear(), at.getUTCMonth() + 1, at.getUTCDate()]);
}

/** A day and a time in minutes: in one column, in two, or in some rows without the time unless it is `needed`. */
function moment(country: Country, column: string, day: number, minute: number, apart: boolean, needed: boolean): Cell {
  const [hours, minutes] = [Math.floor(minute / 60), two(minute % 60)];
  const clocks = [
    `${two(hours)}:${minutes}`,
    `${two(hours)}:${minutes}:00`,
    `${hours % 12 || 12}:${minutes} ${hours < 12 ? "AM" : "PM"}`,
  ];
  return (style) => {
    const clock = !needed && style.slips("no time", 0.2) ? "" : style.always("clock", clocks);
    const written = dayCell(country, day)(style);
    return apart ? { [column]: written, time: clock } : joined(" ", written, clock);
  };
}

function amountCell(amount: number, signed: boolean): Value {
  return (style) => {
    const written = (signed ? amount * style.always("sign", [1, 1, -1]) : amount).toFixed(2);
    return style.always("amount", [written, written, written, written.replace(".", ","), `${written} EUR`]);
  };
}

const newAmount = (random: Random) =>
  random.chance(0.25) ? 5 * random.between(1, 60) : Math.round(10 ** (2.5 + 2.5 * random.next())) / 100;

/** The days of something that comes back at a fixed step, or now and then. */
function days(random: Random, steps: number[], span: number): number[] {
  const step = random.pick(steps);
  let day = random.between(0, span);
  return times(random.pick([1, 2, 3, 5, 8, 12]), () => {
    day += step || random.between(steps[1], 25);
    return day;
  });
}

/** Lines of two accounts of the same money, of which one may be booked later and worded by a bank. */
export const payments: Subject = {
  columns: "paid payee sum",
  crowded: 0,
  shapes: ["one to one"],
  families(scene) {
    const { random } = scene;
    const country = scene.country();
    const [lag, span] = [random.pick([0, 0, 1, 2, 3, 4]), random.pick([20, 60, 200])];
    return () => {
      const { core, trade, name } = newFirm(scene, country);
      const shop = plain(`${core} ${trade[0]}`).toUpperCase();
      const banked = [
        `CARD ${shop}`,
        `${shop.slice(0, 16)} ${filled(random, "####")}`,
        `SEPA ${shop} ${scene.town(country)}`,
      ];
      const payee: Value = (style) => (style.always("bank", [0, 1]) ? random.pick(banked) : name(style));
      const fixed = random.chance(0.5) && newAmount(random);
      return days(random, fixed ? [7, 7, 14, 30] : [0, 1], span).map((day): Entity => {
        const late = day + random.between(0, lag);
        return {
          key: `${core} ${day}`,
          kept: ["paid", "payee", "sum"],
          cells: {
            paid: (style) => dayCell(country, style.always("bank", [0, 1]) ? late : day)(style),
            payee,
            sum: amountCell(fixed || newAmount(random), true),
          },
        };
      });
    };
  },
};

/** One list of spending, with daily fares, refunds and several purchases in a day. */
export const expenses: Subject = {
  columns: "paid payee sum category?",
  crowded: 0,
  shapes: ["one table"],
  families: (scene) => () => {
    const { random } = scene;
    const country = scene.country();
    const { core, trade, name } = newFirm(scene, country);
    const fixed = random.chance(0.5) && newAmount(random);
    return days(random, [0, 1, 1, 7, 30], 60).flatMap((day) => {
      const first = fixed || newAmount(random);
      const second = random.chance(0.15) ? [random.pick([-first, first * 1.06, newAmount(random)])] : [];
      return [first, ...second].map((amount) => ({
        key: `${core} ${day} ${amount}`,
        kept: ["paid", "payee", "sum"],
        cells: {
          paid: dayCell(country, day),
          payee: name,
          sum: amountCell(amount, false),
          category: text(trade[0], 0),
        },
      }));
    });
  },
};

/** A vendor's numbers rise, and some vendors send two bills for one fee on one day. */
export const bills = (columns: string): Subject => ({
  columns,
  crowded: 0,
  families: (scene) => () => {
    const { random } = scene;
    const country = scene.country();
    const { core, name } = newFirm(scene, country);
    const [prefix, width] = [random.pick(["INV-", "RE", "No. ", "B/", "", "#"]), random.between(4, 8)];
    const fee = random.chance(0.6) && newAmount(random);
    let number = random.between(20, 9000);
    const issued = days(random, [0, 1, 7, 30, 30, 91], 90).flatMap((day) => (random.chance(0.12) ? [day, day] : day));
    return issued.map((day) => {
      number += random.pick([1, 1, 2, random.between(3, 60)]);
      const padded = String(number).padStart(width, "0");
      const forms = [prefix + padded, prefix + padded, padded, prefix + number, String(number)];
      return {
        key: `${core} ${number}`,
        kept: ["firm", "line", "billed"],
        cells: {
          firm: name,
          line: (style: Style) => style.usually("number", forms),
          billed: dayCell(country, day),
          due: dayCell(country, day + 30),
          sum: amountCell(fee || newAmount(random), false),
        },
      };
    });
  },
});

function guestCells(scene: Scene) {
  const { country, given, surname, born, landline } = newPerson(scene);
  const forms = [
    `${given[0]} ${surname}`,
    `${given[0]} ${surname}`,
    `${surname}, ${given[0]}`,
    `${given.at(-1)} ${surname}`,
  ];
  return {
    key: `${given[0][0]} ${surname}`,
    cells: {
      name: (style: Style) => style.text(style.usually("guest", forms)),
      born: date(country, born),
      phone: phone(country, landline),
      email: email(plain(`${given[0]}.${surname}`).toLowerCase().replaceAll(" ", ""), "example.com"),
    },
  };
}

const REASONS = items("Check-up,Follow-up,Vaccination,Blood test,Physiotherapy,Dressing change,X-ray");

/** A patient comes back, even on the same day where the tables give the time. */
export const visits: Subject = {
  columns: "name visited born? phone? reason?",
  crowded: 0,
  families(scene) {
    const { random } = scene;
    const [country, timed, apart] = [scene.country(), random.chance(0.75), random.chance(0.5)];
    return () => {
      const { key, cells } = guestCells(scene);
      const [reason, usual] = [text(random.pick(REASONS)), 480 + 15 * random.between(0, 20)];
      return days(random, [0, 1, 1, 7, 28], 40).flatMap((day) => {
        const first = random.chance(0.5) ? usual : 480 + 15 * random.between(0, 20);
        const minutes = timed && random.chance(0.35) ? [first, first + 15 * random.between(1, 20)] : [first];
        return minutes.map((minute) => ({
          key: `${key} ${day} ${minute}`,
          kept: ["name", "visited"],
          cells: {
            ...cells,
            reason,
            visited: timed ? moment(country, "visited", day, minute, apart, minutes.length > 1) : dayCell(country, day),
          },
        }));
      });
    };
  },
};

/** A guest's next stay, or second room, is another booking. */
export const bookings: Subject = {
  columns: "name arrival booking? email? phone? sum?",
  crowded: 0,
  families(scene) {
    const { random } = scene;
    const [country, pattern] = [scene.country(), random.pick(["AANANA", "BK-N#####", "N######"])];
    return () => {
      const { key, cells } = guestCells(scene);
      const rate = amountCell(5 * random.between(12, 50), false);
      const stays = days(random, [0, 1, 7, 14], 120).slice(0, 4);
      return [...stays, ...(scene.has("booking") && random.chance(0.2) ? [stays[0]] : [])].map((day) => {
        const booking = filled(random, pattern);
        return {
          key: `${key} ${scene.has("booking") ? booking : day}`,
          kept: ["name", "arrival", "booking"],
          cells: { ...cells, arrival: dayCell(country, day), booking: text(booking, 0), sum: rate },
        };
      });
    };
  },
};
