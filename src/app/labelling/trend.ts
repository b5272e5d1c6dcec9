import type { Trend } from "./protocol.ts";

/** One refit: how many answers it was the first to see, and what it did to the matches. */
export interface Step {
  answers: number;
  matches: number;
  changed: number;
}

/** Single answers often change nothing, so the verdict looks back over this many. */
const WINDOW = 10;
const STEADY_SHARE = 0.01;

export function trendOf(steps: readonly Step[]): Trend | undefined {
  if (steps.length === 0) return undefined;
  const { matches } = steps[steps.length - 1];
  let answers = 0;
  let changed = 0;
  for (let i = steps.length - 1; i >= 0 && answers < WINDOW; i--) {
    answers += steps[i].answers;
    changed += steps[i].changed;
  }
  const calm = answers < WINDOW ? "early" : "steady";
  return { matches, changed, answers, verdict: changed > STEADY_SHARE * matches ? "changing" : calm };
}
