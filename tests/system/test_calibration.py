"""Every calibration procedure and refusal, as an operator meets them in aquactl."""

import json
import threading

import pytest
from pytest import approx

from harness import stays
from rig import CONTROLS, rig_fixture  # noqa: F401


def electrode(ph, celsius, slope=0.94, offset_mv=12, alkaline_slope=None):
    """What a probe with this electrode reports, when it takes the electrode for ideal."""
    nernst_mv = 0.198416 * (celsius + 273.15)
    mv = offset_mv - (alkaline_slope if alkaline_slope and ph > 7 else slope) * nernst_mv * (ph - 7)
    return {"ph": 7 - mv / nernst_mv, "temperature": celsius}


@pytest.fixture
def oxygen(rig):
    return rig(model="M10", do=2, temperature=20, more=CONTROLS)


@pytest.fixture
def solids(rig):
    return rig(model="M15", tss=40, serial=1111)


@pytest.fixture
def acidity(rig):
    return rig("hamilton-arc-ph", ph=7, temperature=25)


@pytest.fixture
def redox(rig):
    return rig(model="M52", orp=220)


def test_a_reference_shifts_and_a_slope_pivots_on_it(oxygen):
    oxygen.calibrate("reference", 2.3)
    oxygen.dip(do=5)
    oxygen.reads(5.3)

    oxygen.dip(do=7)
    oxygen.calibrate("slope", 8.3)
    oxygen.reads(8.3)
    oxygen.dip(do=2)
    oxygen.reads(2.3)

    assert "1 mg/L" in oxygen.calibration_refusal("slope", 3.2)


def test_air_reads_the_published_solubility(oxygen):
    oxygen.dip(do=8.5)
    oxygen.calibrate("air")
    oxygen.reads(9.092, within=0.003)
    assert oxygen.daemon.status("channels.water.saturation") == approx(100, abs=0.01)


def test_the_value_given_is_the_reading_after_all_compensation(rig):
    sea = rig(model="M10", do=8, temperature=20, keys='salinity = 35; unit = "%sat";')
    sea.calibrate("reference", 95)
    sea.reads(95)


def test_oxygen_limits(oxygen):
    assert "offset" in oxygen.calibration_refusal("reference", 4.1)
    assert "gain" in oxygen.calibration_refusal("air")
    assert "gain" in oxygen.calibration_refusal("field", 0.9)


def test_relays_never_act_on_the_bucket(oxygen):
    oxygen.dip(do=1)
    oxygen.daemon.wait_status("relays.blower.on", True)
    assert "release" in oxygen.ctl("calibrate", "water", "begin").stdout

    oxygen.dip(do=8.5)
    assert "release" in oxygen.calibrate("air")
    stays(lambda: oxygen.daemon.status("relays.blower.on"), 0.3)
    water = oxygen.daemon.status("channels.water")
    assert (water["value"], water["hold"], water["ne107"]) == (1, "calibration", "function_check")
    assert 29 * 60 < water["hold_left_s"] <= 30 * 60

    oxygen.ctl("release", "water")
    oxygen.daemon.wait_status("relays.blower.on", False)


def test_a_step_in_the_basin_leaves_no_hold(oxygen):
    oxygen.calibrate("field", 2.2)
    oxygen.daemon.wait_status("channels.water.held", False)
    oxygen.dip(do=4)
    oxygen.reads(4.4)


def test_adjust_default_and_history(oxygen):
    oxygen.ctl("calibrate", "water", "adjust", "--offset", -0.2, "--gain", 1.5)
    oxygen.reads(2.8)
    assert "gain" in oxygen.refusal("calibrate", "water", "adjust", "--gain", 2.1)
    oxygen.ctl("calibrate", "water", "default")
    oxygen.reads(2)

    oxygen.restart()
    adjust, default = oxygen.daemon.ctl_json("calibrate", "water", "history")["history"]
    assert (adjust["procedure"], default["procedure"]) == ("adjust", "default")
    assert [step[side]["gain"] for step in (adjust, default) for side in ("before", "after")] == [
        1, 1.5, 1.5, 1]
    assert "1 -> 1.5" in oxygen.ctl("calibrate", "water", "history").stdout


def test_mistakes_say_what_to_do(oxygen):
    for words, advice in [
        (["water", "refrence", 2], "reference"),
        (["watr", "air"], "water"),
        (["water", "zero"], "air"),
        (["water", "reference"], "value"),
        (["water", "reference", "2,3"], "2,3"),
        (["water", "reference", "nan"], "nan"),
        (["water", "air", 100], "value"),
        (["water", "adjust"], "--gain"),
        (["water", "air", "--seconds", 0], "5min"),
        (["water", "air", "--seconds", 301], "5min"),
    ]:
        assert advice in oxygen.refusal("calibrate", *words), words
    assert oxygen.daemon.ask("calibrate", "water", "history")["history"] == []
    assert not oxygen.daemon.status("channels.water.held")


def test_a_faulted_sensor_is_refused(oxygen):
    oxygen.sim.command("unplug", "water")
    oxygen.daemon.wait_status("channels.water.status", "not_responding")
    assert "not responding" in oxygen.calibration_refusal("reference", 2)


