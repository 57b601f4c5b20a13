"""One simulated sensor on a running aquad, and an operator with aquactl."""

import os
import socket
import subprocess
import threading

import pytest

from harness import wait_until

CONFIG = '''
buses = { front = { device = "$line"; }; };
channels = { water = { bus = "front"; probe = "$probe"; poll = "50ms"; dampening = 0; $keys }; };
$more
'''

CONTROLS = '''
relays = {
  blower = { mode = "low"; channel = "water"; on = 1.5; off = 2.5;
             on_fault = "on"; on_stop = "on"; };
  alarm = { mode = "alarm"; };
};
outputs = { loop = { channel = "water"; range = "4-20mA"; min = 0; max = 10; }; };
'''


class Rig:
    """The channel and the sensor are both called "water". Other keywords go to the simulator."""

    def __init__(self, aquad, sim, probe="insite-dca24", keys="", more="", wrapper=(), env=None,
                 **sensor):
        self.sim = sim
        line = sim.add("water", probe, **sensor)
        self.daemon = aquad(CONFIG, line=line, probe=probe, keys=keys, more=more, wrapper=wrapper,
                            env=env)
        self.ctl = self.daemon.ctl
        self.wait_sensor()

    def wait_sensor(self):
        self.daemon.wait_status("channels.water.status", lambda status: status != "starting")

    def restart(self):
        self.daemon.restart()
        self.wait_sensor()

    def dip(self, **water):
        """Moves the sensor to other water, and waits until aquad has seen it there."""
        self.sim.set("water", **water)
        self.sim.wait_polls("water", 3)

    def refusal(self, *args):
        """What aquactl says to a command that must be refused."""
        done = self.ctl(*args, check=False)
        assert (done.returncode, done.stdout) == (1, ""), done.stdout + done.stderr
        return done.stderr

    def calibrate(self, *args):
        return self.ctl("calibrate", "water", *args, "--seconds", 1).stdout

    def calibration_refusal(self, *args):
        """Also checks that the old calibration is kept."""
        before = self.constants()
        refusal = self.refusal("calibrate", "water", *args, "--seconds", 1)
        assert self.constants() == before, refusal
        return refusal

    def constants(self):
        return self.daemon.ask("sensor", "water")["constants"]

    def setting(self, path):
        return self.daemon.ask("get", path)["settings"][path]

    def reads(self, value, within=0.001):
        """Ends any hold, and waits for a good reading of this value."""
        self.daemon.request("release", "water")
        self.daemon.wait_status("channels.water", lambda water: (
            water["status"] == "ok" and not water["held"]
            and water["value"] == pytest.approx(value, abs=within)))

    def events(self, **filters):
        return [event["text"] for event in self.daemon.ask("events", **filters)["events"]]

    def wait_notice(self, part):
        self.daemon.wait_status("notices", lambda notices: part in " ".join(notices))


@pytest.fixture(name="rig")
def rig_fixture(aquad, sim):
    """A test file that imports this can ask for `rig`, which makes a Rig."""
    return lambda *args, **options: Rig(aquad, sim, *args, **options)


def with_own_mounts(script):
    """A wrapper that first runs a shell script, whose mounts only this aquad sees."""
    unshare = ["unshare", "--mount"] + ([] if os.geteuid() == 0 else ["--map-root-user"])
    if subprocess.run([*unshare, "true"], capture_output=True).returncode != 0:
        pytest.skip("this user may not make a mount namespace")
    return [*unshare, "sh", "-ec", f'{script}; exec "$@"', "sh"]


def with_journal_at(path):
    """A wrapper under which aquad sends its journal entries to this datagram socket."""
    return with_own_mounts("mount -t tmpfs none /run; mkdir -p /run/systemd/journal;"
                           f"ln -s {path} /run/systemd/journal/socket;"
                           "export JOURNAL_STREAM=$(stat -L -c %d:%i /proc/self/fd/2)")


class Journal:
    """Reads all the time, as journald does: a full socket would hold aquad up."""

    def __init__(self, path):
        self.entries = []
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind(str(path))
        self.reader = threading.Thread(target=self.read)
        self.reader.start()

    def read(self):
        while entry := self.socket.recv(65536).decode():
            self.entries.append(dict(line.split("=", 1) for line in entry.splitlines()))

    def wait_for(self, *kinds):
        wait_until(lambda: set(kinds) <= {entry.get("AQUAD_EVENT") for entry in self.entries[:]},
                   f"the events {kinds}")

    def close(self):
        self.socket.shutdown(socket.SHUT_RD)
        self.reader.join()
        self.socket.close()


class Strace:
    """Attached to some threads of a process until it is closed."""

    def __init__(self, threads, output, *options):
        self.output = output
        messages = output.with_suffix(".messages")
        with open(messages, "w") as stderr:
            self.process = subprocess.Popen(
                ["strace", "-o", output, *options, *(f"--attach={tid}" for tid in threads)],
                stdin=subprocess.DEVNULL, stderr=stderr)
        wait_until(lambda: messages.read_text().count(" attached") == len(threads)
                   or self.process.poll() is not None, "strace to attach", interval=0.005)
        if "not permitted" in messages.read_text():
            self.close()
            pytest.skip("this user may not attach strace")
        assert self.process.poll() is None, messages.read_text()

    def close(self):
        self.process.terminate()
        self.process.wait()
