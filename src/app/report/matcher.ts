import { numberClusters } from "../../cluster/replay.ts";
import { accuracyOf } from "../../evaluate/accuracy.ts";
import type { LabelsInput } from "../../labels/labels.ts";
import { resolveTruth, type Truth } from "../../labels/truth.ts";
import type { Workings } from "../../matcher/explain-pair.ts";
import { listedPairs } from "../../matcher/known.ts";
import type { Outcome } from "../../matcher/predict.ts";
import type { Training } from "../../matcher/train.ts";
import { counted } from "../../wording.ts";
import type { Report } from "./document.ts";
import { type Scores, scoresOfJoins, unjudgedScores } from "./scores.ts";
import { clustersSection } from "./sections/clusters.ts";
import { dataSection } from "./sections/data.ts";
import { decisionSections } from "./sections/decisions.ts";
import { relianceSection } from "./sections/reliance.ts";
import { thresholdSection } from "./sections/threshold.ts";
import { accuracyTiles, countTiles, findings } from "./tiles.ts";
import { percent } from "./wording.ts";

/** The sections that every report on the matcher has. */
export function matcherSections(workings: Workings, scores: Scores, truth?: Truth, clustered = workings) {
  const { pairs, blocking } = decisionSections(workings, truth);
  const threshold = thresholdSection(scores, { chances: true, complete: truth?.complete });
  return [
    pairs,
    threshold,
    relianceSection(workings),
    clustersSection(clustered),
    blocking,
    dataSection(workings.prepared),
  ];
}

/** The cross-validated decisions of training, as if they were a prediction. */
function workingsOf({ model, dataset, prepared, candidates, learned, judged }: Training, threshold: number): Workings {
  const accepted = judged.scores.findLastIndex((score) => score >= threshold) + 1;
  return {
    ...{ ...learned, model, dataset, prepared, pairs: candidates, candidates: candidates.a.length },
    ...{ accepted, threshold, crossValidated: true },
    ...numberClusters(learned.joins, accepted, prepared.copies.rows, dataset.leftSize, dataset.linking),
  };
}

const found = ({ matchCount, dataset }: Workings) =>
  `${counted(matchCount, "matching pair")} among ${counted(dataset.size, "record")}`;

function measuredReport(training: Training, outcome?: Outcome): Report {
  const { model, dataset, judged, truth } = training;
  const workings = workingsOf(training, outcome?.threshold ?? model.summary.threshold);
  const scores = scoresOfJoins(workings, judged, model.summary.truePairs);
  const { found: taken, hits = 0 } = scores.chosen;
  const accuracy = accuracyOf(hits, taken - hits, model.summary.truePairs);
  const results = outcome ? ` The final model found ${found(outcome)}, and the clusters shown are its own.` : "";
  return {
    command: outcome ? "match" : "train",
    dataset,
    answer: `The matcher ${findings(accuracy)}.`,
    basis:
      "This is cross-validated: each pair was scored by a model that had not learned from it. " +
      `The threshold was chosen on the same pairs, so new tables may do a little worse.${results}`,
    tiles: accuracyTiles(accuracy),
    sections: matcherSections(workings, scores, truth, outcome),
  };
}

function unmeasuredReport(command: string, workings: Workings): Report {
  const { dataset, matchCount, clusterCount, model } = workings;
  const { labels, f1 } = model.summary;
  const learned = {
    complete: `On its own training tables, the model had a cross-validated F1 of ${percent(f1 ?? 0)}.`,
    partial: "The model learned from labels for only some pairs.",
    none: "The model learned without labels.",
  };
  return {
    command,
    dataset,
    answer: `The matcher found ${found(workings)}.`,
    basis: `How many are right is not measured, so look at the least certain decisions below. ${learned[labels]}`,
    tiles: countTiles(dataset.size, matchCount, clusterCount),
    sections: matcherSections(workings, unjudgedScores(workings)),
  };
}

export function trainingReport(training: Training): Report {
  const { labels, threshold } = training.model.summary;
  return labels === "complete" ? measuredReport(training) : unmeasuredReport("train", workingsOf(training, threshold));
}

export function matchReport(training: Training, outcome: Outcome): Report {
  const measured = training.model.summary.labels === "complete";
  return measured ? measuredReport(training, outcome) : unmeasuredReport("match", outcome);
}

/** A prediction obeys its labels, so they cannot measure it. */
export function predictionReport(outcome: Outcome, labels?: LabelsInput): Report {
  const pairs = labels && resolveTruth(outcome.dataset, { labels }, { onWarning: () => {} }).pairs;
  return unmeasuredReport("predict", { ...outcome, obeyed: pairs && listedPairs(outcome.prepared, pairs) });
}
