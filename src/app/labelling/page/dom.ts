export const byId = (id: string) => document.getElementById(id) as HTMLElement;

/** Strings among the children become text nodes, so no record is ever read as markup. */
export function element(tag: string, attributes: Record<string, string>, ...children: (Node | string)[]): HTMLElement {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
