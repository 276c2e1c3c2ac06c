"""The report as a browser shows it, and that its words follow the results."""

import json
import os
import re
import shutil
import subprocess

import pandas as pd
import pytest
from workflow_runs import REPOSITORY

from txsched.study.report import abstract, findings, provenance, verdicts
from txsched.study.report.results import Results
from txsched.study.settings import Study
from txsched.study.words import more, number

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
QUIET = "--no-first-run --disable-background-networking --disable-component-update --disable-sync"
# The policy turns every attempt to fetch something into an event, and lets none of them out.
PROBE = """<head>
<meta http-equiv="Content-Security-Policy"
  content="default-src 'unsafe-inline'; img-src data:">
<script>
const requests = [];
document.addEventListener("securitypolicyviolation", event => requests.push(event.blockedURI));
addEventListener("load", () => setTimeout(() => {
  const exponent = document.querySelector("msup");
  const [base, power] = [...exponent.children].map(part => part.getBoundingClientRect());
  document.body.textContent = JSON.stringify({
    requests,
    widths: [...document.images].map(image => image.naturalWidth),
    raised: power.top < base.top,
    raw: document.body.innerText.match(/[$\\\\]|\\bnan\\b/g) || [],
  });
}, 100));
</script>"""


def in_browser(html, folder):
    page = folder / "page.html"
    page.write_text(html.replace("<head>", PROBE), "utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", *QUIET.split()]
    flags += [f"--user-data-dir={folder / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]
    command = [BROWSER, *flags, "--virtual-time-budget=5000", "--dump-dom", page.as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    return json.loads(re.search(r"<body>(.*)</body>", shown, re.DOTALL)[1])


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_it_opens_offline_with_every_image_and_its_maths(finished, tmp_path):
    files = finished.artifacts()
    seen = in_browser(files["report.html"].decode(), tmp_path)
    assert len(seen["widths"]) == sum(name.endswith(".png") for name in files)
    assert all(seen["widths"]) and seen["raised"]
    assert seen["requests"] == seen["raw"] == []


def test_the_contents_and_the_verdicts_link_to_what_exists():
    page = (REPOSITORY / "results/report.html").read_text("utf-8")
    links = set(re.findall(r'href="#([^"]+)"', page))
    assert (
        {"appendix", "the-theorems", "claim-7"} <= links <= set(re.findall(r' id="([^"]+)"', page))
    )


def test_the_article_is_short_and_its_abstract_has_five_sentences():
    page = (REPOSITORY / "results/report.html").read_text("utf-8")
    article, _ = page.partition("<body>")[2].split('<h2 id="appendix">Appendix</h2>')
    assert len(re.sub(r"<[^>]+>", " ", article).split()) <= 3000
    assert len(re.findall(r"\.(?: [A-Z]|$)", re.search(r'id="summary">(.*?)</p>', page)[1])) == 5


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_that_check_notices_a_request_and_a_broken_image(finished, tmp_path):
    html = finished.artifacts()["report.html"].decode()
    seen = in_browser(html.replace("</body>", '<img src="missing.png"></body>'), tmp_path)
    assert seen["requests"] and not all(seen["widths"])


@pytest.fixture
def results(tmp_path):
    shutil.copytree(REPOSITORY / "results", tmp_path / "results", ignore=lambda *_: ["raw"])
    return Results(tmp_path, Study())


def rewrite(results, name, rows, **values):
    table = results.table(name)
    table.loc[table.eval(rows), list(values)] = list(values.values())
    table.to_csv(results.folder / "results" / f"{name}.csv", index=False)


def test_the_summary_follows_the_ledger(results):
    rewrite(results, "claims", "id != ''", verdict="reproduced")
    rewrite(results, "claims", "id == '3'", verdict="inconclusive")
    summary = abstract.abstract(results)
    assert "claims, 9 hold and 1 is undecided." in summary and "0 fail as printed" in summary


def test_the_abstract_names_a_cause_only_if_mending_it_helps(results):
    assert "because the breakpoints" in abstract.abstract(results)
    rewrite(results, "ladder", "rung == 'start'", excess=0.0)
    assert "because it starts" in abstract.abstract(results)
    rewrite(results, "ladder", "rung == 'both'", excess=50.0)
    assert "because" not in abstract.abstract(results)


def test_a_report_on_another_link_says_so(results):
    assert not provenance.departures(results)
    assert "link" in provenance.departures(Results(results.folder, Study(link={"buffer": 30})))


def test_it_builds_where_a_package_is_not_installed(results, monkeypatch):
    monkeypatch.setattr(provenance, "PACKAGES", ("numpy", "txsched-from-source"))
    assert provenance.provenance(results).count("not installed") == 1


def test_a_claim_that_does_not_fail_names_the_readings_that_overturn_it(results):
    rewrite(results, "claims", "id == '7'", fails=0)
    rewrite(results, "sensitivity", "id == '7'", fails=0)
    assert "claim 7" not in verdicts.robustness(results)
    rewrite(results, "sensitivity", "id == '7' and variant == 'step_1_over_t'", fails=1)
    assert "A part of claim 7 is reversed with step 1/t." in verdicts.robustness(results)


def test_a_fault_is_not_blamed_for_what_it_shows_only_with_another(results):
    rewrite(results, "claims", "id == 'T3'", practice_verdict="partly")
    for outcome, shared in (("holds", True), ("fails", False)):
        rewrite(results, "claim_parts", "group == 'aside'", outcome=outcome)
        assert ("only if lost packets" in verdicts.theorem_table(results)) == shared


def test_it_warns_if_the_closest_reading_is_not_the_winner(results):
    assert "warning" not in findings.readings(results)
    assert "warning" in findings.readings(Results(results.folder, Study(closest={})))


def test_a_miss_is_told_only_if_it_happened(results):
    for percent, told in ((0.0, False), (50.0, True)):
        rewrite(results, "targets", "scenario != ''", percent=percent)
        assert ("<b>" in findings.targets_table(results)) == told


def test_a_range_of_percents_has_no_minus_sign():
    said = [more(percents) for percents in ([-2, 5], [-3, -1], [0.44, 2, float("nan")])]
    assert said == ["2% less to 5% more", "1 to 3% less", "0.4 to 2% more"]


def test_numbers_have_three_digits_and_no_exponent():
    shown = pd.Series([1234.5, -0.012345, 2.5, -1e-9]).map(number)
    assert shown.tolist() == ["1,234", "−0.0123", "2.5", "0"]
