"""Reads the tables and writes the results, on any file system that Spark can reach."""

import json
import re
from itertools import groupby
from urllib.parse import unquote

from pyspark.sql import functions as F
from selfsame_stages import SOURCE, Refusal, body_of, channel_of, frame

CHUNK_BYTES = 1 << 18
# Roughly how much larger a compressed file is as text.
PACKING = 4


def cell(field):
    """A Parquet column in the text that the embedded engine gives it, where JSON would give another."""
    column, kind = F.col("`" + field.name.replace("`", "``") + "`"), field.dataType.typeName()
    if kind in ("long", "decimal"):
        column = column.cast("string")
    elif kind.startswith("timestamp"):
        column = F.date_format(column, "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'")
        column = F.regexp_replace(column, r"T00:00:00\.000Z|\.000(?=Z)", "")
    elif kind == "binary":
        column = F.lower(F.hex(column))
    elif kind in ("float", "double"):
        column = F.when(~F.isnan(column), column)
    return column.alias(field.name)


def open_table(spark, number, source):
    """A table's lines as frames of input for the stage "read", and roughly how many bytes they come to."""
    # Only a reader that starts at the top of a CSV file can know which line breaks are inside quotes.
    unsplit = spark.newSession()
    for setting in ("maxPartitionBytes", "openCostInBytes"):
        unsplit.conf.set(f"spark.sql.files.{setting}", 1 << 42)
    table = unsplit.read.text(source["path"], lineSep="\n")
    files = table.inputFiles()
    named = any(re.search(r"\.(parquet|parq|pq)$", file, re.I) for file in files)
    kind = "parquet" if source.get("format", named and "parquet") == "parquet" else "text"
    line = F.col("value")
    if kind == "parquet":
        spark.conf.set("spark.sql.session.timeZone", "UTC")
        table = spark.read.parquet(source["path"])
        line = F.to_json(F.struct(*map(cell, table.schema.fields)), {"ignoreNullFields": "false"})

    def pieces(rows):
        for (file, start), own in groupby(rows, lambda row: row[:2]):
            name = unquote(re.sub("^file:/+", "/", file))
            yield json.dumps({"source": number, "file": name, "start": start, "format": kind}).encode()
            chunk = bytearray(next(own)[2])
            for row in own:
                if len(chunk) >= CHUNK_BYTES:
                    yield bytes(chunk)
                    chunk.clear()
                chunk += b"\n"
                chunk += row[2]
            yield bytes(chunk) or b"\n"
            yield b""

    rows = table.select("_metadata.file_path", "_metadata.file_block_start", line.cast("binary")).rdd
    packed = kind == "parquet" or any(file.endswith((".gz", ".bz2", ".zst")) for file in files)
    size = sum(Place(spark, unquote(file)).size() for file in files) * (PACKING if packed else 1)
    return rows.mapPartitions(pieces).map(lambda body: (0, (SOURCE, frame("input", body)))), size


class Place:
    """A path on any file system that Spark can reach."""

    def __init__(self, spark, name):
        context = spark.sparkContext
        self.spark, self.name, self.path = spark, name, context._jvm.org.apache.hadoop.fs.Path(name)
        self.settings = context._jsc.hadoopConfiguration()
        self.files = self.path.getFileSystem(self.settings)
        self.files.setWriteChecksum(False)

    def __truediv__(self, child):
        return Place(self.spark, f"{self.name}/{child}")

    def size(self):
        return self.files.getFileStatus(self.path).getLen()

    def names(self):
        found = self.files.listStatus(self.path) if self.files.exists(self.path) else []
        return [status.getPath().getName() for status in found]

    def move(self, target):
        if not self.files.rename(self.path, target.path):
            raise OSError(f"{self.name} could not be moved to {target.name}.")

    def write(self, text):
        stream = self.files.create(self.path)
        stream.write(bytearray(text.encode()))
        stream.close()

    def delete(self):
        self.files.delete(self.path, True)


def check_output(out):
    """Refuses, before any work, a folder that is in use or cannot be made."""
    if out.names():
        raise Refusal(f"{out.name} is there already.\nGive --out a folder that is new or empty.")
    trial = out / "_incomplete" if out.files.exists(out.path) else out
    if not trial.files.mkdirs(trial.path):
        raise Refusal(f"{out.name} cannot be written.\nGive --out a folder that you may write to.")
    trial.delete()


def publish(out, outputs, summary):
    """Writes everything aside first. _SUCCESS comes last, and a failure takes back what was written."""
    aside = out / "_incomplete"
    out.settings.set("mapreduce.fileoutputcommitter.marksuccessfuljobs", "false")
    try:
        for name, sent in outputs.items():
            # Spark ends each chunk with the line break that is cut off here.
            chunks = sent.rdd.values().values().filter(lambda data, name=name: channel_of(data) == name)
            chunks.map(lambda data: body_of(data)[:-1]).saveAsTextFile((aside / name).name)
            for part in (aside / name).names():
                (aside / name / part).move(aside / name / re.sub(r"^part-\d+", r"\g<0>.csv", part))
        for name in outputs:
            (aside / name).move(out / name)
        (out / "_summary.json").write(summary + "\n")
        (out / "_SUCCESS").write("")
    except BaseException:
        for name in ("_SUCCESS", "_summary.json", *outputs):
            (out / name).delete()
        raise
    finally:
        aside.delete()
