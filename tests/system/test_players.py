"""aquad reads each device that aquasim plays. The two sides were written apart, from the notes."""

import re

import pytest

from harness import run
from rig import with_own_mounts

WATER = {"do": 4.5, "temperature": 14.5, "tss": 3500, "ph": 8.25, "orp": -150}

# probe, model, measure, whether it has a thermometer
SENSORS = [
    ("insite-4000", "M10", "do", True), ("insite-4000", "M15", "tss", False),
    ("insite-dca24", "M10", "do", True), ("insite-dca24", "M15", "tss", False),
    ("insite-dca24", "M51", "ph", True), ("insite-dca24", "M52", "orp", False),
    ("insite-1000", "M10", "do", True),
    ("twinno-t6046", "DO", "do", True),
    ("icon-d700", "pH", "ph", True), ("icon-d700", "ORP", "orp", True),
    ("yosemitech-y504", "v6.2", "do", True), ("yosemitech-y504", "v5.7", "do", True),
    ("yosemitech-y532", "pH", "ph", True), ("yosemitech-y533", "ORP", "orp", True),
    ("dfrobot-sen0680", "DO", "do", True), ("dfrobot-sen0681", "DO", "do", True),
    ("dfrobot-sen0708", "pH", "ph", True), ("dfrobot-sen0709", "ORP", "orp", True),
    ("insitu-rdo", "PRO-X", "do", True), ("insitu-rdo", "Blue", "do", True),
    ("aqualabo-optod", "DO", "do", True), ("aqualabo-mes5", "TSS", "tss", True),
    ("aqualabo-pheht", "pH+ORP", "ph", True), ("aqualabo-pheht", "pH+ORP", "orp", True),
    ("hamilton-visiferm", "%sat", "do", True), ("hamilton-visiferm", "%vol", "do", True),
    ("hamilton-visiferm", "mg/L", "do", True), ("hamilton-visiferm", "ug/L", "do", True),
    ("hamilton-arc-ph", "pH", "ph", True), ("hamilton-arc-ph", "mV", "ph", True),
    ("atlas-ezo", "pH", "ph", False), ("atlas-ezo", "ORP", "orp", False),
    ("atlas-ezo", "DO", "do", False), ("atlas-ezo", "RTD", "temperature", False),
]
# probe: the key of its water, and the value
OTHER_MEASURES = {
    "yosemitech-y511": ("turbidity", 85.5), "yosemitech-y520": ("conductivity", 48.25),
    "yosemitech-y560": ("ammonium", 7.6),
}
WITHOUT_A_BUS = {"analog", "current-loop", "w1"}
CHANNEL = """
    buses = { line = { device = "$line"; }; };
    channels = { it = { bus = "line"; probe = "$probe"; measure = "$measure"; dampening = 0;
                        poll = "200ms"; $more }; };
"""


def start(aquad, sim, probe, model, measure, **keys):
    line = sim.add("it", probe, model=model, address=7, **WATER, **keys)
    more = "address = 7;"
    if probe == "atlas-ezo":
        more = f"manual_temperature = {WATER['temperature']};" if measure in ("do", "ph") else ""
    return aquad(CHANNEL, line=line, probe=probe, measure=measure, more=more)


@pytest.mark.parametrize("probe, model, measure, has_thermometer", SENSORS)
def test_first_reading_is_the_water(aquad, sim, probe, model, measure, has_thermometer):
    daemon = start(aquad, sim, probe, model, measure)
    channel = daemon.wait_status("channels.it", lambda channel: channel["value"] is not None)
    assert channel["value"] == pytest.approx(WATER[measure], rel=0.002)
    if has_thermometer:
        assert channel["temperature"] == pytest.approx(WATER["temperature"])


