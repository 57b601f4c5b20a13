"""Control goes on while the log's reader, or systemd, takes nothing."""

import contextlib
import os
import re
import socket
import subprocess

import pytest
from harness import environment, program, wait_until

PLANT = """
    buses = { front = { device = "$line"; }; };
    channels = { basin = { bus = "front"; probe = "insite-4000"; measure = "do"; poll = "50ms";
                           dampening = 0; }; };
    relays = { blower = { mode = "low"; channel = "basin"; on = 6; off = 7; }; };
    history = { enabled = false; };
"""


@pytest.fixture
def line(sim):
    return sim.add("basin", "insite-4000", model="M10", do=5)


def assert_control_goes_on(daemon, sim):
    for oxygen, blower in [(5, True), (8, False)] * 2:
        sim.set("basin", do=oxygen)
        daemon.wait_status("relays.blower.on", blower)


class FullPipe:
    """A named pipe that nobody has been reading."""

    def __init__(self, path):
        os.mkfifo(path)
        self.fd = os.open(path, os.O_RDWR | os.O_NONBLOCK)
        self.wrapper = ("sh", "-c", 'exec "$@" 2>"$0"', path)
        self.text = ""
        with contextlib.suppress(BlockingIOError):
            while True:
                os.write(self.fd, b"\n" * 4096)

    def read(self):
        with contextlib.suppress(BlockingIOError):
            while True:
                self.text += os.read(self.fd, 65536).decode()
        return self.text

    def close(self):
        os.close(self.fd)


@pytest.fixture
def pipe(owned, new_path):
    return owned(FullPipe(new_path("pipe")))


def test_a_full_log_pipe_stops_neither_control_nor_the_stop(aquad, sim, line, pipe):
    daemon = aquad(PLANT, wrapper=pipe.wrapper, line=line)
    assert_control_goes_on(daemon, sim)
    with open(f"/proc/{daemon.pid}/fdinfo/2") as info:
        assert not int(re.findall(r"flags:\s+(\d+)", info.read())[0], 8) & os.O_NONBLOCK
    daemon.stop()


def test_lines_are_kept_and_the_rest_counted(aquad, pipe):
    mistakes, reloads = 100, 40
    daemon = aquad("", wrapper=pipe.wrapper)
    daemon.write_config("".join(f"no_such_key_{number} = 1;\n" for number in range(mistakes)))
    for _ in range(reloads):
        daemon.reload()

    told = wait_until(lambda: re.search(r"Lines dropped: (\d+)\n", pipe.read()), "the count")
    kept = pipe.text.count("no_such_key")
    assert "is running" in pipe.text
    assert 1000 < kept < mistakes * reloads <= kept + int(told[1])
    daemon.stop()
    assert "Stopping" in pipe.read()


@pytest.mark.parametrize("blocking", [True, False])
def test_a_check_waits_for_its_reader(aquad, pipe, blocking):
    daemon = aquad("no_such_key = 1;", start=False)
    writer = os.open(pipe.wrapper[-1], os.O_WRONLY | (0 if blocking else os.O_NONBLOCK))
    with subprocess.Popen([program("aquad"), "--config", daemon.config_path, "--check"],
                          stderr=writer, env=environment()) as check:
        os.close(writer)
        with pytest.raises(subprocess.TimeoutExpired):
            check.wait(1.5)
        wait_until(lambda: "no_such_key" in pipe.read(), "the error")
    assert check.returncode == 78


def test_a_start_that_fails_says_why_through_a_pipe(aquad):
    done = aquad("no_such_key = 1;", start=False).run()
    assert done.returncode == 78
    assert "no_such_key" in done.stderr


def test_a_stalled_systemd_stops_nothing_and_is_told_all_later(aquad, sim, line, owned, new_path):
    path = str(new_path("notify"))
    systemd = owned(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
    systemd.bind(path)
    systemd.settimeout(30)
    with contextlib.suppress(BlockingIOError):
        while True:
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as other:
                other.sendto(b"other", socket.MSG_DONTWAIT, path)

    daemon = aquad(PLANT, env={"NOTIFY_SOCKET": path, "WATCHDOG_USEC": 400000}, line=line)
    assert_control_goes_on(daemon, sim)

    told = []
    while told.count(b"WATCHDOG=1") < 3 or b"STATUS=1 of 1 channels ok" not in told:
        told.append(systemd.recv(4096))
    assert b"READY=1" in told
    daemon.process.terminate()
    wait_until(lambda: systemd.recv(4096) == b"STOPPING=1", "STOPPING=1", interval=0)
    assert daemon.wait_exit() == 0
