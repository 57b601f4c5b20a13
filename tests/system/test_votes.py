"""Votes of the real daemon, among simulated probes."""

import pytest
from pytest import approx

from harness import wait_until

PLANT = '''
buses = { line = { device = "$line"; baud = 4800; }; };
channels = {
  v = { probe = "vote"; sources = ["a", "b", "c"]; pick = "$pick"; };
  a = { bus = "line"; probe = "$probe"; address = 1; poll = "50ms"; dampening = 0; };
  b = { bus = "line"; probe = "$probe"; address = 2; poll = "50ms"; dampening = 0; };
  c = { bus = "line"; probe = "$probe"; address = 3; poll = "50ms"; dampening = 0; };
};
relays = { driven = { mode = "low"; channel = "v"; $relay }; };
'''
BLOWER = 'on = 3; off = 4; on_fault = "on"; on_stop = "off";'


@pytest.fixture
def plant(aquad, sim):
    def make(pick, probe="dfrobot-sen0681", relay=BLOWER, **water):
        for address, name in enumerate("abc", 1):
            line = sim.add(name, probe, address=address, **water)
        daemon = aquad(PLANT, line=line, pick=pick, probe=probe, relay=relay)
        daemon.wait_status("channels.v.vote.counted", ["a", "b", "c"])
        return daemon
    return make


def alarms(daemon):
    return {(alarm["name"], alarm["subject"]): alarm["text"] for alarm in daemon.status("alarms")}


def test_control_goes_on_while_a_probe_is_calibrated(plant, sim):
    daemon = plant("median", do=2)
    for command in ["calibrate", "v", "begin"], ["sensor", "v"]:
        assert "one of its sources: a, b, c." in daemon.ctl(*command, check=False).stderr

    reply = daemon.ask("calibrate", "a", "begin")
    assert "driven" in reply["message"] and reply["stopped"] == []
    sim.set("a", do=0.1)
    sim.set("b", do=5)
    sim.set("c", do=5.4)
    daemon.wait_status("channels.v.value", approx(5.2, abs=0.02))
    assert not daemon.status("relays.driven.on") and not daemon.status("channels.v.held")

    daemon.restart()
    daemon.wait_status("channels.v.vote.counted", ["b", "c"])
    for name in "bc":
        daemon.ask("hold", name, "1h")
    assert daemon.status("channels.v.held")
    reply = daemon.ask("release", "v")
    assert reply["ended"] is None and "b is held" in reply["message"]


def test_a_frozen_probe_is_named_and_outvoted(plant, sim):
    daemon = plant("median", do=6)
    sim.command("immerse", "b", "a")
    sim.command("immerse", "c", "a")
    sim.set("b", lie="frozen")
    sim.wait_polls("b")
    sim.set("a", do=2)
    daemon.wait_status("relays.driven.on", True)
    wait_until(lambda: ("disagree", "v") in alarms(daemon), "the alarm")
    assert alarms(daemon)["disagree", "v"].startswith("b reads 6.0 ppm")


def test_one_blower_follows_the_lowest_tank(plant, sim):
    daemon = plant("lowest", do=8)
    daemon.ask("hold", "a", "1h")
    for do, on in (2, True), (6, False):
        sim.set("c", do=do)
        daemon.wait_status("relays.driven.on", on)

    daemon.restart()
    daemon.wait_status("channels.v.vote.counted", ["b", "c"])
    assert daemon.status("relays.driven.on")
    daemon.ask("release", "a")
    daemon.wait_status("relays.driven.on", False)
    sim.command("unplug", "b")
    daemon.wait_status("channels.v.status", "not_responding")
    assert daemon.status("relays.driven.on")


def test_a_hold_of_the_last_ph_probe_says_that_dosing_stops(plant, sim):
    daemon = plant("median", "dfrobot-sen0708", "on = 6.5; off = 7;", ph=6)
    assert daemon.ask("hold", "a", "1h")["stopped"] == []
    sim.set("b", ph=8)
    daemon.wait_status("channels.v.status", "sensor_error")
    assert not daemon.status("relays.driven.on")

    daemon.ask("hold", "b", "1h")
    daemon.wait_status("relays.driven.on", True)
    assert daemon.ask("hold", "c", "1h")["stopped"] == ["driven"]


def test_a_new_unit_moves_only_the_numbers_that_are_in_it(plant):
    """Air-saturated fresh water holds 9.09 mg/L at 20 °C."""
    daemon = plant("mean", do=4.545, temperature=20)
    daemon.ask("set", "channels.a.unit", "%sat", "channels.v.disagree", "0.909")
    assert daemon.status("channels.v.value") == approx(4.545, abs=0.02)

    daemon.ask("set", "channels.v.unit", "%sat")
    assert daemon.status("channels.v.value") == approx(50, abs=0.2)
    for path, percent in ("relays.driven.on", 33), ("channels.v.disagree", 10):
        assert daemon.ask("get", path)["settings"][path] == approx(percent, abs=0.1)
