"""Converts formulas or papers with mathpress on a Spark cluster, and writes Parquet.

    spark-submit convert.py formulas FORMULAS.jsonl OUT --mathpress PATH
    spark-submit convert.py papers FOLDER_OF_ARCHIVES OUT --mathpress PATH

The binary is all that an executor needs, and Spark ships it. Each partition goes through one mathpress process.
"""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from pyspark import SparkFiles
from pyspark.sql import DataFrame, Row, SparkSession

Fields = dict[str, Any]

NOTES = "array<struct<code: string, message: string, start: long, end: long>>"
FORMULA = f"id string, mathml string, errors {NOTES}, warnings {NOTES}"
MESSAGES = "array<struct<severity: string, code: string, message: string, file: string, line: long, column: long>>"
PAPER = f"path string, status string, main string, seconds double, html string, pdf binary, diagnostics {MESSAGES}"


def run(binary: str, *arguments: str | Path) -> None:
    """Runs the shipped binary on one core, which is what a task has. Status 1 only means that some input had errors."""
    command = [SparkFiles.get(binary), *map(str, arguments), "--jobs", "1"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        raise RuntimeError(f"mathpress ended with status {done.returncode}: {done.stderr}")


def convert_formulas(binary: str, rows: Iterable[Row]) -> Iterator[Fields]:
    with tempfile.TemporaryDirectory() as scratch:
        records, replies = Path(scratch, "records.jsonl"), Path(scratch, "replies.jsonl")
        with records.open("w", encoding="utf-8") as file:
            file.writelines(f"{row.value}\n" for row in rows)
        run(binary, "batch", records, "--to", "mathml", "--output", replies)
        with replies.open("rb") as stream:
            for reply in map(json.loads, stream):
                identifier = reply["id"]
                yield {**reply, "id": identifier if isinstance(identifier, str | None) else json.dumps(identifier)}


def convert_papers(binary: str, rows: Iterable[Row]) -> Iterator[Fields]:
    with tempfile.TemporaryDirectory() as scratch:
        corpus, output = Path(scratch, "corpus"), Path(scratch, "output")
        paths: list[str] = []
        for archive in rows:
            # A folder each, since archives from different places can have the same name.
            folder = corpus / str(len(paths))
            folder.mkdir(parents=True)
            (folder / Path(archive.path).name).write_bytes(archive.content)
            paths.append(archive.path)
        if not paths:
            return
        run(binary, "corpus", corpus, "--to", "html,pdf", "--output", output)
        with (output / "report.jsonl").open("rb") as report:
            for line in map(json.loads, report):
                if line["kind"] == "paper":
                    files = {Path(name).suffix: (output / line["name"] / name).read_bytes() for name in line["outputs"]}
                    html = files[".html"].decode() if ".html" in files else None
                    path = paths[int(line["name"].split("/")[0])]
                    yield {**line, "path": path, "html": html, "pdf": files.get(".pdf")}


def convert(spark: SparkSession, kind: str, source: str, binary: Path, partitions: int | None) -> DataFrame:
    spark.sparkContext.addFile(str(binary.resolve()))
    if kind == "formulas":
        inputs, function, schema = spark.read.text(source), convert_formulas, FORMULA
    else:
        reader = spark.read.format("binaryFile").options(pathGlobFilter="*.{gz,tgz,tar,zip}", recursiveFileLookup=True)
        inputs, function, schema = reader.load(source), convert_papers, PAPER
    if partitions:
        inputs = inputs.repartition(partitions)
    return spark.createDataFrame(inputs.rdd.mapPartitions(partial(function, binary.name)), schema)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kind", choices=["formulas", "papers"])
    parser.add_argument("source", help="records as for `mathpress batch`, or a folder of archives")
    parser.add_argument("output", help="the folder of Parquet files to make")
    parser.add_argument("--mathpress", type=Path, required=True, help="the binary, built for the executors' system")
    parser.add_argument("--partitions", type=int, help="how many tasks to split the work into")
    arguments = parser.parse_args()
    spark = SparkSession.builder.appName("mathpress").getOrCreate()
    converted = convert(spark, arguments.kind, arguments.source, arguments.mathpress, arguments.partitions)
    converted.write.parquet(arguments.output)


if __name__ == "__main__":
    main()
