"""Every example frame of the analyzers' manuals, byte for byte, on each transport and framing."""

import pytest

from harness import rtu
from modbus_plant import every_wire, plant_fixture  # noqa: F401

D700_REQUEST = bytes.fromhex("01 04 00 00 00 08 F1 CC")
D700_REPLY = bytes.fromhex("01 04 10 00 00 41 A0 00 00 41 20 00 00 42 C8 00 00 43 48 81 E8")


@every_wire
def test_dca24(plant, wire):
    daemon = plant.start('a = { map = "dca24"; address = 1; channels = ["mlss", "basin"]; };', wire)
    master = plant.master()
    master.check("01 01 0000 0004", "01 01 01 05")
    master.check("01 04 0003 0003", "01 04 06 0000 033E 00FA")
    master.check("01 11", "01 11 04 02 FF 10 00")
    master.check("01 03 0000 0001", "01 83 01")
    master.check("01 04 0010 0001", "01 84 02")
    master.check("01 06 238C 0000", "01 06 238C 0000")
    assert daemon.status("cleaning.jets.phase") == "jet"


@every_wire
def test_model_1000(plant, wire):
    daemon = plant.start('a = { map = "m1000"; address = 1; };', wire)
    master = plant.master()
    master.check("01 01 0000 0004", "01 01 01 05")
    master.check("01 04 0000 0003", "01 04 06 0000 033E 00FA")
    master.check("01 11", "01 11 02 00 FF")
    master.check("01 06 238C 0000", "01 06 238C 0000")
    assert daemon.status("cleaning.jets.phase") == "jet"


@every_wire
@pytest.mark.parametrize("name", ["m4000", "m4000-maintenance"])
def test_model_4000(plant, wire, name):
    daemon = plant.start(f"""a = {{ map = "{name}"; address = 1; relay_control = true;
                                    relays = ["valve", "compressor"]; }};""", wire)
    master = plant.master()
    major, minor = map(int, daemon.ask("version")["version"].split(".")[:2])
    master.check("01 05 0000 FF00", "01 05 0000 FF00")
    master.check("01 01 0000 0002", "01 01 01 01")
    master.check("01 03 0006 0002", "01 03 04 03E8 0000")
    master.check("01 04 0000 0003", "01 04 06 0000 033E 00FA")
    master.check("01 11", f"01 11 0A {major:02X}{minor:02X} 0A 00 04D2 00 00 0000")

    # On a serial port, a disk that takes over a second would cost the reply.
    daemon.ask("set", "channels.basin.dampening", 32 if wire[0] == "serial" else 4)
    master.check("01 06 000C 0020", "01 06 000C 0020")
    master.check("01 03 000C 0001", "01 03 02 0020")


@every_wire
@pytest.mark.parametrize("name", ["d700", "t6046"])
def test_d700(plant, peer, wire, name):
    """A D700 that gives the manual's reply is the sensor, and aquad must give the same."""
    plant.start(f'a = {{ map = "{name}"; address = 1; }};', wire, plant="""
        buses = { front = { device = "$line"; }; };
        channels = { ion = { bus = "front"; probe = "icon-d700"; measure = "ph"; poll = "50ms"; };};
    """, line=peer({D700_REQUEST: D700_REPLY}).path)
    request, reply = D700_REQUEST[:-2], D700_REPLY[:-2]
    assert (rtu(request), rtu(reply)) == (D700_REQUEST, D700_REPLY)
    master = plant.master()
    master.check(request, reply)
    master.check("01 03 0000 0008", b"\x01\x03" + reply[2:])
    master.check("01 10 0001 0002 04 000A 0102", "01 90 02")
