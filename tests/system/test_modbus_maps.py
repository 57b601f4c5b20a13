"""Each map, read and written by mbpoll and pymodbus."""

import csv
import math
import os
import select
import subprocess
import termios
import threading

import pytest
from pytest import approx

from harness import BUILD, TOP, ModbusError, mbpoll, wait_until
from modbus_plant import Master, float_words, floats, plant_fixture  # noqa: F401

MAPS = ["dca24", "m1000", "m4000", "m4000-maintenance", "t6046", "d700", "native"]
EVERY_MAP = "".join(f'u{address} = {{ map = "{name}"; address = {address}; }};'
                    for address, name in enumerate(MAPS, 1))
M4000 = """a = { map = "m4000"; address = 1; relays = ["valve", "compressor"];
                 allow_calibration = true; };"""
NATIVE = 'a = { map = "native"; address = 1; };'

# The input registers of each map, from address 0. 8.3 is 0x4104CCCD, and 25 is 0x41C80000.
M4000_INPUTS = [0, 830, 250, 0, 3200] + [0] * 48
FOUR_FLOATS = [0, 0x41C8, 0xCCCD, 0x4104, 0, 0, 0, 0]
INPUTS = {
    "dca24": (0, [0, 830, 250, 0, 3200, 0, 0, 0, 0, 0, 1234, 0, 0, 0, 0, 0]),
    "m1000": (0, [0, 830, 250, 0, 0, 0, 0, 1234]),
    "m4000": (0, M4000_INPUTS),
    "m4000-maintenance": (0, M4000_INPUTS),
    "t6046": (0, FOUR_FLOATS),
    "d700": (0, FOUR_FLOATS),
    "native": (100, [0x4104, 0xCCCD, 0x4548, 0] + [0x7FC0, 0] * 30),
}


class NullModem:
    """Joins two pseudo-terminals, so that a client can open the far end as its own port."""

    def __init__(self, near, far):
        self.path = far.path
        self.ends = {near: far, far: near}
        self.open = True
        self.thread = threading.Thread(target=self.carry)
        self.thread.start()

    def carry(self):
        while self.open:
            for end in select.select(list(self.ends), [], [], 0.05)[0]:
                self.ends[end].write(os.read(end.fileno(), 4096))

    def close(self):
        self.open = False
        self.thread.join()


@pytest.fixture
def target(plant, terminal, owned):
    return lambda: (plant.port if plant.wire[0] == "tcp"
                    else owned(NullModem(plant.line, terminal())).path)


def refusal(call, *args):
    with pytest.raises(ModbusError) as error:
        call(*args)
    return error.value.code


@pytest.mark.parametrize("wire", [("tcp", "mbap"), ("serial", "rtu")], ids="-".join)
def test_mbpoll_reads_every_map(plant, target, wire):
    plant.start(EVERY_MAP, wire)
    where = target()
    for unit, name in enumerate(MAPS, 1):
        first, words = INPUTS[name]
        assert mbpoll(where, "-t", "3:hex", "-r", first, "-c", len(words), unit=unit) == words, name
    assert mbpoll(where, "-t", 0, "-r", 0, "-c", 4) == [1, 0, 1, 0]
    assert mbpoll(where, "-t", "3:float", "-r", 0, "-c", 2, unit=6) == [25, 8.3]
    assert mbpoll(where, "-t", "4:float", "-B", "-r", 2, unit=7) == [1234.5]


@pytest.mark.parametrize("wire", [("tcp", "mbap"), ("tcp", "rtu"), ("tcp", "ascii"),
                                  ("serial", "rtu"), ("serial", "ascii")], ids="-".join)
def test_pymodbus_reads_every_map(plant, target, modbus, wire):
    plant.start(EVERY_MAP, wire)
    client = modbus(target(), framing=wire[1])
    for unit, name in enumerate(MAPS, 1):
        first, words = INPUTS[name]
        assert client.input_registers(first, len(words), unit=unit) == words, name
    assert client.coils(0, 4) == [True, False, True, False]
    assert client.discrete_inputs(0, 3, unit=7) == [True, True, False]


def test_the_map_pages_are_current(folder):
    subprocess.run([BUILD / "src/server/describe-maps", folder], check=True)
    fresh = {path.name: path.read_text() for path in folder.iterdir()}
    assert {path.name: path.read_text() for path in (TOP / "docs/maps").iterdir()} == fresh, \
        "run: ninja -C build map-docs"


def test_every_readable_point_of_the_csv_files_can_be_read(plant, modbus):
    plant.start(EVERY_MAP)
    client = modbus(plant.port)
    readers = {"coil": client.coils, "discrete_input": client.discrete_inputs,
               "input": client.input_registers, "holding": client.holding_registers}
    for unit, name in enumerate(MAPS, 1):
        with open(TOP / f"docs/maps/{name}.csv", encoding="utf-8") as file:
            points = list(csv.DictReader(file))
        assert len({point["name"] for point in points}) == len(points) > 0
        for point in (point for point in points if "R" in point["access"]):
            count = int(point["count"])
            assert len(readers[point["table"]](int(point["address"]), count, unit=unit)) == count


