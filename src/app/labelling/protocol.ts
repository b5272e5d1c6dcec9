/** A sitting of labelling, as the terminal, the page and the routes of `label` are told it. */

import type { Answer, IdPair } from "./answers.ts";
import type { Question } from "./labeller.ts";

export type { Answer, IdPair };

export const ANSWERS = ["match", "non-match", "unsure"] as const satisfies Answer[];

export interface Answered extends IdPair {
  answer: Answer;
}

/** A pair to judge. It carries no score, which would sway the answer. */
export type Shown = Omit<Question, "score">;

/** What the latest answers did to the result. */
export interface Trend {
  matches: number;
  /** Matched pairs gained or lost over the last `answers` answers. */
  changed: number;
  answers: number;
  verdict: "early" | "changing" | "steady";
}

export interface View {
  /** Rises with each answer and undo, so that a late reply cannot put an older pair back. */
  revision: number;
  /** The names of the tables, for pairs that do not name their sources. */
  tables: string[];
  files: { labels: string; model: string; matches: string };
  /** Absent when no pair is left to ask. */
  question?: Shown;
  counts: Record<Answer, number>;
  /** The answer that undo would take back. */
  last?: Answered;
  learning: boolean;
  trend?: Trend;
  /** Why the latest refit failed. */
  failure?: string;
  /** Whether the saved model and matches reflect every answer. */
  saved: boolean;
}

/** Every call is answered with the view, and with the reason if it was refused. */
export interface Reply {
  view: View;
  error?: string;
}
