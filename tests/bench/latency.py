"""How long a serial reply and a relay take. Both times include the pseudo-terminal's own."""

import json
import os
import select
import struct
import subprocess
import time
from pathlib import Path

from rig import BUILD, TOOLS, Figure, Rig, p99_figure, tcp_unit, wait_until

SAMPLES = 1500
GAP_MS = 3.5 * 10 / 9600 * 1000
READ_EIGHT_REGISTERS = bytes.fromhex("01 04 0000 0008 F1CC")
REPLY_SIZE = 21
LOAD_LIMIT_S = 60
CHANNELS = LIMITS = 32


def receive(fd: int) -> bytes:
    if not select.select([fd], [], [], 30)[0]:
        raise SystemExit("aquad is silent.")
    return os.read(fd, 4096)


def serial_reply(rig: Rig) -> Figure:
    line, device = rig.terminal()
    rig.aquad(rig.plant(2) + f"""modbus_ports = {{ scada = {{ device = "{device}"; }}; }};
                                 modbus_units = {{ a = {{ map = "dca24"; address = 1; }}; }};""")

    def answers() -> bool:
        os.write(line, READ_EIGHT_REGISTERS)
        return bool(select.select([line], [], [], 1)[0] and receive(line))

    wait_until(answers, "the serial port")
    times_ms = []
    for _ in range(SAMPLES):
        start = time.monotonic()
        os.write(line, READ_EIGHT_REGISTERS)
        reply = receive(line)
        times_ms.append((time.monotonic() - start) * 1000 - GAP_MS)
        if len(reply) != REPLY_SIZE or times_ms[-1] < 0:
            raise SystemExit(f"A wrong or early reply: {reply.hex(' ')}")
    return p99_figure("Serial reply, past the 3.5-character gap", times_ms, 1)


def d700_reply(ph: float) -> bytes:
    values = (struct.pack(">f", value) for value in (20, ph, 100, 0))
    message = b"\x01\x04\x10" + b"".join(value[2:] + value[:2] for value in values)
    crc = 0xFFFF
    for byte in message:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return message + struct.pack("<H", crc)


def time_to_relay(line: int, stamps: int, reply: bytes) -> float:
    """In ms. If we were so late that aquad had given up on the poll, the next one counts."""
    for _ in range(10):
        receive(line)
        start = time.monotonic()
        os.write(line, reply)
        if stamps in select.select([line, stamps], [], [], 30)[0]:
            return int(receive(stamps)) / 1000 - start * 1000
    raise SystemExit("The relay does not follow the sensor.")


def relay_times(line: int, daemon: "subprocess.Popen[bytes]", count: int) -> list[float]:
    """We play a D700 whose pH crosses the set points with every reply."""
    assert daemon.stdout
    replies = [d700_reply(10), d700_reply(4)]
    return [time_to_relay(line, daemon.stdout.fileno(), replies[number % 2])
            for number in range(count)]


def timed_plant(device: str, buses: str = "", channels: str = "", relays: str = "") -> str:
    """Our D700 as channel c0 and the relay that is timed, with any further entries."""
    return f"""
        buses = {{ b = {{ device = "{device}"; baud = 115200; }}; {buses} }};
        channels = {{ c0 = {{ bus = "b"; probe = "icon-d700"; measure = "ph"; poll = "10ms";
                              dampening = 0; }}; {channels} }};
        relays = {{ r = {{ mode = "high"; channel = "c0"; on = 8; off = 6; gpio = "STAMP"; }};
                    {relays} }};"""


def relay_change(rig: Rig, clients: int) -> Figure:
    line, device = rig.terminal()
    port = rig.port()
    daemon = rig.aquad(tcp_unit(port) + timed_plant(device), TOOLS / "aquad_stamped")
    rig.connect(port).close()
    load = rig.load(port, clients, LOAD_LIMIT_S) if clients else None

    times_ms = relay_times(line, daemon, SAMPLES)
    if load and load.poll() is not None:
        raise SystemExit("The clients stopped too early.")
    state = f"{clients} clients flat out" if load else "idle"
    return p99_figure(f"Sensor's reply to relay, {state}", times_ms, 2)


def plant_under_limits(rig: Rig, device: str, below: float) -> str:
    """aquasim plays the other channels. Every limit is on every channel."""
    line = rig.folder() / "line"
    others = range(1, CHANNELS)
    rig.start(BUILD / "src/aquasim/aquasim",
              *(f"--command=add c{i} icon-d700 {line} address={i} ph=7" for i in others))
    wait_until(line.exists, "aquasim to start")

    names = json.dumps([f"c{i}" for i in range(CHANNELS)])
    limits = "".join(f"limit{i} = {{ channels = {names}; below = {below + i / 100:.2f}; }};"
                     for i in range(LIMITS))
    return f"alarms = {{ {limits} }};" + timed_plant(
        device, buses=f'others = {{ device = "{line}"; baud = 115200; }};',
        channels="".join(f'c{i} = {{ bus = "others"; probe = "icon-d700"; measure = "ph"; '
                         f"address = {i}; }};" for i in others),
        relays='horn = { mode = "horn"; }; alarm = { mode = "alarm"; };')


def runs_with_alarms(folder: Path, count: int) -> bool:
    """Whether every channel is read, so many alarms are active, and the horn agrees."""
    status = json.loads(subprocess.run(
        [BUILD / "src/aquactl/aquactl", "--socket", folder / "control", "status", "--json"],
        stdout=subprocess.PIPE).stdout)
    return (all(channel["status"] == "ok" for channel in status["channels"].values()) and
            sum(alarm["active"] for alarm in status["alarms"]) == count and
            status["relays"]["horn"]["on"] == (count > 0))


def relay_change_under_limits(rig: Rig, active: int) -> Figure:
    line, device = rig.terminal()
    folder = rig.folder()
    daemon = rig.aquad(plant_under_limits(rig, device, below=12 if active else 2),
                       TOOLS / "aquad_stamped", folder=folder)

    def is_ready() -> bool:
        relay_times(line, daemon, 2)
        return runs_with_alarms(folder, active)

    wait_until(is_ready, f"all channels, and {active} alarms")
    times_ms = relay_times(line, daemon, SAMPLES)
    if not runs_with_alarms(folder, active):
        raise SystemExit("The channels or alarms changed during the run.")
    return p99_figure(f"Sensor's reply to relay, {CHANNELS} channels under {LIMITS} limits, "
                      f"{active:,} alarms active", times_ms, 2)


def measure() -> list[Figure]:
    with Rig() as rig:
        figures = [serial_reply(rig)]
    for clients in 0, 32:
        with Rig() as rig:
            figures.append(relay_change(rig, clients))
    for active in 0, CHANNELS * LIMITS:
        with Rig() as rig:
            figures.append(relay_change_under_limits(rig, active))
    return figures
