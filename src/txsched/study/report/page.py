"""Run the report's notebook, and write it as one page that needs no network."""

import html
import os
import re
import tempfile
from pathlib import Path
from typing import Any

import jupytext
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from latex2mathml.converter import convert
from markupsafe import Markup
from nbclient import NotebookClient
from nbconvert import HTMLExporter

from txsched.files import write_text
from txsched.plots.page import render
from txsched.study.jobs.job import Job
from txsched.study.settings import Study

MATHS = re.compile(r"(\$\$?)([^$]+)\1")
HEADING = re.compile(r"<h2>(.*?)</h2>")
LONGEST_SOCKET_FOLDER = 80  # bytes; the system allows about 100 for the whole path


def run(job: Job, study: Study, source: str) -> None:
    page = job.output("report.html")
    notebook = jupytext.reads(source, fmt="py:percent")
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"  # they would be random
    given = {
        "TXSCHED_FOLDER": str(page.parents[1]),
        "TXSCHED_STUDY": study.model_dump_json(exclude_unset=True),
    }
    execute(notebook, given)
    exporter = HTMLExporter(
        template_name="basic",
        exclude_input=True,
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )
    body = MATHS.sub(mathml, exporter.from_notebook_node(notebook)[0])
    contents = [(anchor(title), Markup(title)) for title in HEADING.findall(body)]
    body = HEADING.sub(lambda found: f'<h2 id="{anchor(found[1])}">{found[1]}</h2>', body)
    first_screen, heading, rest = body.partition("<h2")
    parts = {"first_screen": Markup(first_screen), "rest": Markup(heading + rest)}
    write_text(page, render(str(__package__), "report.html", contents=contents, **parts))


def execute(notebook: Any, environment: dict[str, str]) -> None:
    """With this very Python, whatever kernels the user has, and without writing to their home."""
    with tempfile.TemporaryDirectory(prefix="txsched-") as scratch:
        kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        if (
            os.name == "posix" and len(os.fsencode(scratch)) <= LONGEST_SOCKET_FOLDER
        ):  # else loopback
            kernel.transport, kernel.ip = "ipc", str(Path(scratch, "kernel"))
        client = NotebookClient(notebook, km=kernel, startup_timeout=600, timeout=None)
        environment = os.environ | environment | {"IPYTHONDIR": scratch}
        client.execute(env=environment, cleanup_kc=True)


def anchor(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower()).strip("-")


def mathml(maths: re.Match) -> str:
    return convert(html.unescape(maths[2]), display="block" if maths[1] == "$$" else "inline")