def refusal_of_disturbed_step(rig, seconds, disturb):
    def disturb_once_begun():
        rig.daemon.wait_status("channels.water.calibration.progress", bool)
        rig.sim.wait_polls("water", 8)
        disturb()

    thread = threading.Thread(target=disturb_once_begun)
    thread.start()
    refusal = rig.refusal("calibrate", "water", "reference", 2.5, "--seconds", seconds)
    thread.join()
    assert rig.constants()["offset"] == 0
    return refusal


def test_an_unsteady_signal_is_refused_with_its_drift(oxygen):
    assert "drift" in refusal_of_disturbed_step(oxygen, 3, lambda: oxygen.dip(do=4))


def test_a_fault_during_a_step_ends_it(oxygen):
    refusal = refusal_of_disturbed_step(oxygen, 300, lambda: oxygen.sim.command("unplug", "water"))
    assert "not responding" in refusal


def test_cancel_ends_a_step(oxygen):
    refusal = refusal_of_disturbed_step(
        oxygen, 300, lambda: oxygen.ctl("calibrate", "water", "cancel"))
    assert "cancel" in refusal


def test_release_ends_a_step_in_the_basin(oxygen):
    assert "released" in refusal_of_disturbed_step(
        oxygen, 300, lambda: oxygen.ctl("release", "water"))


def test_a_reminder_comes_due_and_stops_nothing(oxygen):
    oxygen.ctl("calibrate", "water", "adjust", "--gain", 1.1)
    oxygen.ctl("set", "channels.water.calibration_due", "30d")
    assert not oxygen.daemon.status("channels.water.calibration_due")

    oxygen.ctl("set", "channels.water.calibration_due", "1s")
    oxygen.daemon.wait_status("channels.water.calibration_due", True)
    assert "calibration due" in oxygen.ctl("status").stdout
    assert oxygen.daemon.status("relays.alarm.on")


def test_zero_snapshot_restart_span_and_a_swapped_sensor(solids):
    solids.calibrate("zero")
    solids.reads(0)
    solids.dip(tss=3040)
    solids.calibrate("snapshot")
    solids.reads(3000)

    solids.dip(tss=1040)
    solids.restart()
    solids.ctl("calibrate", "water", "span", 3600)
    solids.reads(1200)
    solids.dip(tss=3040)
    solids.reads(3600)

    # A sensor's identity is read again after every outage.
    for serial, reading in (2222, 3040), (1111, 3600):
        solids.sim.command("unplug", "water")
        solids.daemon.wait_status("channels.water.status", "not_responding")
        solids.sim.set("water", serial=serial)
        solids.sim.command("plug", "water")
        solids.daemon.wait_status("channels.water.serial", str(serial))
        solids.reads(reading)

    solids.ctl("calibrate", "water", "default-span")
    solids.reads(3000)


def test_solids_limits(solids):
    assert "snapshot" in solids.calibration_refusal("span", 3000)
    solids.dip(tss=1000)
    solids.calibrate("snapshot")
    assert "gain" in solids.calibration_refusal("span", 49)
    assert "gain" in solids.calibration_refusal("span", 20100)


def test_zero_cures_needs_zero_and_bad_zero(rig):
    solids = rig(model="M15", tss=100, keys="require_zero = true;")
    assert solids.daemon.status("channels.water.status") == "needs_zero"
    assert "zero" in solids.calibration_refusal("snapshot")
    solids.calibrate("zero")
    solids.dip(tss=85)
    solids.reads(0)

    solids.dip(tss=70)
    solids.daemon.wait_status("channels.water.status", "bad_zero")
    solids.calibrate("zero")
    solids.dip(tss=570)
    solids.reads(500)


def test_a_model_4000_takes_the_zero_itself(rig):
    solids = rig("insite-4000", model="M15", tss=40)
    solids.ctl("calibrate", "water", "adjust", "--offset", -10)
    solids.calibrate("zero")
    solids.dip(tss=1040)
    solids.reads(1000)
    assert solids.constants()["offset"] == 0
    assert solids.daemon.ask("sensor", "water")["raw"] == 1000


def test_a_dca24_can_be_zeroed_only_at_its_keypad(solids):
    solids.sim.command("swap", "water")
    solids.daemon.wait_status("channels.water.status", "needs_zero")
    assert "keypad" in solids.calibration_refusal("zero")


def take_points(acidity, buffers, celsius, **faults):
    for ph in buffers:
        acidity.dip(**electrode(ph, celsius, **faults))
        acidity.calibrate("point", "auto")


# The buffers' values at 10 °C are from the D700 manual's table.
@pytest.mark.parametrize("buffers", [(7.06, 10.18), (6.92, 4.00)], ids=["usa", "nist"])
def test_an_electrode_calibrated_cold_reads_true_warm(acidity, buffers):
    if 6.92 in buffers:
        acidity.ctl("set", "channels.water.buffers", "nist")
    take_points(acidity, buffers, 10)
    after = acidity.daemon.ctl_json("calibrate", "water", "finish")["after"]
    assert (after["gain"], after["offset"]) == (approx(0.94, abs=0.002), approx(12, abs=0.2))
    for ph in 3, 7, 11:
        acidity.dip(**electrode(ph, 35))
        acidity.reads(ph, within=0.01)


