import { numberClusters } from "../../cluster/replay.ts";
import { accuracyOf } from "../../evaluate/accuracy.ts";
import type { Workings } from "../../explain/explanation.ts";
import type { RowLabels } from "../../labels/row-labels.ts";
import type { Outcome } from "../../predict/predict.ts";
import type { Training } from "../../train/train.ts";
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
export function matcherSections(workings: Workings, scores: Scores, truth?: RowLabels, clustered = workings) {
  const { pairs, blocking } = decisionSections(workings, truth, clustered.whole !== undefined);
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
    ...{ ...learned, model, dataset, prepared, candidates },
    ...{ accepted, threshold, crossValidated: true },
    ...numberClusters(learned.joins, accepted, prepared.copies.rows, dataset),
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
  const results = outcome
    ? `The results have just the labels' ${found(outcome)}, since those stand for all the true matches. ` +
      "The figures here say what to expect of the model on tables without labels. "
    : "";
  return {
    command: outcome ? "match" : "train",
    dataset,
    answer: `${outcome ? "Without the labels' answers, the" : "The"} matcher ${findings(accuracy)}.`,
    basis:
      `${results}This is cross-validated: each pair was scored by a model that had not learned from it. ` +
      "The threshold was chosen on the same pairs, so new tables may do a little worse.",
    tiles: accuracyTiles(accuracy),
    sections: matcherSections(workings, scores, truth, outcome),
  };
}

function unmeasuredReport(command: string, workings: Workings): Report {
  const { dataset, matchCount, clusterCount, model } = workings;
  const { labels, f1 } = model.summary;
  const learned = {
    complete:
      f1 === undefined
        ? "The model had too few labels to be measured on."
        : `On its own training tables, the model had a cross-validated F1 of ${percent(f1)}.`,
    partial: "The model learned from labels for only some pairs.",
    none: "The model learned without labels.",
  };
  return {
    command,
    dataset,
    answer: `The matcher found ${found(workings)}.`,
    basis: workings.whole
      ? `These are just the labels' matches, since those stand for all the true ones. ${learned[labels]}`
      : `How many are right is not measured, so look at the least certain decisions below, or run selfsame audit. ${learned[labels]}`,
    tiles: countTiles(dataset.size, matchCount, clusterCount),
    sections: matcherSections(workings, unjudgedScores(workings)),
  };
}

export function trainingReport(training: Training): Report {
  const { f1, threshold } = training.model.summary;
  return f1 !== undefined ? measuredReport(training) : unmeasuredReport("train", workingsOf(training, threshold));
}

export function matchReport(training: Training, outcome: Outcome): Report {
  const measured = training.model.summary.f1 !== undefined;
  return measured ? measuredReport(training, outcome) : unmeasuredReport("match", outcome);
}

/** A prediction obeys its labels, so they cannot measure it. */
export function predictionReport(outcome: Outcome): Report {
  return unmeasuredReport("predict", outcome);
}
