"""Targets, networks and disks that fail."""

import json
import os
import re
import socket
import subprocess
import time

import pytest

from farm import farm_fixture  # noqa: F401
from harness import stays, wait_until
from rig import with_own_mounts
from servers import Certificate, RawServer, web_server_fixture  # noqa: F401

HOOK = 'targets = { plant = { kind = "webhook"; url = "$url"; $keys }; };'
LOW1, LOW2 = ("low_oxygen", "tank1"), ("low_oxygen", "tank2")
CONNACK = bytes.fromhex("20 02 00 00")


def test_queued_alarms_outlast_a_crash_and_arrive_with_their_own_times(farm, bridge, web_server):
    hook = web_server(status=503)
    running = bridge(farm.daemon, HOOK, url=hook.url, keys='repeat = "1h";')
    for oxygen in [3, 8] * 5:
        farm.dip("tank1", oxygen)
    past = farm.alarm("tank1")
    farm.dip("tank2", 3)
    running.wait_saved("target-plant", "tank2 is low")
    wait_until(lambda: len(hook.requests) >= 2 and time.time() > past["ended"] + 2, "a retry")
    running.kill()

    hook.status = 200
    running.start()
    hook.wait("raised", *LOW2)
    assert hook.news() == [("raised", *LOW1), ("cleared", *LOW1)] * 2 + [("raised", *LOW2)]
    first, _, _, last, _ = hook.taken
    assert (first["time"], last["time"], last["count"]) == (past["first"], past["ended"], 5)
    assert first["id"] == hook.requests[0].body["id"] == hook.requests[1].body["id"]


def test_a_target_that_keeps_failing_is_reported_through_the_others(farm, bridge, web_server,
                                                                    free_port):
    other, port = web_server(), free_port()
    running = bridge(farm.daemon, f'''targets = {{
        phone = {{ kind = "ntfy"; url = "http://127.0.0.1:{port}/hunter2"; token = "hunter2"; }};
        plant = {{ kind = "webhook"; url = "{other.url}"; }}; }};''')
    farm.dip("tank1", 3)
    assert "Target phone is not getting" in other.wait("raised", "target", "phone", 1, 90)["text"]
    running.wait_status("Target phone FAILS: .*onnect")
    assert len(running.log_lines("Target phone")) == 2

    # A new alarm does not wait out the back-off, which is half a minute by now.
    phone = web_server(port)
    farm.dip("tank2", 3)
    other.wait("cleared", "target", "phone", timeout=20)
    assert "tank1" in phone.taken[0]["message"]
    running.wait_status(r"Targets: 2\.$")
    assert "hunter2" not in running.log + str(running.notifications) + str(other.taken)


def test_a_message_that_a_script_chokes_on_holds_back_no_alarm(farm, bridge, folder):
    sent = folder / "sent"
    sent.touch()
    running = bridge(farm.daemon, 'targets = { sms = { kind = "command"; command = $argv; }; };',
                     argv=json.dumps(["sh", "-c", f"""grep '"event":"raised"' >>{sent}"""]))

    def wait_sent(*subjects):
        wait_until(lambda: tuple(re.findall(r'"subject":"(\w+)"', sent.read_text())) == subjects,
                   lambda: f"{subjects} in {sent.read_text()}", 90)

    farm.dip("tank1", 3)
    farm.dip("tank1", 8)
    farm.dip("tank2", 3)
    wait_sent("tank1", "tank2")
    running.wait_status("Target sms FAILS: the command ended with status 1")
    assert not running.log_lines("works again")

    farm.dip("tank1", 3)
    wait_sent("tank1", "tank2", "tank1")
    running.wait_log("Target sms works again")


@pytest.mark.parametrize("status", [302, 401])
def test_a_refusal_is_not_retried_and_the_alarm_comes_once_it_is_mended(farm, bridge, web_server,
                                                                        status):
    hook, other = web_server(status=status), web_server()
    running = bridge(farm.daemon, f'''targets = {{
        plant = {{ kind = "webhook"; url = "{hook.url}"; }};
        other = {{ kind = "webhook"; url = "{other.url}"; }}; }};''')
    farm.dip("tank1", 3)
    assert f"HTTP {status}" in other.wait("raised", "target", "plant")["text"]
    stays(lambda: len(hook.requests) == 1, 2, "no second try")

    hook.status = 200
    running.restart()
    hook.wait("reminder", *LOW1)
    other.wait("cleared", "target", "plant")


def test_a_wrong_certificate_is_refused_with_the_reason(bridge, web_server, new_path):
    right, misnamed = Certificate(new_path("right")), Certificate(new_path("x"), "DNS:x.example")

    def result(certificate, keys):
        server = web_server(certificate=certificate)
        done = bridge(None, HOOK, start=False, url=server.url, keys=keys).run("--test")
        assert bool(server.requests) == (done.returncode == 0)
        return done.stdout

    assert re.search("plant: FAILED: .*self.signed certificate; check", result(right, ""))
    assert re.search("plant: FAILED: .*subject name",
                     result(misnamed, f'ca_file = "{misnamed.path}";'))
    assert "plant: sent" in result(right, f'ca_file = "{right.path}";')


