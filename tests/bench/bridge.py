"""How soon an alarm reaches a webhook, what aquad-bridge takes, and what it costs aquad."""

import http.server
import json
import os
import queue
import socket
import ssl
import subprocess
import threading
import time
from pathlib import Path

from footprint import RUN_S, private_mib
from latency import SAMPLES, d700_reply, receive, relay_times, timed_plant
from rig import BUILD, TOOLS, Figure, Rig, cpu_s, is_listening, p99_figure, wait_until

ALARMS = 300
WARM_UP_S = 10


class Webhook:
    """Takes any request, and notes when each message arrived."""

    def __init__(self, rig: Rig, context: ssl.SSLContext | None = None) -> None:
        self.arrivals: queue.Queue[tuple[str, float]] = queue.Queue()
        arrivals = self.arrivals

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                arrivals.put((json.loads(body or "{}").get("event", ""), time.monotonic()))
                self.send_response(200)
                self.end_headers()

            do_GET = do_POST

            def log_message(self, format: str, *args: object) -> None:
                pass

        server = rig.enter_context(http.server.HTTPServer(("127.0.0.1", 0), Handler))
        if context:
            server.socket = context.wrap_socket(server.socket, server_side=True)
        self.url = f"http{'s' if context else ''}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever).start()
        rig.callback(server.shutdown)


def start_bridge(rig: Rig, aquad_folder: Path, config: str) -> int:
    folder = rig.folder()
    (folder / "bridge.conf").write_text(
        f'socket = "{aquad_folder}/control-monitor"; state_dir = "{folder}"; {config}\n')
    pid = rig.start(BUILD / "src/aquad-bridge/aquad-bridge", "-c", folder / "bridge.conf").pid
    time.sleep(1)
    return pid


def delay(rig: Rig) -> Figure:
    """We play a D700. aquad does not ration the events of an alarm that is acknowledged."""
    line, device = rig.terminal()
    folder, webhook = rig.folder(), Webhook(rig)
    hung = rig.enter_context(socket.create_server(("127.0.0.1", 0)))
    rig.aquad(f"""
        buses = {{ b = {{ device = "{device}"; baud = 115200; timeout = "5s"; }}; }};
        channels = {{ c = {{ bus = "b"; probe = "icon-d700"; measure = "ph"; poll = "10ms";
                             dampening = 0; }}; }};
        alarms = {{ acid = {{ channels = ["c"]; below = 6; }}; }};""", folder=folder)
    start_bridge(rig, folder, f"""targets = {{
        hung = {{ kind = "webhook"; url = "http://127.0.0.1:{hung.getsockname()[1]}"; }};
        plant = {{ kind = "webhook"; url = "{webhook.url}"; }}; }};""")

    def time_to(event: str, ph: float) -> float:
        receive(line)
        start = time.monotonic()
        os.write(line, d700_reply(ph))
        while (arrival := webhook.arrivals.get(timeout=30))[0] != event:
            pass
        return (arrival[1] - start) * 1000

    times_ms = []
    for _ in range(ALARMS):
        times_ms.append(time_to("raised", 4))
        subprocess.run([BUILD / "src/aquactl/aquactl", "--socket", folder / "control", "ack"],
                       check=True, stdout=subprocess.DEVNULL)
        time_to("cleared", 8)
    return p99_figure("Sensor's reply to webhook, while another target hangs", times_ms, 1000)


def everything_on(rig: Rig) -> tuple[str, Webhook]:
    """A config with two targets, the heartbeat and MQTT, each over TLS."""
    folder, port = rig.folder(), rig.port()
    certificate, key = folder / "server.crt", folder / "server.key"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=b",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
                   check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    webhook = Webhook(rig, context)
    (folder / "mosquitto.conf").write_text(
        "user root\n" * (os.geteuid() == 0) + f"listener {port} 127.0.0.1\nallow_anonymous true\n"
        f"certfile {certificate}\nkeyfile {key}\n")
    rig.start("/usr/sbin/mosquitto", "-c", folder / "mosquitto.conf")
    wait_until(lambda: is_listening(port), "mosquitto")
    trust = f'ca_file = "{certificate}";'
    return f"""
        targets = {{ phone = {{ kind = "ntfy"; url = "{webhook.url}/farm"; {trust} }};
                     plant = {{ kind = "webhook"; url = "{webhook.url}"; {trust} }}; }};
        heartbeat = {{ url = "{webhook.url}"; {trust} }};
        mqtt = {{ host = "127.0.0.1"; port = {port}; home_assistant = true; {trust} }};""", webhook


def relay_change(rig: Rig, followed: bool) -> Figure:
    line, device = rig.terminal()
    folder = rig.folder()
    daemon = rig.aquad(timed_plant(device), TOOLS / "aquad_stamped", folder=folder)
    if followed:
        start_bridge(rig, folder, everything_on(rig)[0])
    return p99_figure(f"Sensor's reply to relay, {'with' if followed else 'without'} the bridge",
                      relay_times(line, daemon, SAMPLES), 2)


def footprint(rig: Rig) -> list[Figure]:
    """Side by side. Each target has sent an alarm, which stays active."""
    alarm = 'alarms = { low_oxygen = { channels = ["c0"]; below = 15; }; };'
    pids = {"aquad, 2 channels, alone": rig.aquad(rig.plant(2) + alarm).pid}
    webhooks = []
    for channels in 2, 32:
        folder = rig.folder()
        config, webhook = everything_on(rig)
        webhooks.append(webhook)
        pid = rig.aquad(rig.plant(channels) + alarm, folder=folder).pid
        if channels == 2:
            pids["aquad, 2 channels, with the bridge"] = pid
        pids[f"aquad-bridge, {channels} channels"] = start_bridge(rig, folder, config)
    time.sleep(WARM_UP_S)
    if any(webhook.arrivals.qsize() < 3 for webhook in webhooks):
        raise SystemExit("A target or the heartbeat has sent nothing.")

    before_s = {name: cpu_s(pid) for name, pid in pids.items()}
    time.sleep(RUN_S)
    figures = []
    for name, pid in pids.items():
        cpu, mib = (cpu_s(pid) - before_s[name]) / RUN_S * 100, private_mib(pid)
        most_mib = 5 if name.startswith("aquad-bridge") else 3
        figures.append(Figure(name, f"{cpu:.3f} % of a core, {mib:.2f} MiB",
                              f"under 0.2 %, {most_mib} MiB", cpu < 0.2 and mib < most_mib))
    return figures


def measure() -> list[Figure]:
    with Rig() as rig:
        figures = [delay(rig)]
    for followed in False, True:
        with Rig() as rig:
            figures.append(relay_change(rig, followed))
    with Rig() as rig:
        figures += footprint(rig)
    return figures