def test_other_measures_are_the_water(aquad, sim):
    """Side by side, as they take up to 20 s to warm up."""
    channels = ""
    for address, (probe, (key, value)) in enumerate(OTHER_MEASURES.items(), 1):
        line = sim.add(key, probe, address=address, **WATER, **{key: value})
        channels += (f'{key} = {{ bus = "line"; probe = "{probe}"; address = {address}; '
                     'dampening = 0; poll = "200ms"; };')
    daemon = aquad('buses = { line = { device = "$line"; }; }; channels = { $channels };',
                   line=line, channels=channels)
    for key, value in OTHER_MEASURES.values():
        daemon.wait_status(f"channels.{key}.status", "ok", timeout=60)
        channel = daemon.status(f"channels.{key}")
        assert channel["value"] == pytest.approx(value, rel=0.002)
        assert channel["temperature"] == pytest.approx(WATER["temperature"])
    for key in "turbidity", "conductivity":
        sim.set(key, status=1)
        daemon.wait_status(f"channels.{key}.status", "sensor_error")


def test_sensors_without_a_bus_follow_the_water(aquad, sim):
    sysfs = sim.add("sump", "analog", "sys", stage_offset=1500, stage_gain=3, **WATER)
    sim.add("water", "analog", "sys", voltage=1, model="pt1000", **WATER)
    sim.add("level", "current-loop", "sys", voltage=2, max=5, level=1.25)
    sim.add("cell", "analog", "sys", voltage=3, model="DO", **WATER)
    sim.add("air", "w1", "sys", temperature=-3.5)
    config = """channels = {
        sump = { probe = "analog"; measure = "ph"; iio = "ads1015:voltage0"; stage_offset = 1500;
                 stage_gain = 3; temperature_channel = "water"; $fast };
        water = { probe = "analog"; measure = "temperature"; iio = "ads1015:voltage1";
                  thermometer = "pt1000"; divider = 1000; supply_mv = 3300; $fast };
        level = { probe = "current-loop"; measure = "other"; unit_label = "m";
                  iio = "ads1015:voltage2"; shunt = 120; min = 0; max = 5; $fast };
        cell = { probe = "analog"; measure = "do"; iio = "ads1015:voltage3"; air_mv = 1600;
                 temperature_channel = "water"; $fast };
        air = { probe = "w1"; $fast };
    };"""
    daemon = aquad(config, fast='poll = "200ms"; dampening = 0;',
                   wrapper=with_own_mounts(f"mount --bind {sysfs} /sys"))
    readings = {"sump": 8.25, "level": 1.25, "cell": 4.5, "air": -3.5, "water": 14.5}

    def wait_readings():
        for name, value in readings.items():
            daemon.wait_status(f"channels.{name}.status", "ok")
            daemon.wait_status(f"channels.{name}.value", pytest.approx(value, rel=0.002))

    wait_readings()
    for name in readings:
        sim.command("unplug", name)
        daemon.wait_status(f"channels.{name}.ne107", "failure")
    sim.set("sump", ph=4.5)
    readings["sump"] = 4.5
    for name in readings:
        sim.command("plug", name)
    wait_readings()


def test_ezo_with_old_firmware_is_read(aquad, sim):
    daemon = start(aquad, sim, "atlas-ezo", "DO", "do", firmware="old")
    daemon.wait_status("channels.it.value", pytest.approx(WATER["do"], rel=0.002))


def test_yosemitech_conductivity_is_not_taken_for_oxygen(aquad, sim):
    daemon = start(aquad, sim, "yosemitech-y504", "v6.2", "do", serial="YL0914010022")
    daemon.wait_status("channels.it.status", "sensor_error")
    assert "not an oxygen probe" in daemon.status("channels.it.detail")


@pytest.mark.parametrize("probe, model, measure, status", [
    ("insitu-rdo", "PRO-X", "do", 5), ("hamilton-visiferm", "%sat", "do", 8),
    ("hamilton-arc-ph", "pH", "ph", 4),
])
def test_probes_own_warning_keeps_the_reading(aquad, sim, probe, model, measure, status):
    daemon = start(aquad, sim, probe, model, measure, status=status)
    daemon.wait_status("channels.it.status", "ok")
    channel = daemon.status("channels.it")
    assert channel["value"] == pytest.approx(WATER[measure], rel=0.002)
    assert channel["warning"]
    sim.set("it", status=0)
    daemon.wait_status("channels.it.warning", lambda warning: warning is None)


