import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FIELD_TYPES } from "../../src/types/index.ts";
import { findings } from "./support.ts";

/** Made-up pairs of records, and what a person would notice of each. */
const EXAMPLES = {
  name: [
    ["Dr. Ann Lee", "LEE, Ann", "same"],
    [{ given: "Lee", family: "Ann" }, "Ann Lee", "same"],
    ["Maryann van der Berg", "Mary Ann Berg", "same"],
    ["Bob Okafor", { family: "Okafor", given: "Robert" }, "same nickname"],
    ["Robert Okafor", "Robert Okafro", "typo"],
    ["R. Okafor", "Robert Okafor", "initial"],
    ["Robert J. Okafor", "Robert Okafor", "shorter"],
    ["Robert J. Okafor", "Robert T. Okafor", "otherMiddle"],
    ["Mario Rossi", "Maria Rossi", "otherGiven"],
    ["Rossi Mario", "Rossi Paolo", "otherGiven"],
    ["Daniel Rossi", "Daniela Rossi", "otherGiven"],
    ["Ann Lee", "Ann Okafor", "otherSurname"],
    ["Ann Lee", "Tom Okafor", "otherGiven otherSurname"],
    ["Tom Okafor Jr.", "Tom Okafor, Sr", "same otherGeneration"],
    ["Okafor, Tom, Jr.", "Tom Okafor", "same oneGeneration"],
    [{ given: "Tom", family: "Okafor", suffix: "Jr" }, { given: "Tom", family: "Okafor III" }, "same otherGeneration"],
    ["Mr T. Okafor", "Mrs T. Okafor", "same otherTitle"],
    [["Ann", "Okafor"], ["Tom", "Okafor"], "otherGiven"],
    [{ given: "Ann", family: "Okafor", "": "Okafor" }, { given: "Tom", family: "Okafor", "": "Okafor" }, "otherGiven"],
    ["Ann Marie Lee", "Ann Lee Okafor", "shorter"],
    ["Okafor", "Tom Okafor", "oneWord"],
    ["Lee", "Tom Okafor", "otherWord"],
    [{ given: "Tom" }, { family: "Okafor" }, ""],
    [{ related: "Ann Lee, Tom Okafor" }, { related: "T. Okafor and A. Lee" }, "sameOthers"],
    [{ related: "Ann Lee, Tom Okafor" }, { related: "Tom Okafor, Eva Kern" }, "someOthers"],
    [{ related: "Ann Lee" }, { related: "Eva Kern" }, "otherOthers"],
  ],
  organisation: [
    ["Velmora Foods, Inc.", "The Velmora Foods Company", "same"],
    ["Velmora Intl. S.p.A.", "VELMORA INTERNATIONAL", "same"],
    ["Velmora GmbH & Co. KG", "Velmora Sp. z o.o.", "same"],
    ["ООО «Вельмора»", "Вельмора", "same"],
    ["株式会社青空", "青空", "same"],
    ["Velmora Foods", "Velmroa Foods Ltd", "typo"],
    ["N.B.T.C.", "National Board of Timber Carriers", "acronym"],
    ["Velmora", "Velmora Holdings", "lacksGeneric"],
    ["Velmora Foods", "Velmora Kestrel Foods", "within"],
    ["Velmora Kestrel", "Velmora Osprey", "otherWord"],
    ["Velmora Fund II", "Velmora Fund III", "otherWord otherNumber"],
    ["Velmora Capital Partners", "Tarnwick Capital Partners", "onlyGeneric"],
    ["Velmora Foods", "Velmora Steel", "otherTrade"],
    ["Velmora Group", "Velmora Holdings", "otherGeneric"],
    ["Velmora Ltd", "Tarnwick Ltd", "nothingShared"],
    [{ related: "Velmora Ltd" }, { related: "Velmora" }, "sameRelated"],
    [{ related: "Velmora Ltd" }, { related: "Tarnwick" }, "otherRelated"],
  ],
  address: [
    ["12 North Elm Street", "12 N. Elm St", "same"],
    ["12 Elm Street", "12 Elm Stret", "same"],
    [
      "12 Elm St, Harlow 13080",
      { house: "12", street: "Elm Street", town: "Harlow", postcode: "13080" },
      "same samePostcode sameTown",
    ],
    ["4 Mill Lane, Leeds LS1 4AB", { street: "4 Mill Ln", postcode: "ls14ab" }, "same samePostcode"],
    ["Hauptstraße 5, 10115 Berlin", "Haupt Str. 5", "same"],
    ["12 rue de la Paix, 75002 Paris", "12 Rue Paix", "same"],
    ["Calle Mayor 5", "Calle Mayor 17", "otherHouse"],
    ["12 Elm St", "14 Elm St", "otherHouse houseTypo"],
    ["12 5th Avenue", "12 6th Avenue", "otherStreet"],
    ["12 Elm St Apt 3", "Flat 3, 12 Elm Street", "same sameUnit"],
    ["12 Elm St Apt 3", "12 Elm St #4", "otherUnit"],
    ["12 Elm St Suite 300", "12 Elm St", "same oneUnit"],
    ["12 N Elm St", "12 S Elm St", "otherSide"],
    ["12 Elm St", "12 Oak St", "otherStreet"],
    ["Elm Street", "12 Elm St", "sameStreet"],
    ["PO Box 12", "P.O. Box 977", "otherHouse"],
    [{ postcode: "02134-1001", town: "Boston" }, { postcode: "2134.0", town: "Salem" }, "samePostcode otherTown"],
    [{ postcode: "60610" }, { postcode: "60611" }, "postcodeTypo"],
    [{ postcode: "60610" }, { postcode: "94110" }, "otherPostcode"],
  ],
  phone: [
    [["020 7946 0011", "07700 900123"], "+44 7700 900123", "same"],
    ["555-0142", "(312) 555-0142", "same"],
    ["312 555 0142", "312 555 0124", "typo"],
    ["312 555 0142", "617 555 0199", "other"],
  ],
  email: [
    ["Ann.Lee+x@gmail.com", "annlee@googlemail.com", "same"],
    ["ann.lee@velmora.com", "ann_lee@velmora.com", "typo"],
    ["ann.lee@velmora.com", "ann.lee@tarnwick.co.uk", "otherDomain"],
    ["alee1@yahoo.com", "alee2@yahoo.com", "otherNumber"],
    ["alee@velmora.co.uk", "blee@velmora.co.uk", "colleague"],
    ["ann@yahoo.com", "tom@yahoo.com", "other"],
  ],
  website: [
    ["https://www.velmora.com/index.html?utm_source=x", "VELMORA.COM", "same sameSite"],
    ["shop.velmora.co.uk/about", "velmora.co.uk", "sameSite"],
    ["velmora.com/a", "velmora.com/b", "sameSite otherPage"],
    ["velmora.com", "velmora.de", "otherEnding"],
    ["velmora.co.uk", "tarnwick.co.uk", "otherSite"],
    ["facebook.com/velmora", "facebook.com/tarnwick", "otherSite"],
  ],
  identifier: [
    ["123-45-6780", "123456780.0", "same"],
    ["123-45-6780", "123-45-6708", "typo"],
    ["123-45-6780", "987-65-4320", "other"],
    [["123-45-6780", ""], ["", "987-65-4320"], ""],
  ],
  barcode: [
    [["036000291452", ""], ["", "00036000291452"], "same"],
    ["0-306-40615-2", "ISBN 978-0-306-40615-7", "same"],
    ["036000291452", "036000291425", "typo"],
    ["036000291452", "4006381333931", "other"],
  ],
  category: [
    [{ sex: "F" }, { sex: "male" }, "otherSex"],
    [{ sex: "F" }, { sex: "Female" }, ""],
    [{ variant: "Gray" }, { variant: "grey" }, "sameVariant"],
    [{ variant: "L" }, { variant: "XL" }, "otherVariant"],
    [{ variant: "Walnut" }, { variant: "Wlnut" }, "sameVariant"],
    [{ variant: "Walnut" }, { variant: "Birch" }, "otherVariant"],
    [{ variant: "80 x 200" }, { variant: "180 x 200" }, "otherVariant"],
  ],
  date: [
    [{ birth: "1980-03-04" }, { birth: "4 March 1980" }, "sameBirth"],
    [{ birth: "1980-03-11" }, { birth: "1980-11-03" }, "birthSlip"],
    [{ birth: "1980-03-11" }, { birth: "1980-01-01" }, "birthYear"],
    [{ birth: "1980-03-11" }, { birth: "1951-07-22" }, "otherBirth otherGeneration"],
    ["2020-03-04", "4 March 2020", "same near month"],
    ["2020-03-04", "2020-03-06", "near month"],
    ["2020-03-04", "2021-03-04", "far"],
    ["2020-03-04 09:00", "2020-03-04 15:00", "same near month"],
    [{ event: "2020-03-04" }, { event: "4 March 2020 14:30" }, "sameDay"],
    [{ event: "2020-03-04 00:00:00" }, { event: "2020-03-04 14:30" }, "sameDay"],
    [{ event: "2020-03-04T14:30:25Z" }, { event: "4 March 2020, 2:30 PM" }, "sameTime"],
    [{ event: "2020-03-04 09:00" }, { event: "2020-03-04 15:00" }, "otherTime"],
    [{ event: "2020-03-04" }, { event: "2020-03-05" }, "otherDay"],
    [{ booked: "2020-03-04" }, { booked: "2020-03-06" }, "lag"],
    [{ booked: "2020-03-04" }, { booked: "2020-03-11" }, "longLag"],
    [{ booked: "2020-03-04" }, { booked: "2020-04-04" }, "otherDay"],
  ],
  duration: [
    ["4:07", "247 s", "equal"],
    ["4m07s", "PT4M8S", "equal"],
    ["1:02:03", "1 h 2 min 3 sec", "equal"],
    ["4:07", "247000", "equal"],
    ["1:45", "1h45m", "equal"],
    ["4:07", "4:12", ""],
    ["4:07", "4:40", "other"],
    [{ clock: "14:30" }, { clock: "2:30 pm" }, "sameTime"],
    [{ clock: "14:30" }, { clock: "2020-03-04 09:15" }, "otherTime"],
    [{ clock: "14:30" }, { clock: "2020-03-04" }, ""],
  ],
  code: [
    [{ event: "RE-000517" }, { event: "517" }, "same"],
    [{ event: "2024/0031" }, { event: "No. 20240031" }, "same"],
    [{ event: "RE-517" }, { event: "RE-518" }, "other"],
    [{ event: "RE-510" }, { event: "RE-5100" }, "other"],
    [{ event: "XK7P2Q" }, { event: "AB7P2Q" }, "other"],
    ["RE-517", "RE-518", ""],
    [{ product: "KM-4821" }, { product: "X77, km4821" }, "samePart"],
    [{ product: "KM-4821" }, { product: "KM-4821-B" }, "longerPart"],
    [{ product: "KM-4821" }, { product: "KM-4822" }, "otherPart"],
  ],
  money: [
    ["$12.50", "12.5", "same near"],
    ["$100", "$95", "near"],
    ["$100", "$300", "far"],
    [{ event: "40.00" }, { event: "40.50" }, "otherPaid"],
    [{ event: "40.00" }, { event: "-40.00" }, "otherPaid"],
    [{ booked: "40.00" }, { booked: "40.50" }, "otherBooked near"],
    [{ booked: "40.00" }, { booked: "-40.00" }, "same near"],
    [{ booked: "40.00", times: 5 }, { booked: "40.00", times: 5 }, "same near usual"],
  ],
  location: [
    ["48.8584, 2.2945", "POINT(2.2946 48.8585)", "within30 within150"],
    ["48°51'30\"N 2°17'40\"E", "48.8590 2.2950", "within150"],
    ["48.8584, 2.2945", "51.5007, -0.1246", "over500 over3000 over30000"],
    ["0, 0", "0, 0", ""],
  ],
  text: [
    ["Orla Phone 64GB Black", "Orla Phone (black, 64 GB)", "same sameColour sameCapacity"],
    ["Orla Phone 64GB Black", "Orla Phone 128GB Black", "otherWord sameColour otherCapacity butForVariant otherNext"],
    [
      "Grey Orla Shirt Size M",
      "Gray Orla Shirt Size XL",
      "otherEnding otherWord sameColour otherSize butForVariant otherNext",
    ],
    ["Red Orla Mug", "Orla Mug Blue", "otherWord otherColour butForVariant"],
    ["Orla Soap 6 pack", "12pk Orla Soap", "otherPack butForVariant"],
    ["Harbour Tales Vol. II", "Harbour Tales Vol 2", "same sameOrdinal"],
    ["Harbour Tales II", "Harbour Tales III", "otherEnding otherWord otherOrdinal butForVariant otherNext"],
    ["Harbour Tales", "Harbour Tales 2", "qualified oneOrdinal butForOrdinal"],
    ["Harbour Tales (film)", "Harbour Tales (novel)", "otherEnding otherWord otherNext"],
    ["Harbour Tales", "Old Harbour Tales", "within"],
    ["Orla Shirt Size M", "Orla Shirt, size M", "same sameSize"],
    ["Orla Soap 6 pack", "Orla Soap 6 Pack", "same samePack"],
    ["Harbour Tales 2019", "Harbour Tales (2019)", "same sameYear"],
    ["Harbour Tales 2019", "Harbour Tales 2021", "otherEnding otherWord otherYear butForVariant otherNext"],
    ["Orla Mug", "Red Orla Mug", "within oneVariant"],
    ["Orla 350 Mixer", "Orla 720 Mixer", "otherWord butForNumber otherNext"],
    ["Harbour Tales", "Harbour Tales Deluxe", "qualified butForEdition"],
    ["Harbour Song", "Harbour Song (Live)", "qualified otherVersion"],
    ["Harbour Song - Demo", "Harbour Song [Radio Edit]", "otherEnding otherVersion otherNext"],
    ["Harbour Song (Orla Remix)", "Harbour Song (Tarn Remix)", "otherWord otherVersion otherNext"],
    ["Harbour Song", "Harbour Song, Pt. 2", "qualified oneOrdinal butForOrdinal otherVersion"],
    ["Harbour Song (Edit)", "Harbour Song (Radio Edit)", "within"],
    ["Harbour Song", "Harbour Song (Original Mix)", "qualified"],
    ["Live and Let Die", "Live & Let Die (Remastered)", "qualified"],
    ["Live and Let Die", "Live and Let Die (Live)", "qualified otherVersion"],
    ["Harbour Tales", "Harbuor Tales", "typo"],
    ["Very Long Harbour Tales", "VLHT", "acronym"],
    [{ detail: "red" }, { detail: "blue" }, ""],
  ],
};

