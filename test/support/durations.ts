import { relative } from "node:path";
import { BaseSequencer } from "vitest/node";

/** The files that take minutes. One that began late would leave the other cores idle at the end. */
const LONGEST = ["spark.test.ts", "package.test.ts", "spark-agreement.test.ts"];

export class LongestFirst extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files);
    const first = LONGEST.flatMap((name) => sorted.filter(({ moduleId }) => moduleId.endsWith(`/integration/${name}`)));
    return [...new Set([...first, ...sorted])];
  }
}

/** A reporter that ends a run with each file's duration, the longest first. */
export const durations = {
  onTestRunEnd(modules) {
    const rows = modules.map((module) => {
      const { collectDuration, duration } = module.diagnostic();
      return { file: relative(".", module.moduleId), seconds: (collectDuration + duration) / 1000 };
    });
    for (const { file, seconds } of rows.sort((x, y) => y.seconds - x.seconds)) {
      console.log(`${seconds.toFixed(1).padStart(7)} s  ${file}`);
    }
  },
};