def test_m4000_settings_are_on_disk_before_the_reply(plant, modbus):
    daemon = plant.start(M4000)
    block = [45, 120, 2, 2000, 100, 2, 5000, 500, 3, 8, 16]
    client = modbus(plant.port)
    client.write_registers(3, block)
    client.write_register(0x0F, 0)
    client.write_register(0x1C, 0x10000 - 5)
    daemon.kill()
    daemon.start()

    expected = {
        "cleaning.jets.jet": "45s", "cleaning.jets.every": "2h", "cleaning.jets.recovery": "2min",
        "outputs.one.max": 20, "outputs.one.min": 1, "outputs.one.on_fault": "hold",
        "outputs.one.trim_high": -0.005, "outputs.two.max": 5000, "outputs.two.min": 500,
        "outputs.two.fallback_channel": "basin", "channels.basin.dampening": "8s",
        "channels.mlss.dampening": "16s", "mains_hz": 50,
    }
    assert {path: plant.setting(path) for path in expected} == expected
    daemon.wait_status("channels.basin.status", "ok")
    client = modbus(plant.port)
    assert client.holding_registers(3, 13) == block + [0, 0]
    assert client.holding_registers(0x1C) == [0x10000 - 5]


def test_m4000_block_write_is_all_or_nothing(plant, modbus):
    daemon = plant.start(M4000)
    client = modbus(plant.port)
    assert refusal(client.write_registers, 3, [45, 241]) == 3
    assert refusal(client.write_registers, 3, [45, 5, 5]) == 3
    assert refusal(client.write_registers, 0x0C, [8, 8, 0]) == 2
    assert daemon.ask("get")["changed"] == []
    daemon.wait_log("interval takes 0 to 240, not 241")


def test_m4000_takes_every_recovery_that_its_manual_allows(plant, modbus):
    daemon = plant.start(M4000)
    client = modbus(plant.port)
    for block in [30, 5, 4], [90, 5, 4], [90, 240, 239]:
        client.write_registers(3, block)
        assert client.holding_registers(3, 3) == block
    client.write_register(5, 4)
    client.write_register(4, 5)
    assert refusal(client.write_register, 5, 5) == 3
    daemon.restart()
    assert plant.setting("cleaning.jets.recovery") == "4min"


def test_d700_has_ph_to_a_thousandth_and_the_calibrated_electrodes_voltage(
        aquad, sim, free_port, modbus):
    port = free_port()
    daemon = aquad("""
        buses = { line = { device = "$line"; }; };
        channels = { tank = { bus = "line"; probe = "hamilton-arc-ph"; dampening = 0; }; };
        modbus_ports = { lan = { listen = "127.0.0.1:$port"; }; };
        modbus_units = { d700 = { map = "d700"; address = 1; };
                         own = { map = "native"; address = 2; }; };
    """, line=sim.add("tank", "hamilton-arc-ph", ph=4.001, temperature=25), port=port)
    daemon.wait_status("channels.tank.status", "ok")
    client = modbus(port)

    def served():
        return floats(client.input_registers(0, 8)[::-1])[::-1]

    electrode_mv = approx(2.999 * 59.16, abs=0.02)
    assert served() == [25, approx(4.001, abs=1e-5), 0, electrode_mv]
    assert floats(client.input_registers(1002, 2, unit=2)) == [approx(4.001, abs=1e-5)]
    daemon.ask("calibrate", "tank", "adjust", gain=0.95)
    daemon.wait_status("channels.tank.value", approx(7 - 2.999 / 0.95, abs=1e-3))
    assert served()[3] == electrode_mv


def test_m4000_fail_mode_3_sends_the_other_channels_temperature(plant, modbus):
    daemon = plant.start(M4000)
    client = modbus(plant.port)
    client.write_register(0x0B, 3)
    plant.sim.command("unplug", "mlss")
    daemon.wait_status("outputs.two.value", approx(12))
    client.write_register(0x0B, 1)
    daemon.wait_status("outputs.two.value", approx(20))


def test_m4000_takes_relays_and_outputs_only_under_modbus_control(plant, modbus):
    daemon = plant.start(M4000)
    client = modbus(plant.port)
    assert refusal(client.write_coil, 1, True) == 4
    assert refusal(client.write_register, 0, 250) == 4

    client.write_registers(0x10, [1, 1])
    client.write_coil(1, True)
    client.write_registers(0, [250, 500])
    assert daemon.status("relays.compressor.on") and not daemon.status("relays.valve.on")
    assert [daemon.status(f"outputs.{name}.value") for name in ("one", "two")] == [0.25, 12]

    client.write_registers(0x10, [0, 0])
    assert client.coils(0, 2) == [False, False]
    assert client.holding_registers(0, 2) == [830, 400]


