"""Starts the programs that the benchmark measures, and stops them again."""

import contextlib
import os
import socket
import statistics
import subprocess
import tempfile
import time
import tty
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

TOP = Path(__file__).resolve().parents[2]
BUILD = TOP / os.environ.get("AQUAD_BUILD", "build")
AQUAD = BUILD / "src/aquad/aquad"
TOOLS = BUILD / "tests/bench"

# Servers get one core, and clients another.
SERVER_CPU, CLIENT_CPU = min(os.sched_getaffinity(0)), max(os.sched_getaffinity(0))
READ_SIX_REGISTERS = bytes.fromhex("0001 0000 0006 01 04 0000 0006")


class Figure(NamedTuple):
    name: str
    value: str
    goal: str = ""
    met: bool = True


def p99_figure(name: str, times_ms: list[float], goal_ms: float | None = None) -> Figure:
    p99_ms = statistics.quantiles(times_ms, n=100)[98]
    title, value = f"{name}: p99 (median)", f"{p99_ms:.2f} ms ({statistics.median(times_ms):.2f})"
    if goal_ms is None:
        return Figure(title, value)
    return Figure(title, value, f"under {goal_ms} ms", p99_ms < goal_ms)


def wait_until(condition: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + 30
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit(f"Gave up waiting for {what}.")
        time.sleep(0.05)


def poll(client: socket.socket) -> bytes:
    """The six registers."""
    client.sendall(READ_SIX_REGISTERS)
    return client.recv(256)[9:]


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def cpu_s(pid: int) -> float:
    """Of all its threads."""
    files = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(file.read_text().split()[0]) for file in files) / 1e9


def tcp_unit(port: int) -> str:
    return f"""modbus_ports = {{ lan = {{ listen = "127.0.0.1:{port}"; }}; }};
               modbus_units = {{ analyzer = {{ map = "dca24"; address = 1; }}; }};"""


class Rig(contextlib.ExitStack):
    def folder(self) -> Path:
        return Path(self.enter_context(tempfile.TemporaryDirectory(prefix="aquad-")))

    def port(self) -> int:
        holder = self.enter_context(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        return int(holder.getsockname()[1])

    def connect(self, port: int) -> socket.socket:
        wait_until(lambda: is_listening(port), f"a server on port {port}")
        return self.enter_context(socket.create_connection(("127.0.0.1", port), 30))

    def terminal(self) -> tuple[int, str]:
        """Our end of a pseudo-terminal, and the path of the other."""
        ours, theirs = os.openpty()
        self.callback(os.close, ours)
        self.callback(os.close, theirs)
        tty.setraw(theirs)
        return ours, os.ttyname(theirs)

    def start(self, *command: object, cpu: int | None = None,
              env: dict[str, str] | None = None) -> "subprocess.Popen[bytes]":
        process = self.enter_context(subprocess.Popen(
            [str(word) for word in command], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL, bufsize=0,
            env={**os.environ, "AQUAD_DATA_DIR": str(TOP), **(env or {})}))
        self.callback(process.terminate)
        if cpu is not None:
            os.sched_setaffinity(process.pid, {cpu})
        return process

    def aquad(self, config: str, program: Path = AQUAD, cpu: int | None = None,
              env: dict[str, str] | None = None,
              folder: Path | None = None) -> "subprocess.Popen[bytes]":
        folder = folder or self.folder()
        path = folder / "aquad.conf"
        path.write_text(f'{config}\nstate_dir = "{folder}"; control_socket = "{folder}/control";\n')
        process = self.start(program, "--config", path, cpu=cpu, env=env)
        wait_until((folder / "control").exists, "aquad to start")
        return process

    def plant(self, channel_count: int) -> str:
        """Simulates M10s on Model 4000 boards. Each gets a channel, a relay and an output."""
        line = self.folder() / "line"
        commands = []
        channels = relays = outputs = ""
        for i in range(channel_count):
            address, board_input = i // 2 + 1, i % 2 + 1
            commands += ["-c", f"add s{i} insite-4000 {line} address={address} input={board_input}"]
            channels += f"""c{i} = {{ bus = "b"; probe = "insite-4000"; measure = "do";
                                      address = {address}; input = {board_input}; }};"""
            relays += f'r{i} = {{ mode = "low"; channel = "c{i}"; on = 1.5; off = 2.5; }};'
            outputs += f'o{i} = {{ channel = "c{i}"; min = 0; max = 10; }};'
        self.start(BUILD / "src/aquasim/aquasim", *commands)
        wait_until(line.exists, "aquasim to start")
        return f"""buses = {{ b = {{ device = "{line}"; }}; }}; channels = {{ {channels} }};
                   relays = {{ {relays} }}; outputs = {{ {outputs} }};"""

    def load(self, port: int, clients: int, seconds: float) -> "subprocess.Popen[bytes]":
        return self.start(TOOLS / "load", port, clients, seconds, cpu=CLIENT_CPU)
