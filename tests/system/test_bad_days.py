"""Holds, latches and dose counts of the real daemon, through crashes, renames and a sick disk."""

import os
import resource
import shutil
import time
from pathlib import Path

import pytest

from harness import wait_until
from rig import CONTROLS, rig_fixture  # noqa: F401

PUMP = '''
relays = {
  %s = { mode = "low"; channel = "water"; on = 6.5; off = 7; %s };
  alarm = { mode = "alarm"; };
};
'''
NO_WRITES = ["prlimit", "--fsize=0"]
FORMAT_1 = Path(__file__).parents[1] / "unit" / "store" / "format-1"


def dosing(rig, keys="", name="pump", ph=5, **options):
    return rig(model="M51", ph=ph, more=PUMP % (name, keys), **options)


def crash(plant):
    plant.daemon.kill()
    plant.daemon.start()


def await_saves(plant):
    """With nothing to end, a release only waits for the disk."""
    wait_until(lambda: not plant.daemon.ask("release", "water")["warnings"], "the disk")


def stall(plant, name):
    """The next save of this file waits until the function that is returned has been called."""
    draft = plant.daemon.state_dir / f"{name}.new"
    await_saves(plant)
    os.mkfifo(draft)

    def unstall():
        reader = os.open(draft, os.O_RDONLY | os.O_NONBLOCK)
        wait_until(lambda: not draft.is_fifo(), "the save to go on")
        os.close(reader)
    return unstall


def test_crashes_do_not_add_to_a_dose(rig):
    plant = dosing(rig, 'max_on = "2s";')
    counts = []
    while not (pump := plant.daemon.status("relays.pump"))["latched"]:
        counts.append(pump["counted_s"])
        assert len(counts) < 12
        time.sleep(0.1)
        before = plant.daemon.status("relays.pump.counted_s")
        crash(plant)
        plant.wait_sensor()
        assert plant.daemon.status("relays.pump.counted_s") >= before
    assert len(counts) > 1 and pump["latch"] == "max_on"
    crash(plant)
    plant.wait_sensor()
    assert [relay["on"] for relay in plant.daemon.status("relays").values()] == [False, False]


@pytest.mark.parametrize("trouble", ["full", "stalled"])
def test_a_dose_that_the_disk_missed_is_not_given_again(rig, trouble):
    plant = dosing(rig, 'max_on = "2s";', ph=8)
    await_saves(plant)
    draft = plant.daemon.state_dir / "latches.conf.new"
    if trouble == "full":
        resource.prlimit(plant.daemon.pid, resource.RLIMIT_FSIZE, (0, 0))
    else:
        os.mkfifo(draft)
    plant.sim.set("water", ph=5)
    plant.daemon.wait_status("relays.pump.latched", True)
    plant.daemon.kill()
    draft.unlink(missing_ok=True)

    plant.daemon.start()
    assert plant.daemon.status("relays.pump.counted_s") >= 1.5


def test_the_day_outlasts_a_restart(rig):
    plant = dosing(rig, 'max_per_day = "1h";')
    plant.daemon.wait_status("relays.pump.day_s", lambda seconds: seconds > 0.3)
    plant.dip(ph=8)
    dosed = plant.daemon.status("relays.pump.day_s")
    plant.restart()
    assert plant.daemon.status("relays.pump.day_s") == pytest.approx(dosed, abs=0.001)


def test_a_hold_is_on_disk_once_it_is_answered(rig):
    plant = dosing(rig)
    plant.daemon.wait_status("relays.pump.on", True)
    reply = plant.daemon.ask("calibrate", "water", "begin")
    assert (reply["stopped"], reply["running"]) == (["pump"], [])
    assert "pump stops" in reply["message"]
    if reply["warnings"]:  # a busy disk, which the reply owns up to
        wait_until(lambda: not plant.daemon.ask("calibrate", "water", "begin")["warnings"])

    plant.daemon.kill()
    renamed = plant.daemon.config.replace("water =", "tank =").replace("front", "side")
    plant.daemon.write_config(renamed, more=(PUMP % ("pump", "")).replace("water", "tank"))
    plant.daemon.start()
    plant.sim.wait_polls("water", 3)
    assert plant.daemon.status("channels.tank.hold") == "calibration"
    assert plant.daemon.status("relays.pump.switches") == 0
    plant.ctl("release", "tank")
    plant.daemon.wait_status("relays.pump.on", True)


