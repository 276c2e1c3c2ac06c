import pytest
from workflow_runs import Project


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test that needs a finished run is slow, and shares one process and so one run."""
    for item in items:
        if "finished" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
            item.add_marker(pytest.mark.xdist_group("finished"))


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The quick workflow, run once with eight cores."""
    folder = tmp_path_factory.mktemp("project")
    project = Project.copy(folder, folder)
    project.snakemake("--cores", "8", "--show-failed-logs")
    return project


@pytest.fixture
def edit(finished):
    """Replace text in one of the project's files until the test ends."""
    originals = {}

    def replace(name, old, new):
        file = finished.source / "src/txsched" / name
        assert old in originals.setdefault(file, file.read_text())
        file.write_text(file.read_text().replace(old, new))

    yield replace
    for file, text in originals.items():
        file.write_text(text)
