"""CPU and memory of a plant at the default settings, with one client that polls each second."""

import re
import socket
import time
from pathlib import Path

from rig import Figure, Rig, cpu_s, poll, tcp_unit

WARM_UP_S = 3
RUN_S = 60  # takes in one commit of history


def private_mib(pid: int) -> float:
    """What it has written to. Clean pages are the files' own, and the kernel can drop them."""
    rollup = Path(f"/proc/{pid}/smaps_rollup").read_text()
    return sum(map(int, re.findall(r"^(?:Anonymous|Swap):\s+(\d+)", rollup, re.MULTILINE))) / 1024


def start(rig: Rig, channels: int) -> tuple[int, socket.socket]:
    """Its process id, and its client."""
    port = rig.port()
    return rig.aquad(rig.plant(channels) + tcp_unit(port)).pid, rig.connect(port)


def run(plants: list[tuple[int, socket.socket]]) -> list[tuple[float, float]]:
    """Percent of a core, and MiB. Side by side, so that a slow spell of the machine hits all."""
    time.sleep(WARM_UP_S)
    began, before_s = time.monotonic(), {pid: cpu_s(pid) for pid, _ in plants}
    for _ in range(RUN_S):
        if any(poll(client)[:2] != bytes(2) for _, client in plants):
            raise SystemExit("The first channel is not ok.")
        time.sleep(1)
    took_s = time.monotonic() - began
    return [((cpu_s(pid) - before_s[pid]) / took_s * 100, private_mib(pid)) for pid, _ in plants]


def measure() -> list[Figure]:
    with Rig() as rig:
        (small_cpu, small_mib), (large_cpu, large_mib) = run([start(rig, 2), start(rig, 32)])
    growth = large_cpu / small_cpu
    return [
        Figure("CPU, 2 channels", f"{small_cpu:.3f} % of a core", "under 0.2 %", small_cpu < 0.2),
        Figure("Private memory, 2 channels", f"{small_mib:.2f} MiB", "under 3 MiB", small_mib < 3),
        Figure("CPU, 32 channels / 2 channels", f"{growth:.1f}", "at most 16", growth <= 16),
        Figure("Private memory, 32 channels", f"{large_mib:.2f} MiB"),
    ]
