"""A sensor that goes away looks like a fault everywhere, and comes back by itself."""

import time

import pytest

from harness import mbpoll, stays, wait_until

PLANT = """
    buses = { front = { device = "$line"; $timeout }; };
    channels = { basin = { bus = "front"; probe = "$probe"; measure = "do"; $poll }; };
    relays = {
      blower = { mode = "low"; channel = "basin"; on = 1.5; off = 2.5;
                 on_fault = "on"; on_stop = "off"; };
      alarm = { mode = "alarm"; };
      vent = { mode = "high"; channel = "basin"; on = 7; off = 6; };
      keeper = { mode = "high"; channel = "basin"; on = 7; off = 6; on_fault = "hold"; };
    };
    outputs = {
      low = { channel = "basin"; range = "4-20mA"; min = 0; max = 10; };
      high = { channel = "basin"; range = "4-20mA"; min = 0; max = 10; on_fault = "high"; };
      hold = { channel = "basin"; range = "4-20mA"; min = 0; max = 10; on_fault = "hold"; };
      under = { channel = "basin"; range = "4-20mA"; min = 0; max = 10; on_fault = "ne43-low"; };
      over = { channel = "basin"; range = "4-20mA"; min = 0; max = 10; on_fault = "ne43-high"; };
    };
    modbus_ports = { lan = { listen = "127.0.0.1:$port"; }; };
    modbus_units = { analyzer = { map = "dca24"; address = 1; }; };
"""
DEFAULTS = {"poll": "", "timeout": ""}
QUICK = {"poll": 'poll = "20ms";', "timeout": 'timeout = "250ms";'}

# fault, cure, and whether they name the sensor or its port
OUTAGES = [("unplug", "plug", "sensor"), ("mute", "plug", "sensor"),
           ("garble", "plug", "sensor"), ("remove", "restore", "port")]


@pytest.fixture
def plant(aquad, sim, free_port):
    def start(settings, probe="insite-4000"):
        line, port = sim.add("basin", probe, do=8.3, temperature=25), free_port()
        daemon = aquad(PLANT, line=line, port=port, probe=probe, **settings)
        daemon.wait_status("channels.basin.status", "ok")
        return daemon, port, {"sensor": "basin", "port": line}
    return start


def seen(daemon, port):
    return {"registers": mbpoll(port, "-t", 3, "-r", 0, "-c", 3),
            "coils": mbpoll(port, "-t", 0, "-r", 0, "-c", 4),
            "mA": [round(output["value"], 2) for output in daemon.status("outputs").values()]}


GOOD = {"registers": [0, 830, 250], "coils": [0, 1, 1, 1], "mA": [17.28] * 5}
FAULTED = {"registers": [1, 830, 250], "coils": [1, 0, 0, 1], "mA": [4, 20, 17.28, 3.5, 21.5]}


@pytest.mark.parametrize("fault, cure, target", OUTAGES)
def test_fault_shows_within_5_s_at_the_defaults(plant, sim, modbus, fault, cure, target):
    daemon, port, names = plant(DEFAULTS)
    client = modbus(port)
    assert seen(daemon, port) == GOOD

    sim.command(fault, names[target])
    began = time.monotonic()
    # Timed before each request, so a slow client cannot fail it.
    while (age_s := time.monotonic() - began) and client.input_registers(0) != [1]:
        assert age_s < 5
        time.sleep(0.05)
    assert seen(daemon, port) == FAULTED

    sim.command(cure, names[target])
    daemon.wait_status("channels.basin.status", "ok")
    assert seen(daemon, port) == GOOD


@pytest.mark.parametrize("probe, register, status", [
    ("insite-4000", 1, "not_responding"), ("insite-4000", 2, "sensor_error"),
    ("insite-dca24", 2, "sensor_error"), ("insite-1000", 3, "needs_codes"),
])
def test_status_of_the_board_is_a_fault(plant, sim, probe, register, status):
    daemon, port, _ = plant(QUICK, probe)
    sim.set("basin", status=register, do=0)
    daemon.wait_status("channels.basin.status", status)
    assert seen(daemon, port) == {**FAULTED, "registers": [min(register, 2), 830, 250]}


def test_port_that_appears_after_the_start_is_found(aquad, sim, free_port):
    daemon = aquad(PLANT, line=sim.folder / "line", port=free_port(), probe="insite-4000", **QUICK)
    daemon.wait_status("channels.basin.status", "not_responding")
    assert daemon.status("channels.basin.value") is None
    assert not daemon.status("relays.alarm.on")
    assert daemon.status("outputs.hold.value") == 4

    sim.add("basin", "insite-4000", do=8.3)
    daemon.wait_status("channels.basin.value", pytest.approx(8.3))


def test_sensor_swapped_during_an_outage_is_noticed(plant, sim):
    daemon, _, _ = plant(QUICK, "insite-dca24")
    sim.command("unplug", "basin")
    daemon.wait_status("channels.basin.status", "not_responding")
    sim.command("swap", "basin", serial=4321)
    daemon.wait_status("channels.basin.serial", "4321")

    sim.command("unplug", "basin")
    daemon.wait_status("channels.basin.status", "not_responding")
    sim.command("swap", "basin", model="M51", ph=7)
    daemon.wait_status("channels.basin.status", "sensor_error")
    assert daemon.status("channels.basin.value") != pytest.approx(7)


@pytest.mark.parametrize("fault, cure, target", OUTAGES)
def test_lasting_fault_is_logged_once(plant, sim, fault, cure, target):
    daemon, _, names = plant(QUICK)
    sim.command(fault, names[target])
    daemon.wait_status("channels.basin.status", "not_responding")
    # A port that was lost is then found to be missing, which is news once.
    limit = len(daemon.log_lines("")) + (fault == "remove")
    stays(lambda: len(daemon.log_lines("")) <= limit, 7, "the silence of the log")
    assert len(daemon.log_lines("basin.*not responding")) == 1


def test_flapping_sensor_does_not_flood_the_log(plant, sim):
    daemon, _, _ = plant(QUICK)

    def flap(times):
        for _ in range(times):
            for register, status in (2, "sensor_error"), (0, "ok"):
                sim.set("basin", status=register)
                wait_until(lambda: daemon.status("channels.basin.status") == status, status,
                           interval=0.01)
        return len(daemon.log_lines("basin"))

    at_first = flap(20)
    assert flap(40) - at_first < 10
