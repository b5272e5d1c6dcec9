import { describe, expect, it } from "vitest";
import { inferConfig, Matcher } from "../../src/index.ts";
import { times } from "../schema/support.ts";
import { accuracy, quiet, truePairs } from "./support.ts";

/** Each entry is a word in its own script, and then its romanisations. */
const entries = (text) => text.split(",").map((entry) => entry.trim().split(" "));

const NAMES = {
  Russian: [
    entries(`Юлия Yuliya Julia Iuliia, Алексей Aleksey Alexei Aleksej, Михаил Mikhail Mihail Michail, Фёдор Fyodor Fedor,
      Евгений Yevgeny Evgenii Evgeniy, Ксения Kseniya Xenia, Дмитрий Dmitry Dmitrij, Наталья Natalya Natalia,
      Александр Alexander Aleksandr, Яков Yakov Iakov Jakov, Виктор Victor Wiktor`),
    entries(`Щукин Shchukin Schukin Ščukin, Хабаров Khabarov Habarov, Цветков Tsvetkov Cvetkov, Жуков Zhukov Žukov,
      Соловьёв Solovyov Solovev, Чайковский Tchaikovsky Chaykovskiy, Васильев Vasilyev Vasil'ev Vassiliev,
      Ершов Yershov Ershov, Максимов Maximov Maksimoff, Зайцев Zaytsev Zaitsev, Крылов Krylov Krilov,
      Воробей Vorobey Vorobei, Юдин Yudin Iudin`),
  ],
  Ukrainian: [
    entries(`Сергій Serhii Sergiy, Ольга Olha Olga, Григорій Hryhorii Grigoriy, Євген Yevhen Ievgen, Андрій Andrii Andriy,
      Галина Halyna Galina, Ігор Ihor Igor, Юрій Yurii Jurij, Олексій Oleksii Olexiy, Богдан Bohdan Bogdan, Софія Sofiia Sophia`),
    entries(`Гончар Honchar Gonchar, Шевченко Shevchenko Schewtschenko, Кравець Kravets Kravec, Бойко Boiko Boyko,
      Мельник Melnyk Melnik, Ткачук Tkachuk, Олійник Oliinyk Oliynyk, Коваль Koval Kowal, Їжак Yizhak Izhak,
      Хоменко Khomenko Homenko, Гнатюк Hnatiuk Gnatyuk, Лисенко Lysenko Lisenko, Руденко Rudenko`),
  ],
  Greek: [
    entries(`Γεώργιος Georgios, Χρήστος Christos Hristos, Ευάγγελος Evangelos, Ειρήνη Eirini Irini, Βασίλης Vasilis Vassilis,
      Ελευθερία Eleftheria, Αντώνης Antonis Andonis, Σοφία Sofia Sophia, Σταύρος Stavros, Λάμπρος Lampros Lambros, Ξένια Xenia`),
    entries(`Παπαδόπουλος Papadopoulos, Οικονόμου Oikonomou Ikonomou, Χατζής Chatzis Hatzis, Μπακάλης Bakalis Mpakalis,
      Θεοδώρου Theodorou, Νικολαΐδης Nikolaidis Nicolaidis, Βλάχος Vlachos Vlahos, Ψαράς Psaras, Κυριακού Kyriakou Kiriakou,
      Ντούκας Doukas Ntoukas, Μακρής Makris, Ζαφειρίου Zafeiriou Zafiriou, Γαλάνης Galanis`),
  ],
  Arabic: [
    entries(`محمد Mohammed Muhammad, خالد Khaled Khalid, يوسف Youssef Yusuf, فاطمة Fatima Fatimah, إبراهيم Ibrahim,
      طارق Tarek Tariq, مصطفى Mustafa Mostafa, زينب Zainab Zeinab, كريم Karim Kareem, جمال Jamal Gamal, سلمى Salma`),
    entries(`منصور Mansour Mansur, حداد Haddad, الخطيب Alkhatib Elkhatib, سليمان Suleiman Sulayman, نجار Najjar, درويش Darwish,
      قاسم Qasim Kassem, شريف Sharif Sherif, بركات Barakat, رمضان Ramadan, عثمان Othman Uthman, صباغ Sabbagh, بكري Bakri`),
  ],
};

