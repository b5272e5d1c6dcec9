export { auditReport } from "./audit.ts";
export { baselineReport } from "./baseline.ts";
export { comparisonReport } from "./comparison.ts";
export { documentOf } from "./document.ts";
export { matchReport, predictionReport, trainingReport } from "./matcher.ts";