def test_a_hold_names_the_aerator_that_runs_on(rig):
    plant = rig(model="M10", do=1, more=CONTROLS)
    said = plant.ctl("hold", "water", "10min").stdout
    assert "blower runs on" in said and "loop stays at 5.60 mA" in said


def test_release_ends_one_thing_at_a_time(rig):
    plant = dosing(rig, 'max_on = "1s";', name="water")
    plant.daemon.wait_status("relays.water.latched", True)
    plant.dip(ph=8)
    plant.ctl("test", "relay", "water", "off")
    plant.ctl("hold", "water", "1h")
    replies = [plant.daemon.ask("release", "water") for _ in range(4)]
    assert [(reply["ended"], reply["more"]) for reply in replies] == [
        ("hold", True), ("test", True), ("latch", False), (None, False)]


def test_commands_take_effect_while_the_disk_stalls(rig):
    plant = dosing(rig, 'max_on = "1h";')
    unstall = stall(plant, "latches.conf")
    try:
        assert "not yet on disk" in plant.ctl("hold", "water", "1h").stdout
        assert not plant.daemon.status("relays.pump.on")
        assert plant.daemon.ask("release", "water")["warnings"]
        plant.daemon.wait_status("relays.pump.on", True)
    finally:
        unstall()


def test_a_stalled_change_does_not_delay_a_hold(rig, owned):
    plant = dosing(rig)
    unstall = stall(plant, "settings.conf")
    try:
        owned(plant.daemon.connect()).sendall(b'{"command": "set", "args": ["mains_hz", "50"]}\n')
        plant.ctl("hold", "water", "1h")
        wait_until(lambda: "manual_hold" in (plant.daemon.state_dir / "latches.conf").read_text(),
                   "the hold to be stored")
        assert plant.setting("mains_hz") == 60
    finally:
        unstall()


@pytest.mark.parametrize("keys, latched", [("", True), ("dosing = false;", False)])
def test_dosing_starts_latched_on_a_disk_that_takes_nothing(rig, keys, latched):
    plant = dosing(rig, 'max_on = "1h";' + keys, wrapper=NO_WRITES)
    assert plant.daemon.status("relays.pump.latch") == ("state" if latched else None)
    assert plant.daemon.status("relays.alarm.on") != latched
    plant.ctl("release", "pump")
    assert plant.daemon.status("relays.pump.on")


def test_lost_calibration_drops_the_alarm_until_it_is_made_good(rig):
    plant = rig(model="M10", more=CONTROLS)
    plant.ctl("calibrate", "water", "adjust", "--gain", 1.5)
    plant.daemon.stop()
    for path in plant.daemon.state_dir.glob("calibration*"):
        path.unlink()
    for _ in range(2):
        plant.daemon.start()
        plant.wait_sensor()
        assert plant.daemon.status("calibration_lost")
        assert not plant.daemon.status("relays.alarm.on")
        plant.daemon.stop()
    plant.daemon.start()
    plant.wait_sensor()
    plant.ctl("calibrate", "water", "adjust", "--gain", 1.5)
    assert plant.daemon.status("relays.alarm.on")


def test_state_in_format_1_runs_and_is_written_in_format_2(rig):
    plant = dosing(rig, 'max_on = "1h";', name="Feeder", serial=4711)
    plant.daemon.stop()
    shutil.rmtree(plant.daemon.state_dir)
    shutil.copytree(FORMAT_1, plant.daemon.state_dir)
    for _ in range(2):
        plant.daemon.start()
        plant.wait_sensor()
        assert plant.constants()["alkaline_gain"] == 0.925
        assert plant.daemon.status("relays.Feeder.latched")
        assert plant.daemon.status("notices") == []
        plant.daemon.stop()
    assert "format = 2;" in (plant.daemon.state_dir / "calibration.conf").read_text()


def test_swapped_plugs_are_noticed_after_a_power_cut(rig):
    plant = rig(model="M10", more=CONTROLS)
    await_saves(plant)
    plant.daemon.kill()
    plant.sim.set("water", model="M15")
    plant.daemon.start()
    plant.daemon.wait_status("channels.water.status", "sensor_error")
    assert plant.daemon.status("relays.blower.on")
    plant.ctl("set", "channels.water.measure", "tss")
    plant.daemon.wait_status("channels.water.status", "ok")


def test_a_probe_of_zeros_lends_no_temperature(rig):
    plant = rig("dfrobot-sen0708", keys='measure = "temperature";', ph=7, temperature=0)
    assert plant.daemon.status("channels.water.value") == 0
    plant.sim.set("water", ph=0)
    plant.daemon.wait_status("channels.water.status", "sensor_error")
