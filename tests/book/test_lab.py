"""A downloaded chapter in a real JupyterLab, with a kernel behind its explorer."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from booktools.editions import file_name
from booktools.pages import read_chapters

CHAPTER = read_chapters(Path(__file__).parents[2])[0]
PATIENCE = 180  # seconds, for a slow and busy machine
# Keeps every cell in the document, not only those in view.
SETTINGS = {"windowingMode": "none"}
OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--LabApp.extension_manager=readonly",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]


@pytest.fixture
def notebook_address(browser, site, tmp_path):
    name = file_name(CHAPTER, student=True)
    shutil.copy(site / "downloads" / name, tmp_path)
    private = tmp_path / ".jupyter"
    settings = private / "lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text(json.dumps(SETTINGS))
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"]
    environment = os.environ | dict.fromkeys(folders, str(private))
    environment.pop("MODALCLUST_STATIC", None)

    command = [sys.executable, "-m", "jupyterlab", *OPTIONS]
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            # The server writes this page once its .json, with the port, is complete.
            deadline = time.monotonic() + PATIENCE
            while not any(private.glob("jpserver-*-open.html")):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.2)
            info = json.loads(next(private.glob("jpserver-*.json")).read_text())
            yield f"{info['url']}lab/tree/{name}?token={info['token']}"
        finally:
            server.terminate()


def test_explorer_is_live_in_jupyterlab(tab, notebook_address):
    wait = PATIENCE * 1000
    tab.set_default_timeout(wait)
    tab.goto(notebook_address)
    # Cells that are run before the kernel has connected are skipped in silence.
    tab.get_by_text("(ipykernel) | Idle").wait_for()
    tab.get_by_role("menuitem", name="Run", exact=True).click()
    tab.get_by_role("menu").get_by_text("Run All Cells", exact=True).click()

    explorer = tab.locator(".widget-vbox").first
    picture = explorer.locator("img")
    before = picture.get_attribute("src")
    slider = explorer.get_by_role("slider").first
    at_left = float(slider.get_attribute("aria-valuenow")) == 0
    slider.press("ArrowRight" if at_left else "ArrowLeft")
    expect(picture).not_to_have_attribute("src", before, timeout=wait)

    expect(tab.locator(".jp-MarkdownCell mjx-container").first).to_be_attached()
    assert tab.locator("mjx-merror").count() == 0
    assert [problem for problem in tab.problems if "outside" in problem] == []
