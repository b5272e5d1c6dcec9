/** What the server and the page say to each other. */

export const ANSWERS = ["match", "non-match", "unsure"] as const;

export type Answer = (typeof ANSWERS)[number];

/** Two records, by their ids. */
export interface Pair {
  left: string;
  right: string;
}

export interface Answered extends Pair {
  answer: Answer;
}

/** A pair to judge. It carries no score, which would sway the answer. */
export interface Shown extends Pair {
  fields: { name: string; left: string; right: string }[];
}

/** What the latest answers did to the result. */
export interface Trend {
  matches: number;
  /** Matched pairs gained or lost over the last `answers` answers. */
  changed: number;
  answers: number;
  verdict: "early" | "changing" | "steady";
}

/** All that the page shows. */
export interface View {
  /** Rises with each answer and undo, so that a late reply cannot put an older pair back. */
  revision: number;
  /** The names of the one or two tables. */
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
