"""scripts/demo, used as its own hints say."""

import json
import os
import re
import signal
import subprocess
import urllib.request
from pathlib import Path

import pytest

from harness import TOP, Process, run, wait_until


@pytest.fixture
def demo(owned, folder):
    def start(*args):
        script = owned(Process("demo", folder / "demo.log"))
        script.launch(["setsid", "env", "--default-signal", TOP / "scripts/demo", *args])
        script.wait_log("mbpoll", timeout=600)
        script.scratch = Path(re.search(r"/tmp/aquad-demo\.\w+", script.log)[0])
        script.children = Path(f"/proc/{script.pid}/task/{script.pid}/children").read_text().split()
        script.wait_log(r"basin +DO +\d\.\d\d")
        script.wait_log("mlss +TSS +3200")
        return script
    return start


def follow_hint(script, pattern):
    return subprocess.run(re.search(pattern, script.log)[0], shell=True, cwd=TOP, check=True,
                          capture_output=True, text=True, timeout=30).stdout


def assert_ends_cleanly(script):
    assert script.wait_exit() == 0, script.log
    assert not script.scratch.exists() and "not running" not in script.log
    assert len(script.children) >= 2
    assert not any(Path("/proc", child, "fd/0").exists() for child in script.children)


def raise_and_silence_an_alarm(script):
    def status():
        return json.loads(run("aquactl", "--socket", script.scratch / "control", "status",
                              "--json").stdout)

    quiet = status()
    assert not quiet["alarms"] and not quiet["relays"]["horn"]["on"]
    assert all(channel["has_limit"] for channel in quiet["channels"].values())

    follow_hint(script, r"echo set effluent \S+ > \S+")
    wait_until(lambda: status()["relays"]["horn"]["on"], "the horn")
    follow_hint(script, r"\S+aquactl .* ack")
    silenced = status()
    [alarm] = silenced["alarms"]
    assert alarm["subject"] == "effluent" and alarm["active"] and alarm["acknowledged"]
    assert not silenced["relays"]["horn"]["on"]


def test_hints_work_and_ctrl_c_cleans_up(demo):
    script = demo()
    assert re.search(r"\[4\]:\s+3200", follow_hint(script, "mbpoll .*"))

    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(re.search(r"http://127\.0\.0\.1:\d+/", script.log)[0], timeout=30) as page:
        assert b"<html" in page.read()

    raise_and_silence_an_alarm(script)
    follow_hint(script, r"\S+aquactl .* clean")
    follow_hint(script, r"echo unplug basin > \S+")
    wait_until(lambda: re.search(r"\[0\]:\s+1\n", follow_hint(script, "mbpoll .*")), "status 1")

    os.killpg(script.pid, signal.SIGINT)
    assert_ends_cleanly(script)


def test_ends_by_itself(demo):
    assert_ends_cleanly(demo("--seconds", 8))
