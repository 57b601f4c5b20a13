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
        script.launch(["setsid", TOP / "scripts/demo", *args])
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


def status_of(script):
    return json.loads(run("aquactl", "--socket", script.scratch / "control", "status",
                          "--json").stdout)


def wait_for_loop(script, load):
    """At 18.5 C, the balance in aquasim(1) needs 44 % of the air for a load of 1."""
    def has_settled():
        loop = status_of(script)["loops"]["aeration"]
        return (loop["value"] == pytest.approx(2, abs=0.05) and
                loop["output"] == pytest.approx(44.3 * load, abs=2))

    wait_until(has_settled, f"the loop to settle at a load of {load}", 60, interval=0.25)


def watch_the_loop(script):
    wait_for_loop(script, load=1.5)
    script.wait_log(r"^aeration .* 6\d(\.\d)? %")
    assert "lane" in follow_hint(script, r"\S+aquactl trend \S+ --from \S+")
    follow_hint(script, r"echo set lane \S+ > \S+")
    wait_until(lambda: status_of(script)["loops"]["aeration"]["output"] < 55, "less air")


def raise_and_silence_an_alarm(script):
    quiet = status_of(script)
    assert not quiet["alarms"] and not quiet["relays"]["horn"]["on"]
    assert all(channel["has_limit"] for channel in quiet["channels"].values())

    follow_hint(script, r"echo set effluent \S+ > \S+")
    wait_until(lambda: status_of(script)["relays"]["horn"]["on"], "the horn")
    follow_hint(script, r"\S+aquactl ack")
    silenced = status_of(script)
    [alarm] = silenced["alarms"]
    assert alarm["subject"] == "effluent" and alarm["active"] and alarm["acknowledged"]
    assert not silenced["relays"]["horn"]["on"]


def test_hints_work_and_ctrl_c_cleans_up(demo):
    script = demo()
    assert re.search(r"\[4\]:\s+3200", follow_hint(script, "mbpoll .*"))

    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(re.search(r"http://127\.0\.0\.1:\d+/", script.log)[0], timeout=30) as page:
        assert b"<html" in page.read()

    assert "warning" not in (script.scratch / "aquad.log").read_text()
    raise_and_silence_an_alarm(script)
    follow_hint(script, r"\S+aquactl clean")
    follow_hint(script, r"echo unplug basin > \S+")
    wait_until(lambda: re.search(r"\[0\]:\s+1\n", follow_hint(script, "mbpoll .*")), "status 1")
    watch_the_loop(script)

    os.killpg(script.pid, signal.SIGINT)
    assert_ends_cleanly(script)


def test_ends_by_itself(demo):
    assert_ends_cleanly(demo("--seconds", 8))
