export const byId = (id: string) => document.getElementById(id) as HTMLElement;

export type Child = Node | string | false | undefined | Child[];

export const nodesOf = (child: Child): (Node | string)[] =>
  Array.isArray(child) ? child.flatMap(nodesOf) : child ? [child] : [];

/** Strings among the children become text nodes, so no record is ever read as markup. */
export function element(tag: string, attributes: Record<string, string>, ...children: Child[]): HTMLElement {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...nodesOf(children));
  return node;
}

export const hint = (...children: Child[]) => element("p", { class: "hint" }, children);
export const heading = (...children: Child[]) => element("h1", { tabindex: "-1", dir: "auto" }, children);
export const link = (href: string, ...children: Child[]) => element("a", { href }, children);

/** Its label names it from one drawing to the next, so that it keeps the focus. */
export function button(label: string, onClick: () => unknown, key?: string): HTMLElement {
  const attributes = { type: "button", "data-name": label, ...(key && { "data-key": key, "aria-keyshortcuts": key }) };
  const node = element("button", attributes, label, key && [" ", element("kbd", {}, key.toUpperCase())]);
  node.addEventListener("click", onClick);
  return node;
}

/** Text that has not changed is left alone, so that it stays selected and is not read out again. */
export function write(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export const show = (id: string, visible: boolean) => byId(id).toggleAttribute("hidden", !visible);