describe.each(Object.entries(EXAMPLES))("evidence of %s", (type, examples) => {
  test.each(examples)("%j against %j: %s", (a, b, expected) => {
    const noticed = Object.keys(findings(type, a, b)).filter((id) => id !== "rare");
    expect(noticed.sort()).toEqual(expected.split(" ").filter(Boolean).sort());
  });

  test("has an example of every measure", () => {
    const noticed = examples.flatMap(([a, b]) => Object.keys(findings(type, a, b)));
    expect(FIELD_TYPES[type].evidence.measures.map(({ id }) => id).filter((id) => !noticed.includes(id))).toEqual([]);
  });

  test("is symmetric, and gives only its declared measures, from 0 to 1", () => {
    const records = examples.flatMap((example) => example.slice(0, 2));
    const words = records.filter((record) => typeof record === "string").flatMap((cell) => cell.split(" "));
    const mixed = fc
      .array(fc.constantFrom("x", ...words), { minLength: 1, maxLength: 6 })
      .map((some) => some.join(" "));
    const record = fc.oneof(fc.constantFrom(...records), mixed);
    const { measures } = FIELD_TYPES[type].evidence;
    fc.assert(
      fc.property(record, record, (a, b) => {
        const found = findings(type, a, b);
        expect(findings(type, b, a)).toEqual(found);
        for (const [id, value] of Object.entries(found)) {
          const { flag } = measures.find((measure) => measure.id === id);
          expect(flag ? value === 1 : value >= 0 && value <= 1).toBe(true);
        }
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

test("every type with evidence has examples", () => {
  const types = Object.keys(FIELD_TYPES).filter((type) => FIELD_TYPES[type].evidence);
  expect(Object.keys(EXAMPLES).sort()).toEqual(types.sort());
});
