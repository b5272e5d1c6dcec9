import { byId, element } from "../../labelling/page/dom.ts";
import { attempt, call } from "./api.ts";

type Found = { id: string; name: string; description: string };

const input = byId("text") as HTMLInputElement;
const links = () => [...byId("results").querySelectorAll("a")];

let searching: Promise<void> | undefined;

function item({ id, name, description }: Found): HTMLElement {
  const parts = [
    element("span", { class: "hint" }, `entity ${id}`),
    element("b", { dir: "auto" }, name),
    element("small", { dir: "auto" }, description),
  ];
  return element("li", {}, element("a", { href: `#entity/${id}` }, ...parts));
}

/** One search is out at a time, so answers cannot cross, and fast typing does not queue work. */
async function catchUp(): Promise<void> {
  for (let text: string | undefined; text !== input.value; ) {
    text = input.value;
    const { result } = await call<{ result: Found[] }>(
      `reconcile/suggest/entity?${new URLSearchParams({ prefix: text })}`,
    );
    byId("results").replaceChildren(...result.map(item));
    const outcome =
      result.length > 0 ? "The closest come first. ↓ and ↑ move, and Enter opens." : "Nothing has those words.";
    byId("found").textContent = text.trim() === "" ? "" : outcome;
  }
}

input.addEventListener("input", () => {
  searching ??= attempt(catchUp).finally(() => {
    searching = undefined;
  });
});

byId("search").addEventListener("keydown", async (event) => {
  if (event.isComposing) return;
  if (event.key === "Enter" && event.target === input) {
    await searching;
    links().at(0)?.click();
  }
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step === undefined) return;
  event.preventDefault();
  const stops: HTMLElement[] = [input, ...links()];
  stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
});

export function focusSearch(): void {
  input.focus();
  input.select();
}
