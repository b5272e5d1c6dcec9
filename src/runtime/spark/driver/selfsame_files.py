"""Reads the tables and writes the results, on any file system that Spark can reach."""

import json
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from urllib.parse import unquote

from pyspark import RDD
from pyspark.sql import Column, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StructField
from selfsame_stages import SOURCE, Refusal, body_of, channel_of, frame

CHUNK_BYTES = 1 << 18
# Roughly how much larger a compressed file is as text.
PACKING = 4
# Reading one is mostly waiting for the file system.
FOOTERS_AT_ONCE = 16


def file_name(url: str) -> str:
    return unquote(re.sub("^file:/+", "/", url))


def read_footer(spark: SparkSession, file: str) -> tuple[set[str], "str | None"]:
    """What Spark's schema leaves out of a Parquet file's: which columns count nanoseconds, and Arrow's own schema."""
    place, hadoop = Place(spark, unquote(file)), spark.sparkContext._jvm.org.apache.parquet.hadoop
    reader = hadoop.ParquetFileReader.open(hadoop.util.HadoopInputFile.fromPath(place.path, place.settings))
    try:
        footer = reader.getFileMetaData()
        nanos = re.findall(r"^  \w+ int64 (.*) \(TIMESTAMP\(NANOS", footer.getSchema().toString(), re.M)
        return set(nanos), footer.getKeyValueMetaData().get("ARROW:schema")
    finally:
        reader.close()


def cell(field: StructField, in_nanos: bool) -> Column:
    """A Parquet column in the text that the embedded engine gives it, where JSON would give another."""
    column, kind = F.col("`" + field.name.replace("`", "``") + "`"), field.dataType.typeName()
    if in_nanos:
        # In whole numbers, and downwards, as a clock shows it.
        column = F.timestamp_micros(F.call_function("div", column - F.pmod(column, F.lit(1000)), F.lit(1000)))
        kind = "timestamp"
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
    line, arrow_schemas = F.col("value"), {}
    if kind == "parquet":
        spark.conf.set("spark.sql.session.timeZone", "UTC")
        # Spark has no type for the nanoseconds that pandas writes (SPARK-44988), and would refuse the file.
        spark.conf.set("spark.sql.legacy.parquet.nanosAsLong", "true")
        # Otherwise the first file's columns are taken for those of all.
        table = spark.read.parquet(source["path"], mergeSchema=True)
        with ThreadPoolExecutor(FOOTERS_AT_ONCE) as pool:
            footers = dict(zip(files, pool.map(lambda file: read_footer(spark, file), files)))
        nanos = set().union(*(names for names, _ in footers.values()))
        arrow_schemas = {file_name(file): sys.intern(schema) for file, (_, schema) in footers.items() if schema}
        cells = (cell(field, field.name in nanos) for field in table.schema.fields)
        line = F.to_json(F.struct(*cells), {"ignoreNullFields": "false"})

    def pieces(rows):
        for (file, start), own in groupby(rows, lambda row: row[:2]):
            name = file_name(file)
            piece = {"source": number, "file": name, "start": start, "format": kind}
            yield json.dumps({**piece, "arrowSchema": arrow_schemas.get(name)}).encode()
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

    def holds(self, other: "Place") -> bool:
        own, theirs = (place.files.makeQualified(place.path).toString().rstrip("/") + "/" for place in (self, other))
        return theirs.startswith(own)

    def read(self) -> str:
        stream = self.files.open(self.path)
        try:
            return bytes(stream.readAllBytes()).decode()
        finally:
            stream.close()

    def write(self, text):
        stream = self.files.create(self.path)
        stream.write(bytearray(text.encode()))
        stream.close()

    def delete(self):
        self.files.delete(self.path, True)


def check_output(out: Place, flag: str) -> None:
    """Refuses, before any work, a folder that is in use or cannot be made."""
    if out.names():
        raise Refusal(f"{out.name} is there already.\nGive {flag} a folder that is new or empty.")
    trial = out / "_incomplete" if out.files.exists(out.path) else out
    if not trial.files.mkdirs(trial.path):
        raise Refusal(f"{out.name} cannot be written.\nGive {flag} a folder that you may write to.")
    trial.delete()


def publish(out: Place, outputs: dict[str, tuple[RDD, Place]], reports: dict[str, str], token: str) -> None:
    """Writes everything aside first. _SUCCESS comes last, and a failure takes back what was written."""
    out.settings.set("mapreduce.fileoutputcommitter.marksuccessfuljobs", "false")
    notes = {**{f"_{kind}.json": f"{text}\n" for kind, text in reports.items()}, "_SUCCESS": token}
    try:
        for name, (sent, folder) in outputs.items():
            # Spark ends each chunk with the line break that is cut off here.
            chunks = sent.values().values().filter(lambda data, name=name: channel_of(data) == name)
            chunks.map(lambda data: body_of(data)[:-1]).saveAsTextFile((folder / "_incomplete").name)
        for _, folder in outputs.values():
            for part in (folder / "_incomplete").names():
                (folder / "_incomplete" / part).move(folder / re.sub(r"^part-\d+", r"\g<0>.csv", part))
            (folder / "_incomplete").delete()
        for name, text in notes.items():
            (out / name).write(text)
    except BaseException:
        for place in [out / name for name in reversed(notes)] + [folder for _, folder in outputs.values()]:
            place.delete()
        raise
