import { counted } from "../../../wording.ts";
import { byId } from "../../labelling/page/dom.ts";
import { attempt, call, keepToken, showOnly } from "./api.ts";
import { BUTTON_OF_KEY, showNext } from "./review.ts";
import { focusSearch } from "./search.ts";

type About = { name: string; write: boolean; records: number; entities: number };
type Rules = { createHTML(markup: string): string };
declare const trustedTypes: { createPolicy(name: string, rules: Rules): Rules } | undefined;

/** The page's only way to read text as markup. It is for the service's view, which the report's `html` tag escaped. */
const AS_IS: Rules = { createHTML: (markup) => markup };
const view = typeof trustedTypes === "undefined" ? AS_IS : trustedTypes.createPolicy("view", AS_IS);

async function route(): Promise<void> {
  const { hash } = location;
  const { name, write, records, entities } = await call<About>("page/about");
  const inEntities = `${entities.toLocaleString("en-US")} ${entities === 1 ? "entity" : "entities"}`;
  byId("about").textContent = `${name}: ${counted(records, "record")} in ${inEntities}`;
  byId("to-review").hidden = !write;
  document.title = `${name} · selfsame`;

  const id = /^#entity\/(\d+)$/.exec(hash)?.[1];
  const section = id ? "entity" : hash === "#review" && write ? "review" : "search";
  if (section === "review") await showNext();
  if (id) {
    byId("entity").replaceChildren();
    const { markup } = await call<{ markup: string }>(`page/entities/${id}`);
    if (hash === location.hash) byId("entity").innerHTML = view.createHTML(markup);
  }
  // The user has gone elsewhere meanwhile.
  if (hash !== location.hash) return;
  showOnly(section);
  for (const each of ["search", "review"]) byId(`to-${each}`).ariaCurrent = each === section ? "page" : null;
  if (section === "search") focusSearch();
  else byId(section).querySelector("h1")?.focus();
}

addEventListener("hashchange", () => attempt(route));

byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  const input = byId("token") as HTMLInputElement;
  // A header cannot hold other characters, and no token has any.
  keepToken(input.value.trim().replace(/[^!-~]/g, "?"));
  input.value = "";
  attempt(route);
});

addEventListener("keydown", (event) => {
  const { altKey, ctrlKey, metaKey, repeat, target, key } = event;
  if (altKey || ctrlKey || metaKey || repeat || target instanceof HTMLInputElement) return;
  const button = byId("review").hidden ? undefined : BUTTON_OF_KEY.get(key.toLowerCase());
  if (button === undefined && key !== "/") return;
  event.preventDefault();
  if (button) byId(button).click();
  else if (byId("search").hidden) location.hash = "search";
  else focusSearch();
});

attempt(route);
