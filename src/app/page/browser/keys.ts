/** The keyboard, and the presses that are not meant. */

const STEPS: Partial<Record<string, number>> = { ArrowDown: 1, ArrowUp: -1 };

/** A Latin letter counts wherever the layout has it. Any other key counts as the one in its place on a US keyboard. */
function keyOf({ key, code }: KeyboardEvent): string {
  if (/^[a-z/]$/i.test(key)) return key.toLowerCase();
  return code === "Slash" ? "/" : (/^Key(.)$/.exec(code)?.[1].toLowerCase() ?? "");
}

const isTyping = (target: EventTarget | null) => target instanceof HTMLInputElement && target.type !== "checkbox";

/** Moves the focus along the lines of a list, or the records of a cluster. */
function step(event: KeyboardEvent, by: number): void {
  const stops = [...document.querySelectorAll<HTMLElement>("[data-stop]")];
  const next = stops[stops.indexOf(event.target as HTMLElement) + by];
  if (!next) return;
  event.preventDefault();
  next.focus();
}

function pressControl(event: KeyboardEvent): void {
  const key = keyOf(event);
  // The browser keeps its own shortcuts, except the usual one for undo.
  if ((event.ctrlKey || event.metaKey) && (key !== "z" || event.shiftKey)) return;
  const control = [...document.querySelectorAll<HTMLElement>("[data-key]")].find(
    ({ dataset, offsetParent }) => dataset.key === key && offsetParent !== null,
  );
  if (!control) return;
  event.preventDefault();
  if (!event.repeat) control.click();
}

function onKey(event: KeyboardEvent): void {
  const { altKey, repeat, target, isComposing, key } = event;
  const by = STEPS[key];
  if (isComposing || altKey) return;
  if (by) step(event, by);
  // A held Enter would press the button of each new screen in turn.
  else if (repeat && key === "Enter") event.preventDefault();
  else if (!isTyping(target)) pressControl(event);
  else if (key === "Escape") (target as HTMLElement).blur();
}

/** The second click of a double one would land on a screen that nobody has seen. */
function dropSecondClick(event: MouseEvent): void {
  if (event.detail > 1 && (event.target as HTMLElement).closest("button")) event.stopPropagation();
}

export function listenToKeys(): void {
  addEventListener("keydown", onKey);
  addEventListener("click", dropSecondClick, { capture: true });
}
