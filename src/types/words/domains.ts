import { setOf } from "./lists.ts";

/** Providers at which anyone may have a mailbox, by the first word of their domains. */
export const MAIL_PROVIDERS =
  setOf(`gmail googlemail yahoo ymail hotmail outlook live msn aol icloud me mac proton protonmail
  pm gmx web mail email zoho yandex fastmail tutanota comcast verizon att sbcglobal cox btinternet sky virginmedia orange
  wanadoo free sfr laposte t freenet posteo libero virgilio alice tiscali ziggo telenet bluewin seznam wp onet o2 interia
  rambler bk inbox list qq 163 126 sina naver daum rediffmail uol bol terra bigpond shaw rogers example`);

/** Sites whose pages or subdomains belong to unrelated owners, by their name without its ending. */
export const PLATFORMS = setOf(`facebook fb instagram twitter x linkedin youtube tiktok pinterest github gitlab medium
  substack wordpress blogspot tumblr wix wixsite weebly squarespace myshopify webflow netlify vercel herokuapp jimdo google
  goo bit linktr yelp tripadvisor etsy ebay amazon wikipedia wikidata imdb doi orcid xing vk`);

/** What stands before a country's ending, as in "co.uk". */
export const SECOND_LEVELS = setOf(
  "co com org net gov edu ac or ne go gob gouv govt mil nhs sch ltd plc me asn id gv k12",
);
