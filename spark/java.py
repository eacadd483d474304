"""The way to Spark's JVM, and Java source as a class there."""

from __future__ import annotations

import atexit
import re
import shutil
import tempfile
import zipfile
from functools import lru_cache
from pathlib import Path

from py4j.java_gateway import JavaObject, JVMView
from pyspark.sql import SparkSession


def jvm_of(spark: SparkSession) -> JVMView:
    return spark.sparkContext._jvm


@lru_cache
def scratch_folder() -> Path:
    """For the files that Spark serves to the executors as long as the job runs."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


@lru_cache
def class_of(spark: SparkSession, name: str, source: str) -> JavaObject:
    """Compiles a class with the compiler that Spark has for its queries, and hands it to the executors, once."""
    compiler = jvm_of(spark).org.codehaus.janino.SimpleCompiler()
    compiler.cook(source)
    path = scratch_folder() / f"ccf-{name}.jar"
    with zipfile.ZipFile(path, "w") as jar:
        for class_name, code in compiler.getBytecodes().items():
            jar.writestr(f"{class_name}.class", bytes(code))
    spark.sparkContext._jsc.addJar(path.as_uri())
    return compiler.getClassLoader().loadClass(name)


def reason_for(error: Exception) -> str:
    """The innermost cause of a failure in Spark, without its stack traces."""
    trace = str(error)
    if "An engine process failed" in trace:
        return "An engine process failed. Its message is in its executor's log, or here with --verbose"
    if "Cannot run program" in trace:
        return "The driver or an executor cannot start Node. Install it there, or give its path with --node"
    causes = re.findall(r"^(?:Caused by)?: (.*)", trace, re.MULTILINE)
    return str(causes[-1] if causes else trace.split("\n")[0]).rstrip(".")
