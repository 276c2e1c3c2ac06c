"""Run the report's notebook, and write it as one page that needs no network."""

import html
import os
import re
import tempfile
from pathlib import Path
from typing import Any

import jupytext
from jinja2 import Template
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from latex2mathml.converter import convert
from nbclient import NotebookClient
from nbconvert import HTMLExporter

from txsched.files import write_text
from txsched.study.experiments.job import Job
from txsched.study.settings import Study

MATHS = re.compile(r"(\$\$?)([^$]+)\1")


def run(job: Job, study: Study) -> None:
    source, template = job.inputs[:2]
    page = job.output("report.html")
    notebook = jupytext.read(source, fmt="py:percent")
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"  # they would be random
    given = {"TXSCHED_FOLDER": str(page.parents[1]), "TXSCHED_STUDY": study.model_dump_json()}
    execute(notebook, given)
    exporter = HTMLExporter(
        template_name="basic",
        exclude_input=True,
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )
    body = MATHS.sub(mathml, exporter.from_notebook_node(notebook)[0])
    write_text(page, Template(template.read_text("utf-8")).render(body=body) + "\n")


def execute(notebook: Any, environment: dict[str, str]) -> None:
    """With this very Python, whatever kernels the user has, and without writing to their home."""
    with tempfile.TemporaryDirectory(prefix="txsched-") as scratch:
        kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        if os.name == "posix":
            kernel.transport, kernel.ip = "ipc", str(Path(scratch, "kernel"))
        client = NotebookClient(notebook, km=kernel, startup_timeout=600, timeout=None)
        environment = os.environ | environment | {"IPYTHONDIR": scratch}
        client.execute(env=environment, cleanup_kc=True)


def mathml(maths: re.Match) -> str:
    return convert(html.unescape(maths[2]), display="block" if maths[1] == "$$" else "inline")
