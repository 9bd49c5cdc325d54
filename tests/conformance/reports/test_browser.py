"""The HTML report in a real browser."""

import base64
import json
import os
import shutil
from xml.etree import ElementTree

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys

from conformance import Result, check_files, write_report
from conformance.verdict.results import Difference
from simulator import load_scenario, simulate
from tests.helpers import ROOT

HOSTILE = '</code></title><img src=x onerror="document.title=1"><script>document.title=1</script>'
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1200,900"""


@pytest.fixture
def browser(needs, tmp_path):
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    needs(chromium and driver, "chromium and chromedriver are not on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in [*FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}"]:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


def visible(browser, selector):
    found = "[...document.querySelectorAll(arguments[0])]"
    return browser.execute_script(
        f"return {found}.filter(e => e.checkVisibility()).length", selector
    )


def test_the_report(browser, tmp_path):
    records = simulate(load_scenario("everyday-670g"), length="365d", device_id=HOSTILE).records()
    [record for record in records if record["type"] == "basal"][5000]["duration"] += 60_000
    (tmp_path / "year.json").write_text(json.dumps(records))
    report = check_files(
        [
            tmp_path / "year.json",
            ROOT / "tests/conformance/uploaders/checks/faults/sent-twice.json",
        ],
        timelines=True,
    )
    difference = Difference(HOSTILE, HOSTILE, "7200000", HOSTILE)
    report.results.append(
        Result(HOSTILE, "warn", (), HOSTILE, differences=(difference,), response=HOSTILE)
    )
    write_report(report, tmp_path / "r.html")
    assert (tmp_path / "r.html").stat().st_size < 300_000  # however long the history
    browser.get((tmp_path / "r.html").as_uri())

    assert browser.find_element("css selector", "body").text.startswith("✕ FAIL: does not conform")
    assert (browser.title[:4], visible(browser, "img"), browser.get_log("browser")) == (
        "FAIL",
        0,
        [],
    )
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    cells = browser.find_elements("css selector", ".differences td")
    assert [cell.text for cell in cells] == [HOSTILE, HOSTILE, "7200000", HOSTILE]
    # The year, the day around its finding, and the short file.
    assert visible(browser, "figure") == visible(browser, "figure .mark.fail") == 3
    assert visible(browser, ".mark.timeChange") == 2

    everything = visible(browser, ".result")
    for _ in range(10):
        ActionChains(browser).send_keys(Keys.TAB).perform()
        if browser.switch_to.active_element.get_attribute("type") == "search":
            break
    ActionChains(browser).send_keys("stream/overlap").perform()
    assert visible(browser, ".result") == 2  # a failure in one file, a pass in the other
    ActionChains(browser).send_keys(Keys.TAB, Keys.SPACE).perform()
    assert (visible(browser, "article"), visible(browser, ".result")) == (0, 1)

    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    assert (visible(browser, ".result"), visible(browser, "form")) == (everything, 0)
    assert base64.b64decode(browser.print_page()).startswith(b"%PDF")


def test_the_plot_puts_things_where_they_happened(tidecheck, tmp_path):
    assert tidecheck("simulate", "lgs-acknowledged", "--plot", "p.svg").returncode == 0
    paths = {each.get("class"): each for each in ElementTree.parse(tmp_path / "p.svg").iter()}
    # 900 pixels for 24 hours, from x = 48: the suspend is from 05:30 to 07:30.
    assert paths["suspends"].get("d").startswith("M254.2,84H329.2")
    assert paths["suppressed"].get("d").startswith("M235.5,")
    assert paths["suppressed"].get("stroke-dasharray")
    assert paths["mark alarm"].get("transform").startswith("translate(254.2,")
