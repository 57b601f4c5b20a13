"""The real aquasim, driven through its standard input. The commands are in man/aquasim.1.scd."""

import select
import subprocess

from .process import Process, program
from .waiting import DEADLINE_S, wait_until


def pairs_of(reply):
    return dict(pair.split("=", 1) for pair in reply.split())


class Aquasim(Process):
    """
    line = sim.add("basin", "insite-4000", port="front", model="M10", do=8.3, temperature=25)
    sim.add("mlss", "insite-4000", port="front", input=2, model="M15", tss=3200)
    sim.set("basin", do=1.2)
    sim.command("unplug", "basin")
    sim.command("remove", line)

    sim.add("board", "waveshare-relay", port="front", address=2, input1="on")
    sim.wait_relay("board", 1, True)
    assert sim.count("board", "switches1") == 1

    sim.add("currents", "waveshare-ao8", port="front", address=3)
    sim.aerate("basin", "currents")
    sim.set("basin", load=1.3)
    assert sim.number("basin", "do") < 2
    """

    def __init__(self, folder, *args):
        folder.mkdir(parents=True, exist_ok=True)
        super().__init__("aquasim", folder / "aquasim.log")
        self.folder = folder
        self.launch([program("aquasim"), *args], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def request(self, *words, **keys):
        """Sends a command, and returns its line of reply."""
        pairs = [f"{key}={value}" for key, value in keys.items()]
        self.process.stdin.write(" ".join([*map(str, words), *pairs]).encode() + b"\n")
        assert select.select([self.process.stdout], [], [], DEADLINE_S)[0], "aquasim is silent"
        return self.process.stdout.readline().decode().rstrip("\n")

    def command(self, *words, **keys):
        """Sends a command that must succeed, and returns what follows the "ok"."""
        reply = self.request(*words, **keys)
        assert reply.startswith("ok"), f"{words}: {reply}\n{self.log}"
        return reply[3:]

    def add(self, name, probe, port="line", **keys):
        """
        Connects a sensor, and returns its port: a path for a bus's `device`, or, if `port` is a
        number, an address for its `connect`.
        """
        place = f"127.0.0.1:{port}" if isinstance(port, int) else self.folder / port
        self.command("add", name, probe, place, **keys)
        return place

    def server(self, address, **quirks):
        """Sets the quirks of a TCP port, and returns them all, with its counters."""
        self.command("server", address, **quirks)
        return pairs_of(self.command("server", address))

    def set(self, name, **keys):
        self.command("set", name, **keys)

    def show(self, name):
        """The sensor's keys and counters, as texts."""
        return pairs_of(self.command("show", name))

    def count(self, name, counter):
        return int(self.show(name)[counter])

    def number(self, name, key):
        """Such as the true "do" or "ph" of its water, or the "drive" of its tank in percent."""
        return float(self.show(name)[key])

    def aerate(self, name, module, speed=600, swing=0, **keys):
        """
        Puts the sensor in a basin with a steady load, aerated from the module's point 1. At 20 C
        and 2 mg/L it needs 46 % of its air, each percent more gives 0.105 mg/L, and its time
        constant is 670 s / speed.
        """
        self.command("aerate", name, module, speed=speed, swing=swing, **keys)

    def dose(self, name, module, speed=60, **keys):
        """
        Puts the sensor in a pH tank, dosed from the module's point 1. At pH 7 it needs 52 % of
        its pump, and its residence time is 890 s / speed.
        """
        self.command("dose", name, module, speed=speed, **keys)

    def wait_more(self, name, counter, count=1):
        """Waits until a counter has grown by `count`."""
        goal = self.count(name, counter) + count
        wait_until(lambda: self.count(name, counter) >= goal, f"{count} more {counter} of {name}")

    def wait_polls(self, name, count=2):
        """Waits until the sensor has been read `count` more times."""
        self.wait_more(name, "polls", count)

    def relay(self, name, point):
        """Whether a module's relay is on. Points count from 1."""
        return self.show(name)[f"relay{point}"] == "on"

    def output(self, name, point):
        """In mA."""
        return float(self.show(name)[f"output{point}"])

    def wait_relay(self, name, point, on, timeout=DEADLINE_S):
        wait_until(lambda: self.relay(name, point) == on,
                   f"relay {point} of {name} to be {'on' if on else 'off'}", timeout)

    def wait_output(self, name, point, current_ma, within=0.002):
        wait_until(lambda: abs(self.output(name, point) - current_ma) <= within,
                   f"output {point} of {name} to be {current_ma} mA")
