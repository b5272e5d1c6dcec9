"""Runs a selfsame prediction on Spark. Its one argument is the job (see job.ts), as gzipped JSON in base64url.

All matching is done by Node workers. The driver only follows the job's steps (see steps.ts).
"""

import base64
import gzip
import json
import math
import sys

from py4j.protocol import Py4JJavaError
from pyspark.errors import AnalysisException, IllegalArgumentException
from pyspark.sql import SparkSession
from selfsame_files import Place, check_output, open_table, publish
from selfsame_stages import SOURCE, Cluster, Sent, Refusal

INPUT_BYTES_PER_PARTITION = 16_000_000
WRONG_INPUT = 2


def follow(cluster, steps, lines):
    """Runs the steps. Gives, for each channel, what the latest step to send on it sent."""
    latest = {"input": Sent(lines, SOURCE)}
    for step in steps:
        while True:
            sent = cluster.run(step["stage"], {name: latest[name] for name in step["reads"]}, step.get("alone", False))
            latest.update(dict.fromkeys(step["sends"], sent))
            if not (step.get("repeats") and sent.unfinished):
                break
    return latest


def open_files(spark, job):
    """The output folder, the lines of all tables, and their size in bytes."""
    try:
        out = Place(spark, job["out"])
        check_output(out)
        tables, sizes = zip(*(open_table(spark, number, source) for number, source in enumerate(job["sources"])))
    except (AnalysisException, IllegalArgumentException, Py4JJavaError) as fault:
        reason = str(getattr(fault, "java_exception", fault)).splitlines()[0]
        raise Refusal(f"Spark cannot open a file: {reason}\nCheck the tables and --out.") from None
    return out, spark.sparkContext.union(list(tables)), sum(sizes)


def main(job):
    spark = SparkSession.builder.getOrCreate()
    try:
        out, lines, size = open_files(spark, job)
        partitions = job.get("partitions") or math.ceil(max(size, 1) / INPUT_BYTES_PER_PARTITION)
        cluster = Cluster(spark.sparkContext, job, partitions)
        latest = follow(cluster, job["steps"], lines)
        outputs = {name: latest[name] for name in ("matches", "clusters")}
        publish(out, outputs, cluster.summary())
        print(f"selfsame: summary {cluster.summary()}", flush=True)
    except Refusal as refusal:
        print(f"selfsame: refusal {json.dumps(str(refusal))}", flush=True)
        sys.exit(WRONG_INPUT)
    finally:
        spark.stop()


if __name__ == "__main__":
    main(json.loads(gzip.decompress(base64.urlsafe_b64decode(sys.argv[1] + "=="))))