function peopleIn([given, family], variant) {
  const pick = (entry, i) => (variant === "own" ? entry[0] : entry[1 + (i % (entry.length - 1))]);
  return times(given.length * family.length, (i) => ({
    id: `${variant}${i}`,
    name: `${pick(given[i % given.length], i)} ${pick(family[i % family.length], i >> 1)}`,
    born: String(1940 + ((i * 17) % 60)),
    entity: i,
  }));
}

const bare = (rows) => rows.map(({ entity: _, ...row }) => row);

async function f1Of(left, right?, rename = (row) => row) {
  const tables = { left: bare(left).map(rename), right: right && bare(right) };
  const { matches } = await (await Matcher.train(tables, quiet)).predict(tables, quiet);
  const sorted = (pairs) =>
    pairs.map((pair) => (pair.left < pair.right ? pair : { left: pair.right, right: pair.left }));
  return accuracy(sorted(matches), sorted(truePairs(left, right))).f1;
}

describe.each(Object.entries(NAMES))("%s names", (_, names) => {
  const own = peopleIn(names, "own").slice(0, 100);
  const latin = peopleIn(names, "latin").slice(50);

  it("meet their romanisations in another table", async () => {
    expect(await f1Of(own, latin)).toBeGreaterThan(0.95);
  });

  it("meet them under other headers", async () => {
    expect(await f1Of(own, latin, ({ id, name, born }) => ({ id, клиент: name, год: born }))).toBeGreaterThan(0.95);
  });

  it("meet them within one table", async () => {
    expect(await f1Of([...own, ...latin])).toBeGreaterThan(0.95);
  });

  it("are left as they are where no other script is", () => {
    expect(JSON.stringify(inferConfig({ left: bare(own) }))).not.toContain("transliterate");
  });
});

it("firms and their towns meet across scripts about as well as in one", async () => {
  const [, founders] = NAMES.Russian;
  const trades = entries(
    "Строй Stroy Stroi, Хлеб Khleb Hleb, Энерго Energo, Текстиль Tekstil Textil, Химия Khimiya Himia",
  );
  const towns = entries(
    "Ярославль Yaroslavl Jaroslavl, Нижневартовск Nizhnevartovsk, Челябинск Chelyabinsk Cheliabinsk",
  );
  const firms = (variant, write) =>
    peopleIn([trades, founders], variant).map(({ id, name, entity }) => ({
      id,
      company: write(name),
      city: towns[entity % 3].at(variant === "own" ? 0 : -1),
      entity,
    }));
  const own = firms("own", (name) => `ООО «${name}»`);
  const latin = firms("latin", (name) => `${name} LLC`);
  const again = own.map((row) => ({ ...row, id: `latin${row.entity}` }));
  const inOneScript = await f1Of(own.slice(0, 50), again.slice(20));
  expect(await f1Of(own.slice(0, 50), latin.slice(20))).toBeGreaterThan(Math.max(0.8, inOneScript - 0.05));
});

it("a saved model transliterates as it did in training, and a config can forbid it", async () => {
  const tables = { left: bare(peopleIn(NAMES.Russian, "own")), right: bare(peopleIn(NAMES.Russian, "latin")) };
  const matcher = await Matcher.fromJSON(JSON.parse(JSON.stringify(await Matcher.train(tables, quiet))));
  expect((await matcher.predict(tables, quiet)).matches).toHaveLength(tables.left.length);

  const config = { fields: { name: { type: "name", transliterate: false } } } as const;
  const apart = await Matcher.train({ ...tables, config }, quiet);
  expect((await apart.predict(tables, quiet)).matches).toEqual([]);
});
