"""How long a serial reply and a relay take. Both times include the pseudo-terminal's own."""

import os
import select
import struct
import time

from rig import TOOLS, Figure, Rig, p99_figure, tcp_unit, wait_until

SAMPLES = 1500
GAP_MS = 3.5 * 10 / 9600 * 1000
READ_EIGHT_REGISTERS = bytes.fromhex("01 04 0000 0008 F1CC")
REPLY_SIZE = 21
LOAD_LIMIT_S = 60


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


def relay_change(rig: Rig, clients: int) -> Figure:
    """We play a D700 whose pH crosses the set points with every reply."""
    line, device = rig.terminal()
    port = rig.port()
    daemon = rig.aquad(tcp_unit(port) + f"""
        buses = {{ b = {{ device = "{device}"; baud = 115200; }}; }};
        channels = {{ c = {{ bus = "b"; probe = "icon-d700"; measure = "ph"; poll = "10ms";
                             dampening = 0; }}; }};
        relays = {{ r = {{ mode = "high"; channel = "c"; on = 8; off = 6; gpio = "STAMP"; }}; }};
    """, TOOLS / "aquad_stamped")
    assert daemon.stdout
    rig.connect(port).close()
    load = rig.load(port, clients, LOAD_LIMIT_S) if clients else None

    replies = [d700_reply(4), d700_reply(10)]
    times_ms = [time_to_relay(line, daemon.stdout.fileno(), replies[number % 2])
                for number in range(1, SAMPLES + 1)]
    if load and load.poll() is not None:
        raise SystemExit("The clients stopped too early.")
    state = f"{clients} clients flat out" if load else "idle"
    return p99_figure(f"Sensor's reply to relay, {state}", times_ms, 2)


def measure() -> list[Figure]:
    with Rig() as rig:
        figures = [serial_reply(rig)]
    for clients in 0, 32:
        with Rig() as rig:
            figures.append(relay_change(rig, clients))
    return figures