def test_an_authority_that_the_system_trusts_is_enough(farm, bridge, web_server, new_path):
    store = new_path("certs")
    store.mkdir()
    certificate = Certificate(store / "authority")
    subprocess.run(["openssl", "rehash", store], check=True)
    hook = web_server(certificate=certificate)
    bridge(farm.daemon, HOOK, url=hook.url, keys="",
           wrapper=with_own_mounts(f"mount --bind {store} /etc/ssl/certs"))
    farm.dip("tank1", 3)
    hook.wait("raised", *LOW1)


def test_alarms_go_out_with_a_damaged_queue_or_no_disk(farm, bridge, web_server):
    hook = web_server()
    farm.dip("tank1", 3)
    running = bridge(farm.daemon, HOOK, url=hook.url, keys="")
    hook.wait("raised", *LOW1)
    running.stop()
    queue = running.state_dir / "target-plant.json"
    queue.write_text(queue.read_text()[:100])
    running.start()
    hook.wait("raised", *LOW1, count=2)
    running.wait_log("target-plant.json: it is damaged.*kept")
    assert len(queue.with_suffix(".json.damaged").read_text()) == 100

    running.stop()
    running.state_dir = running.config_path / "state"
    running.write_config()
    running.start()
    hook.wait("raised", *LOW1, count=3)
    running.wait_status("Saving target-plant.json FAILS: Not a directory")


@pytest.fixture
def silent_dns(owned, folder):
    """A wrapper under which every look-up goes to a loopback address that never answers."""
    address = f"127.53.{os.getpid() >> 8 & 255}.{os.getpid() & 255}"
    try:
        owned(socket.socket(type=socket.SOCK_DGRAM)).bind((address, 53))
    except PermissionError:
        pytest.skip("this user may not listen on port 53")
    (folder / "resolv.conf").write_text(f"nameserver {address}\noptions timeout:30 attempts:5\n")
    (folder / "nsswitch.conf").write_text("hosts: dns\n")
    return with_own_mounts(f"mount --bind {folder}/resolv.conf /etc/resolv.conf;"
                           f"mount --bind {folder}/nsswitch.conf /etc/nsswitch.conf")


def assert_idle(running, seconds):
    """A spin takes all the CPU that it gets, and working takes under a hundredth of this."""
    before_s = running.cpu_s()
    time.sleep(seconds)
    assert running.cpu_s() - before_s < 0.1 * seconds


def test_silent_dns_holds_up_no_other_target_and_no_stop(farm, bridge, web_server, silent_dns):
    hook = web_server()
    running = bridge(farm.daemon, f'''
        targets = {{ phone = {{ kind = "webhook"; url = "https://ntfy.invalid/a"; }};
                     plant = {{ kind = "webhook"; url = "{hook.url}"; }}; }};
        heartbeat = {{ url = "https://checks.invalid/a"; }};
        mqtt = {{ host = "broker.invalid"; }};''', wrapper=silent_dns)
    farm.dip("tank1", 3)
    hook.wait("raised", *LOW1)
    assert farm.daemon.status("relays.blower.on")
    assert_idle(running, 3)
    running.stop()
    running.wait_saved("target-phone", "raised")


@pytest.mark.parametrize("tls", ["false", "true"])
@pytest.mark.parametrize("peer", ["closed", "silent"])
def test_a_dead_broker_makes_nothing_spin(farm, bridge, web_server, owned, free_port, peer, tls):
    hook, port = web_server(), free_port() if peer == "closed" else owned(RawServer()).port
    running = bridge(farm.daemon,
                     HOOK + 'mqtt = { host = "127.0.0.1"; port = $port; tls = $tls; };',
                     url=hook.url, keys="", port=port, tls=tls)
    assert_idle(running, 3)
    farm.dip("tank1", 3)
    hook.wait("raised", *LOW1)
    running.wait_status("The MQTT broker FAILS: " + (
        "Connection refused" if peer == "closed" else "it did not answer within 10 s"))


def test_a_broker_that_stops_reading_costs_no_memory(aquad, bridge, owned):
    relays = "".join(f'r{i} = {{ mode = "alarm"; }};' for i in range(32))
    broker = owned(RawServer(CONNACK))
    # The sanitizer would keep what is freed.
    running = bridge(aquad(f"relays = {{ {relays} }};"),
                     f'mqtt = {{ host = "127.0.0.1"; port = {broker.port}; interval = "100ms"; }};',
                     env={"ASAN_OPTIONS": "quarantine_size_mb=0:thread_local_quarantine_size_kb=0"})
    time.sleep(3)
    before_kib = running.heap_kib()
    time.sleep(10)
    assert running.heap_kib() - before_kib < 512

    # It was handed one batch, and no other while that was unconfirmed.
    broker.connections[0].settimeout(1)
    heard = b""
    with pytest.raises(TimeoutError):
        while more := broker.connections[0].recv(65536):
            heard += more
    assert heard.count(b"/relays/r31") == 1


def test_a_broker_that_drops_each_connection_gets_few_tries_and_log_lines(farm, bridge, owned):
    broker = owned(RawServer(CONNACK, hangs_up=True))
    began = time.monotonic()
    running = bridge(farm.daemon, f'mqtt = {{ host = "127.0.0.1"; port = {broker.port}; }};')
    wait_until(lambda: len(broker.connections) >= 4, "four tries")
    assert time.monotonic() - began >= 0.75 * (1 + 2 + 4)
    assert len(running.log_lines("MQTT broker")) == 1