def test_m4000_calibrates(plant, modbus):
    plant.start(M4000)
    client = modbus(plant.port)
    client.write_register(0x18, 800)
    client.write_register(0x2E, 0)
    assert client.input_registers(1) == [830], "the reply does not wait for the averaging"
    wait_until(lambda: client.input_registers(1) == [800], "the reference")
    client.write_register(0x1B, 0)
    wait_until(lambda: client.input_registers(1) == [830], "the factory's calibration")
    assert plant.daemon.status("channels.mlss.calibration.procedure") == "snapshot"


def test_m4000_spans_to_a_lab_value(plant, modbus):
    daemon = plant.start(M4000)
    client = modbus(plant.port)
    assert refusal(client.write_register, 0x2D, 4000) == 4, "there is no snapshot yet"
    daemon.ask("calibrate", "mlss", "snapshot", seconds=1)
    client.write_register(0x2D, 4000)
    wait_until(lambda: client.input_registers(4) == [4000], "the span")
    client.write_register(0x2F, 0)
    wait_until(lambda: client.input_registers(4) == [3200], "the default span")


def test_maintenance_port_sets_up_the_auxiliary_port(plant, terminal, modbus):
    line = terminal()
    plant.start("""
        main = { map = "m4000-maintenance"; address = 1; ports = ["port"]; auxiliary = "aux"; };
        aux = { map = "m4000"; address = 1; ports = ["j3"]; };
    """, ports=f'j3 = {{ device = "{line.path}"; }};')
    client = modbus(plant.port)
    assert client.holding_registers(0x3B, 2) == [1, 1]
    client.write_register(0x3B, 9)
    Master(line, ("serial", "rtu")).check("09 04 0001 0001", "09 04 02 033E")
    client.write_register(0x3C, 9)
    Master(line, ("serial", "ascii")).check("09 03 003B 0001", "09 83 02")
    assert termios.tcgetattr(line.fileno())[5] == termios.B4800
    assert client.holding_registers(0x3B, 2) == [9, 9]

    # Each of the manual's formats has 8 data bits.
    plant.daemon.ask("set", "modbus_ports.j3.data_bits", 7)
    assert client.holding_registers(0x3C) == [65535]
    client.write_register(0x3C, 1)
    assert client.holding_registers(0x3C) == [1]


def test_native_tells_all_about_a_channel(plant, modbus):
    daemon = plant.start(NATIVE)
    client = modbus(plant.port)
    daemon.ask("hold", "basin", "1min")
    words = client.input_registers(1000, 22)
    assert words[:2] == [0, 3]
    assert floats(words[2:12]) == approx([8.3, 25, 100.4, 8.3, 8.3], abs=0.1)
    assert 0 <= floats(words[12:14])[0] < 10
    assert words[14:] == [2, 1, 0, 0, 0x3132, 0x3334, 0, 0]
    assert client.input_registers(6, 4) == [2, 6, 3, 1]
    assert client.input_registers(1000 + 31 * 50) == [2]

    plant.sim.command("unplug", "basin")
    wait_until(lambda: client.input_registers(1000, 2) == [3, 4], "the fault")
    value, *_, last_good = floats(client.input_registers(1002, 10))
    assert math.isnan(value) and last_good == approx(8.3)

    for counter in 1, 5001:
        before = client.input_registers(counter)
        wait_until(lambda: client.input_registers(counter) != before, f"{counter} to count")


def test_native_writes(plant, modbus):
    daemon = plant.start(NATIVE)
    client = modbus(plant.port)
    client.write_registers(3012, float_words(1.8, 2.9))
    assert [plant.setting(f"relays.low.{key}") for key in ("on", "off")] == [1.8, 2.9]
    assert refusal(client.write_registers, 3012, float_words(3.5)) == 3, "on lies above off"

    client.call("write_coils", 5, [True])
    client.write_register(4026, 2500)
    assert daemon.status("relays.pump.on") and daemon.status("outputs.dose.value") == 8
    assert refusal(client.write_coil, 1, True) == 4

    client.write_register(20, 0)
    assert client.input_registers(21) == [0]
    client.write_register(20, 1)
    assert client.input_registers(21) == [1]


def test_native_identifies_itself(plant):
    version = plant.start(NATIVE).ask("version")["version"].encode()
    objects = b"\0\5aquad" + b"\1\5aquad" + b"\2" + bytes([len(version)]) + version
    master = plant.master()
    master.check("01 2B 0E 01 00", bytes.fromhex("01 2B 0E 01 81 00 00 03") + objects)
    master.check("01 2B 0E 04 01", bytes.fromhex("01 2B 0E 04 81 00 00 01") + b"\1\5aquad")