def test_three_points_give_two_slopes(acidity):
    for ph in 7, 4, 10:
        acidity.dip(**electrode(ph, 25, slope=0.99, alkaline_slope=0.92))
        acidity.calibrate("point", ph)
    acidity.ctl("calibrate", "water", "finish")
    for ph in 5, 9:
        acidity.dip(**electrode(ph, 25, slope=0.99, alkaline_slope=0.92))
        acidity.reads(ph, within=0.01)


def test_two_points_in_one_buffer_are_refused(acidity):
    take_points(acidity, [7.06], 10)
    assert "buffer" in acidity.calibration_refusal("point", "auto")
    assert "point" in acidity.calibration_refusal("finish")
    assert acidity.daemon.status("channels.water.calibration.points") == 1
    acidity.ctl("calibrate", "water", "cancel")
    assert acidity.daemon.status("channels.water.calibration.points") == 0


def test_water_that_is_no_buffer_is_refused(acidity):
    acidity.dip(ph=1.5)
    assert "buffer" in acidity.calibration_refusal("point", "auto")


def test_a_worn_electrode_is_refused_unless_min_slope_allows(acidity):
    take_points(acidity, [7.00, 4.00], 25, slope=0.88, offset_mv=0)
    assert "88" in acidity.calibration_refusal("finish")
    acidity.ctl("set", "channels.water.min_slope", 85)
    acidity.ctl("calibrate", "water", "cancel")
    take_points(acidity, [4.00, 7.00], 25, slope=0.88, offset_mv=0)
    acidity.ctl("calibrate", "water", "finish")
    assert acidity.constants()["gain"] == approx(0.88, abs=0.005)


def test_one_point_shifts_within_60_mv(acidity):
    assert "60" in acidity.calibration_refusal("one-point", 8.1)
    acidity.calibrate("one-point", 7.2)
    acidity.dip(ph=4)
    acidity.reads(4.2)


def test_orp_offset_is_235_mv_unless_given(redox):
    redox.calibrate("offset")
    redox.reads(235)
    assert "200" in redox.calibration_refusal("offset", 421)

    redox.ctl("set", "channels.water.convention", "european")
    redox.reads(-235)
    redox.calibrate("offset", -200)
    redox.reads(-200)
    assert "gain" in redox.refusal("calibrate", "water", "adjust", "--gain", 0.4)


def test_a_refusal_in_json_is_the_whole_reply(oxygen):
    done = oxygen.ctl("calibrate", "water", "span", 1, "--json", check=False)
    reply = json.loads(done.stdout)
    assert (done.returncode, reply["ok"], reply["code"]) == (1, False, "refused")
    assert reply["error"] in done.stderr


def test_a_lifted_probe_holds_all_of_its_channels(aquad, sim):
    line = sim.add("probe", "aqualabo-pheht", address=20)
    daemon = aquad("""
        buses = { front = { device = "$line"; }; };
        channels = {
          acid = { bus = "front"; probe = "aqualabo-pheht"; measure = "ph"; };
          redox = { bus = "front"; probe = "aqualabo-pheht"; measure = "orp"; address = 20; };
          other = { bus = "front"; probe = "aqualabo-pheht"; measure = "orp"; address = 21; };
        };""", line=line)

    def holds():
        return [channel["hold"] for channel in daemon.status("channels").values()]

    daemon.ctl("calibrate", "acid", "begin")
    assert holds() == ["calibration", "calibration", "none"]
    daemon.ctl("release", "acid")
    assert holds() == ["none"] * 3


def test_nobody_is_told_to_lift_a_probe_that_is_being_cleaned(rig):
    plant = rig(model="M10", more="""
        relays = { air = { mode = "clean"; }; };
        cleaning = { jets = { channels = ["water"]; steps = ( ["air"] ); jet = 90; }; };""")
    plant.ctl("clean")
    assert "being cleaned" in plant.refusal("calibrate", "water", "begin")
    assert "until its cleaning cycle is over" in plant.ctl("release", "water").stdout
    assert plant.daemon.status("channels.water.hold") == "cleaning"


def test_a_write_that_a_plc_repeats_is_stored_once(rig, free_port, modbus):
    port = free_port()
    plant = rig(model="M10", more=f"""
        modbus_ports = {{ lan = {{ listen = "127.0.0.1:{port}"; }}; }};
        modbus_units = {{ u = {{ map = "m4000"; address = 1; allow_calibration = true; }}; }};""")
    client = modbus(port)
    plant.ctl("calibrate", "water", "adjust", "--gain", 1.5)
    for _ in range(3):
        client.write_register(0x1B, 1)
        plant.daemon.wait_status("channels.water.calibration.procedure", None)
    history = plant.daemon.ask("calibrate", "water", "history")["history"]
    assert [entry["procedure"] for entry in history] == ["adjust", "default"]
    assert len(plant.daemon.log_lines("water: default")) == 1
