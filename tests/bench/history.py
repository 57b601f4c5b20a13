#!/usr/bin/python3
"""
Measures the figures of docs/history.md: size and writes, Modbus during a full export, and trends.

It needs a build (in build/, or $AQUAD_BUILD), and $TMPDIR on a real disk.
"""

import argparse
import json
import re
import socket
import statistics
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from rig import AQUAD, BUILD, TOOLS, Rig, poll, tcp_unit, wait_until

AQUACTL = BUILD / "src/aquactl/aquactl"
CHANNEL = "basin0"
SPANS = [("-1h", "now"), ("-1d", "now"), ("-2d", "now"), ("-4d", "now"), ("-30d", "now"),
         ("-400d", "now"), ("-201d", "-200d")]
TRENDS = 21
EXPORTS = 3


def timed_ms(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return 1000 * (time.perf_counter() - start)


def peak_mb(pid: int) -> float:
    found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0


def fill(folder: Path, channels: int, interval_s: float) -> None:
    command = [TOOLS / "history_fill", folder, channels, round(interval_s * 1000)]
    cost = json.loads(subprocess.check_output([str(word) for word in command]))
    print(f"size on disk: {(folder / 'history.db').stat().st_size / 1e6:.0f} MB")
    print(f"written a day: {cost['bytes_a_day'] / 1e6:.0f} MB")


def ask(control: Path, command: str, options: dict[str, str]) -> Any:
    request = {"command": command, "args": [CHANNEL], "options": options}
    with socket.socket(socket.AF_UNIX) as link:
        link.connect(str(control))
        link.sendall(json.dumps(request).encode() + b"\n")
        return json.loads(link.makefile().readline())["result"]


def measure_trends(control: Path) -> None:
    for start, end in SPANS:
        ask_trend = partial(ask, control, "trend", {"from": start, "to": end, "points": "1000"})
        times = [timed_ms(ask_trend) for _ in range(TRENDS)]
        trend = ask_trend()
        if sum(trend["gap"]) > len(trend["gap"]) / 10:
            raise SystemExit(f"The trend from {start} has too few points to count.")
        print(f"trend {start} to {end}, from {'hours' if trend['hourly'] else 'samples'}: "
              f"median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms")


def poll_while(client: socket.socket, going: Callable[[], bool]) -> list[float]:
    times = []
    while going():
        times.append(timed_ms(lambda: poll(client)))
        time.sleep(0.002)
    return times


def print_latency(title: str, times: list[float]) -> None:
    print(f"Modbus {title}: median {statistics.median(times):.2f} ms, 99th percentile "
          f"{statistics.quantiles(times, n=100)[98]:.2f} ms, worst {max(times):.2f} ms, "
          f"of {len(times)} replies")


def measure_export(control: Path, daemon_pid: int, client: socket.socket) -> None:
    path = control.with_name("export.csv")
    command = [str(AQUACTL), "--socket", str(control), "history", CHANNEL, "--csv"]
    own_mb, times = 0.0, []

    def exporting() -> bool:
        nonlocal own_mb
        own_mb = peak_mb(export.pid) or own_mb
        return export.poll() is None

    ask(control, "history", {"csv": ""})
    before_mb, start = peak_mb(daemon_pid), time.monotonic()
    for _ in range(EXPORTS):
        with open(path, "w") as out:
            export = subprocess.Popen(command, stdout=out)
        times += poll_while(client, exporting)
        if export.returncode != 0:
            raise SystemExit("The export failed.")
    took_s = time.monotonic() - start

    rows = path.read_bytes().count(b"\n") - 1
    print(f"export: {rows} rows, {path.stat().st_size / 1e6:.1f} MB, in {took_s / EXPORTS:.1f} s")
    print(f"peak memory: aquad {before_mb:.1f} MB after one page and {peak_mb(daemon_pid):.1f} MB "
          f"after all; aquactl {own_mb:.1f} MB")
    print_latency("during the export", times)
    end = time.monotonic() + took_s
    print_latency("without it", poll_while(client, lambda: time.monotonic() < end))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--channels", type=int, default=32)
    parser.add_argument("--interval", type=float, default=7.5, help="in seconds, 1 to 60")
    options = parser.parse_args()

    with Rig() as rig:
        folder, port = rig.folder(), rig.port()
        config, control = folder / "aquad.conf", folder / "control"
        fill(folder, options.channels, options.interval)
        plant = re.sub(r"\bc(\d+)\b", r"basin\1", rig.plant(options.channels))
        config.write_text(f'''{plant} {tcp_unit(port)}
            history = {{ interval = {options.interval}; }};
            state_dir = "{folder}"; control_socket = "{control}";''')
        daemon = rig.start(AQUAD, "--config", config)
        wait_until(control.exists, "aquad to start")
        measure_export(control, daemon.pid, rig.connect(port))
        measure_trends(control)


if __name__ == "__main__":
    main()
