import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installSpark } from "../../bench/spark/cluster.ts";
import { cached } from "../../bench/support/scratch.ts";

// Jobs this short are over before the JVM's optimising compiler, or its check of Spark's own classes, has paid for itself.
const JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote";
const DEFAULTS = `spark.driver.extraJavaOptions ${JVM}\nspark.executor.extraJavaOptions ${JVM}\n`;

/**
 * Installs Spark, with a SPARK_HOME that suits tiny jobs. It lacks the zipped pyspark, whose listing Python would read
 * again for every task, so Python takes the installed one.
 */
export async function installQuickSpark() {
  await installSpark();
  const installed = process.env.SPARK_HOME;
  process.env.SPARK_HOME = await cached("spark-home", installed + DEFAULTS, (home) => {
    for (const folder of ["bin", "jars"]) symlinkSync(join(installed, folder), join(home, folder));
    mkdirSync(join(home, "conf"));
    writeFileSync(join(home, "conf/spark-defaults.conf"), DEFAULTS);
  });
}
