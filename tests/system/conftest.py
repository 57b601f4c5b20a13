"""
Fixtures of the system tests. Each test gets its own folder and ports, so all can run in parallel.

    def test_reading(aquad, sim, free_port, modbus):
        line = sim.add("basin", "insite-4000", model="M10", do=8.3)
        port = free_port()
        daemon = aquad('''
            buses = { front = { device = "$line"; }; };
            channels = { basin = { bus = "front"; probe = "insite-4000"; poll = "50ms"; }; };
            modbus_ports = { lan = { listen = "127.0.0.1:$port"; }; };
            modbus_units = { analyzer = { map = "dca24"; address = 1; }; };
        ''', line=line, port=port)
        daemon.wait_status("channels.basin.status", "ok")
        assert modbus(port).input_registers(1) == [830]
"""

import contextlib
import itertools
import signal
import socket
import tempfile
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")

from harness import Aquad, Aquasim, Bridge, ModbusClient, Peer, RawTcp, Terminal  # noqa: E402


@pytest.fixture(scope="session", autouse=True)
def default_signals():
    """nohup and a shell's & ignore signals. A child inherits that, but not a handler."""
    for number in signal.SIGHUP, signal.SIGINT:
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


@pytest.fixture
def folder():
    """Like tmp_path, but short enough for the address of a Unix socket."""
    with tempfile.TemporaryDirectory(prefix="aquad-") as path:
        yield Path(path)


@pytest.fixture
def owned(folder):
    """owned(thing) returns it, and closes it after the test: the last one first."""
    with contextlib.ExitStack() as stack:
        yield lambda thing: stack.enter_context(contextlib.closing(thing))


@pytest.fixture
def new_path(folder):
    numbers = itertools.count(1)
    return lambda stem: folder / f"{stem}{next(numbers)}"


@pytest.fixture
def free_port(owned):
    """free_port() reserves a loopback port, which a server with SO_REUSEADDR can listen on."""
    def reserve():
        holder = owned(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        return holder.getsockname()[1]
    return reserve


@pytest.fixture
def aquad(request, owned, new_path):
    """
    aquad(config, start=True, env=None, wrapper=(), **values) gives an Aquad. The test fails on a
    sanitizer report, or unless the daemon still runs at the end and then stops with status 0.
    """
    def make(config, start=True, **options):
        daemon = owned(Aquad(new_path("aquad"), config, **options))
        request.node.stash.setdefault(LOGGED, []).append(daemon)
        return daemon.start() if start else daemon
    return make


@pytest.fixture
def bridge(request, owned, new_path):
    """bridge(daemon, config, start=True, **values) gives a Bridge, which is held to the same."""
    def make(daemon, config, start=True, **options):
        process = owned(Bridge(new_path("bridge"), daemon, config, **options))
        request.node.stash.setdefault(LOGGED, []).append(process)
        return process.start() if start else process
    return make


@pytest.fixture
def aquasim(request, owned, new_path):
    """aquasim(*arguments) gives an Aquasim."""
    def make(*args):
        simulator = owned(Aquasim(new_path("sim"), *args))
        request.node.stash.setdefault(LOGGED, []).append(simulator)
        return simulator
    return make


@pytest.fixture
def sim(aquasim):
    """An Aquasim with no sensors yet."""
    return aquasim()


@pytest.fixture
def terminal(owned, new_path):
    """terminal() makes a pseudo-terminal; terminal(path) opens one that exists."""
    return lambda path=None: owned(Terminal(path or new_path("tty"), create=path is None))


@pytest.fixture
def peer(owned, new_path):
    """peer(script) gives a Peer on a new pseudo-terminal, at its `path`."""
    return lambda script: owned(Peer(Terminal(new_path("tty")), script))


@pytest.fixture
def modbus(owned):
    """modbus(port or path, unit=1, framing=None) gives a connected ModbusClient."""
    return lambda *args, **options: owned(ModbusClient(*args, **options))


@pytest.fixture
def raw_tcp(owned):
    """raw_tcp(port) gives a connected RawTcp."""
    return lambda port: owned(RawTcp(port))


LOGGED = pytest.StashKey()


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    """A failed test shows the logs of its programs."""
    report = (yield).get_result()
    if report.failed and call.when != "teardown":
        for process in item.stash.get(LOGGED, []):
            report.sections.append((f"log of {process.name}", process.log[-20000:]))
