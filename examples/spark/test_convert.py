"""Runs the job on a local cluster of two executors, and compares it with plain runs. Usage: test_convert.py BINARY"""

import gzip
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from pyspark import cloudpickle
from pyspark.sql import SparkSession

import convert


def converted(spark, kind, source, binary):
    output = f"{source}.parquet"
    convert.convert(spark, kind, str(source), binary, partitions=4).write.parquet(output)
    return spark.read.parquet(output).collect()


def check_formulas(spark, binary, scratch):
    records = [{"id": n, "tex": rf"\frac{{α^{{{n}}}}}{{2}}", "display": n % 2 == 0} for n in range(500)]
    source = scratch / "formulas.jsonl"
    source.write_text("".join(json.dumps(record) + "\n" for record in [*records, {"id": "bad", "tex": r"\nosuch"}]))
    plain = subprocess.run([binary, "batch", source], capture_output=True, check=False).stdout.splitlines()
    expected = {str(reply["id"]): (reply["mathml"], len(reply["errors"])) for reply in map(json.loads, plain)}
    found = {row.id: (row.mathml, len(row.errors)) for row in converted(spark, "formulas", source, binary)}
    assert found == expected and len(found) == 501 and found["bad"][1] == 1 and "<mfrac>" in found["0"][0]


def check_papers(spark, binary, scratch):
    source = scratch / "papers"
    source.mkdir()
    for n in range(6):
        tex = rf"\documentclass{{article}}\begin{{document}}Paper {n}: $x^{n}$.\end{{document}}"
        (source / f"{n}.gz").write_bytes(gzip.compress(tex.encode()))
    subprocess.run([binary, "corpus", source, "-o", scratch / "plain", "--to", "html,pdf"], check=True)
    rows = converted(spark, "papers", source, binary)
    assert len(rows) == 6
    for row in rows:
        name = Path(row.path).stem
        assert row.status == "ok"
        assert row.html.encode() == (scratch / "plain" / name / f"{name}.html").read_bytes()
        assert bytes(row.pdf) == (scratch / "plain" / name / f"{name}.pdf").read_bytes()


# Under spark-submit the job is the main module, whose functions travel by value. Here it is imported.
cloudpickle.register_pickle_by_value(convert)
builder = SparkSession.builder.master("local-cluster[2,1,1024]")
builder = builder.config(map={"spark.ui.enabled": False, "spark.ui.showConsoleProgress": False})
with builder.getOrCreate() as session, tempfile.TemporaryDirectory() as folder:
    for check in (check_formulas, check_papers):
        check(session, Path(sys.argv[1]).resolve(), Path(folder))
print("The cluster's results equal those of plain runs.")
