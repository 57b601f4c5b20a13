"""What the tests of the Modbus server share: a plant with a port of every kind."""

import struct

import pytest

from harness import ascii_frame, mbap, rtu, wait_until

FRAMINGS = ("rtu", "ascii", "mbap")
WIRES = [(transport, framing) for transport in ("serial", "tcp") for framing in FRAMINGS]
every_wire = pytest.mark.parametrize("wire", WIRES, ids="-".join)

# The manuals' examples: an M10 at 8.3 ppm and 25.0 °C, with relays 1 and 3 on.
PLANT = """
    buses = { front = { device = "$line"; }; };
    channels = {
      basin = { bus = "front"; probe = "insite-4000"; poll = "50ms"; dampening = 0; };
      mlss = { bus = "front"; probe = "insite-4000"; input = 2; measure = "tss"; poll = "50ms";
               dampening = 0; };
    };
    relays = {
      high = { mode = "high"; channel = "basin"; on = 5; off = 4; };
      low = { mode = "low"; channel = "basin"; on = 1.5; off = 2.5; };
      alarm = { mode = "alarm"; };
      valve = { mode = "clean"; };
      compressor = { mode = "clean"; };
      pump = { mode = "remote"; };
    };
    cleaning = { jets = { channels = ["basin"]; steps = ( ["valve", "compressor"] ); }; };
    outputs = {
      one = { channel = "basin"; range = "0-1V"; min = 0; max = 10; };
      two = { channel = "mlss"; range = "4-20mA"; min = 0; max = 8000; };
      dose = { source = "remote"; };
    };
"""


def framed(framing, message, transaction=1):
    if framing == "mbap":
        return mbap(message, transaction)
    return rtu(message) if framing == "rtu" else ascii_frame(message)


def floats(words):
    """High word first."""
    return list(struct.unpack(f">{len(words) // 2}f", struct.pack(f">{len(words)}H", *words)))


def float_words(*values):
    return list(struct.unpack(f">{2 * len(values)}H", struct.pack(f">{len(values)}f", *values)))


class Master:
    """Raw bytes to and from one port."""

    def __init__(self, stream, wire):
        self.stream = stream
        self.transport, self.framing = wire

    def frame(self, message, transaction=1):
        return framed(self.framing, message, transaction)

    def hears(self, frames):
        assert self.stream.read(len(frames)).hex(" ") == frames.hex(" ")

    def check(self, request, reply):
        """The reply is the next thing heard, so this shows too that nothing came before it."""
        self.stream.write(self.frame(request, 0x1234))
        self.hears(self.frame(reply, 0x1234))


class Plant:
    """`start` makes one port called "port", of any transport and framing."""

    def __init__(self, aquad, sim, terminal, free_port, raw_tcp):
        self.aquad, self.sim, self.terminal = aquad, sim, terminal
        self.free_port, self.raw_tcp = free_port, raw_tcp

    def start(self, units, wire=("tcp", "mbap"), keys="", plant=PLANT, ports="", **values):
        if plant is PLANT:
            values["line"] = self.sim.add("basin", "insite-4000", do=8.3, temperature=25,
                                          serial=1234)
            self.sim.add("mlss", "insite-4000", input=2, model="M15", tss=3200)
        self.wire = wire
        if wire[0] == "serial":
            self.line = self.terminal()
            place = f'device = "{self.line.path}";'
        else:
            self.port = self.free_port()
            place = f'listen = "127.0.0.1:{self.port}";'
        self.daemon = self.aquad(plant + f"""
            modbus_ports = {{ {ports} port = {{ {place} framing = "{wire[1]}"; {keys} }}; }};
            modbus_units = {{ {units} }};
        """, **values)
        wait_until(lambda: all(channel["status"] == "ok"
                               for channel in self.daemon.status("channels").values()), "readings")
        return self.daemon

    def master(self):
        return Master(self.line if self.wire[0] == "serial" else self.raw_tcp(self.port), self.wire)

    def counters(self):
        return self.daemon.ask("modbus")["ports"]["port"]

    def setting(self, path):
        return self.daemon.ask("get", path)["settings"][path]


@pytest.fixture(name="plant")
def plant_fixture(aquad, sim, terminal, free_port, raw_tcp):
    return Plant(aquad, sim, terminal, free_port, raw_tcp)
