import { foldLetters, foldToWord } from "../text/fold.ts";
import { alternativesOf, defineEvidence, firstFound } from "./evidence/define.ts";
import { AS_CODE, WORD_MEASURES } from "./measures/index.ts";
import { nearlyAll, type Profile, share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue, unparsedValue, type Value } from "./value.ts";
import { PLATFORMS, SECOND_LEVELS } from "./words/domains.ts";
import { anyOf } from "./words/lists.ts";

const HEADER = anyOf("url web_site web www home_page domain site link internet webseite sitio sito сайт");
const ADDRESS =
  /^(?:https?:\/\/|\/\/)?(?:(?:www\d?|m)\.(?=[^/]{1,200}\.))?((?:[\p{L}\d-]{1,63}\.){1,8}\p{L}{2,24})\.?(?::\d{1,5})?(\/[^\s?#]*)?(?:\?([^\s#]*))?(?:#\S*)?$/u;
const UNMISTAKABLE = /^(?:https?:\/\/|www\.)|\.(?:com|org|net)(?:\/|$)/i;
const FRONT_PAGE = /\/(?:(?:index|default|home)(?:\.[a-z]{3,4})?)?\/?$/;
const TRACKING = /^(?:utm_\w+|gclid|fbclid|ref|source|lang|hl)=/;

function recognise(profile: Profile): boolean {
  const isAddress = (cell: string) => ADDRESS.test(cell.toLowerCase());
  if (HEADER.test(profile.header)) return share(profile, isAddress) >= 0.7;
  return nearlyAll(profile, isAddress) && share(profile, UNMISTAKABLE) >= 0.5;
}

function parse(cell: string): Value {
  const [, host, path = "", query] = ADDRESS.exec(foldLetters(cell)) ?? [];
  if (!host) return unparsedValue(foldToWord(cell));
  const asked = query?.split("&").filter((setting) => setting !== "" && !TRACKING.test(setting)) ?? [];
  const text = host + path.replace(FRONT_PAGE, "") + (asked.length > 0 ? `/?${asked.join("&")}` : "");
  return textValue(text.replace(/-+/g, "-").replace(/^-|-$/g, ""));
}

/** The domain that was registered, and its name without the ending. */
function siteOf(text: string): { site: string; name: string } {
  const labels = text.split("/", 1)[0].split(".");
  const [second, last] = labels.slice(-2);
  const kept = labels.slice(labels.length > 2 && last.length === 2 && SECOND_LEVELS.has(second) ? -3 : -2);
  return { site: kept.join("."), name: kept[0] };
}

type Page = Record<"text" | "site" | "name", string> & { rarity: number };

const comparePages = firstFound(["same", "sameSite", "otherPage", "otherEnding", "otherSite"], (a: Page, b) => {
  if (a.text === b.text) return "same";
  if (a.name !== b.name || PLATFORMS.has(a.name)) return "otherSite";
  if (a.site !== b.site) return "otherEnding";
  return a.text.includes("/") && b.text.includes("/") ? "otherPage" : "sameSite";
});

const evidence = defineEvidence({
  agreements: {
    same: "same web address",
    rare: "the same web address is rare",
    sameSite: "same site",
    otherEnding: "same site's name with another ending",
  },
  conflicts: { otherPage: "two different pages of one site", otherSite: "another site" },
  graded: ["rare"],
  read: (values) => alternativesOf(values).map(({ text, rarity }) => ({ text, rarity, ...siteOf(text) })),
  compare(a, b) {
    const found = comparePages(a, b);
    if (found.same || found.otherPage) found.sameSite = 1;
    return found;
  },
});

/** A web address, without its scheme, "www", tracking or front page. */
export const website: TypeDefinition = {
  kind: "exact",
  measures: [...new Set([...AS_CODE, ...WORD_MEASURES])],
  behaviour: () => ({ sharedBy: "few", onePerEntity: false }),
  recognise,
  parse,
  find: (text) => /(?:https?:\/\/|www\.)[^\s<>"]{0,500}[\w/]/i.exec(text)?.[0],
  keys(text) {
    const { name } = siteOf(text);
    return PLATFORMS.has(name) ? [] : [`site:${name}`];
  },
  evidence,
};