@pytest.mark.parametrize("probe, model, top", [
    ("insite-4000", "M15", 60000), ("insite-dca24", "M15L", 1500), ("aqualabo-mes5", "TSS", 60000),
])
def test_solids_over_the_range_read_as_its_top(aquad, sim, probe, model, top):
    daemon = start(aquad, sim, probe, model, "tss")
    sim.set("it", tss="inf")
    daemon.wait_status("channels.it.value", top)
    assert daemon.status("channels.it.status") == "ok"
    assert daemon.status("channels.it.ne107") == "out_of_specification"


@pytest.mark.parametrize("probe, model, decimals", [
    ("insite-dca24", "M51", 2), ("dfrobot-sen0708", "pH", 2), ("icon-d700", "pH", 3),
    ("atlas-ezo", "pH", 3),
])
def test_ph_has_as_many_decimals_as_the_probe_gives(aquad, sim, probe, model, decimals):
    daemon = start(aquad, sim, probe, model, "ph")
    daemon.wait_status("channels.it.status", "ok")
    assert daemon.status("channels.it.decimals") == decimals


@pytest.mark.parametrize("probe, model, status", [
    ("insite-1000", "M10", "ok"), ("insitu-rdo", "PRO-X", "ok"),
    ("twinno-t6046", "DO", "sensor_error"),
])
def test_zeros_are_a_reading_only_from_a_probe_with_a_status(aquad, sim, probe, model, status):
    daemon = start(aquad, sim, probe, model, "do", lie="zeros")
    daemon.wait_status("channels.it.status", status)


def test_every_probe_that_aquad_knows_is_played_and_tested(aquad, sim):
    known = {probe["name"] for probe in start(aquad, sim, *SENSORS[0][:3]).ask("probes")["probes"]}
    played = re.findall(r"^  (\S+)", run("aquasim", "--help").stdout.split("models:")[1], re.M)
    tested = {probe for probe, *_ in SENSORS} | set(OTHER_MEASURES) | WITHOUT_A_BUS
    assert known - {"vote"} == set(played) == tested


@pytest.mark.parametrize("probe, model, measure, status", [
    ("insitu-rdo", "PRO-X", "do", 7), ("hamilton-visiferm", "%sat", "do", 16),
    ("hamilton-arc-ph", "pH", "ph", 16), ("atlas-ezo", "RTD", "temperature", 1),
])
def test_probes_own_fault_is_not_a_reading(aquad, sim, probe, model, measure, status):
    daemon = start(aquad, sim, probe, model, measure)
    daemon.wait_status("channels.it.status", "ok")
    sim.set("it", status=status)
    daemon.wait_status("channels.it.status", "sensor_error")
    assert daemon.status("channels.it.value") == pytest.approx(WATER[measure], rel=0.002)


@pytest.mark.parametrize("probe, model, measure", [
    ("atlas-ezo", "DO", "do"), ("atlas-ezo", "pH", "ph"), ("yosemitech-y504", "v5.7", "do"),
    ("aqualabo-optod", "DO", "do"),
])
@pytest.mark.parametrize("noticed", [False, True])
def test_power_cut_at_a_probe_gives_no_wrong_number(aquad, sim, probe, model, measure, noticed):
    daemon = start(aquad, sim, probe, model, measure)
    daemon.wait_status("channels.it.status", "ok")
    if noticed:
        sim.command("mute", "it")
        daemon.wait_status("channels.it.status", "not_responding")
    sim.command("reset", "it")
    sim.command("plug", "it")
    goal = int(sim.show("it")["polls"]) + 3

    def is_back(channel):
        assert channel["value"] == pytest.approx(WATER[measure], rel=0.002)
        return channel["status"] == "ok" and int(sim.show("it")["polls"]) >= goal

    daemon.wait_status("channels.it", is_back)
