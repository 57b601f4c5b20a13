"""MQTT through a real mosquitto."""

import json
import re
import signal
import time

import pytest

from farm import farm_fixture  # noqa: F401
from harness import stays, wait_until
from servers import (Certificate, new_broker_fixture, subscribe_fixture,  # noqa: F401
                     web_server_fixture)

MQTT = 'mqtt = { host = "127.0.0.1"; port = $port; $keys };'
FAST = 'topic = "farm"; interval = "200ms";'
READINGS = "value", "display", "live", "saturation", "temperature"


def is_(expected):
    return lambda payload: payload == expected


def test_each_entry_is_published_and_only_online_is_retained(farm, bridge, new_broker, subscribe):
    broker = new_broker()
    subscriber = subscribe(broker)
    running = bridge(farm.daemon, MQTT, port=broker.port, keys='topic = "farm"; interval = "1h";')
    tank = subscriber.wait("farm/channels/tank1")
    assert tank.keys() == farm.daemon.status("channels.tank1").keys()
    assert (tank["status"], tank["value"], tank["unit"]) == ("ok", pytest.approx(8), "mg/L")
    assert subscriber.wait("farm/alarms") == []

    # An event does not wait for the interval.
    farm.dip("tank1", 3)
    subscriber.wait("farm/relays/blower", lambda blower: blower["on"])
    subscriber.wait("farm/alarms", lambda alarms: [a["name"] for a in alarms] == ["low_oxygen"])
    assert subscribe(broker).retained() == {"farm/online": "online"}

    running.kill()
    subscriber.wait("farm/online", is_("offline"))
    running.start()
    subscriber.wait("farm/online", is_("online"))
    running.stop()
    subscriber.wait("farm/online", is_("offline"))
    assert subscribe(broker).retained() == {"farm/online": "offline"}


def test_no_old_reading_comes_back_as_fresh(farm, bridge, new_broker, subscribe):
    broker = new_broker()
    bridge(farm.daemon, MQTT, port=broker.port,
           keys='topic = "farm"; interval = "1h"; home_assistant = true;')
    early = subscribe(broker)
    farm.sim.command("unplug", "tank1")
    early.wait("farm/channels/tank1", lambda tank: tank["status"] == "not_responding")
    assert farm.daemon.status("channels.tank1.value") == pytest.approx(8)

    late = subscribe(broker)
    broker.publish("homeassistant/status", "online")
    late.wait("farm/channels/tank2", lambda tank: tank["value"] == pytest.approx(8))
    wait_until(lambda: any(m.topic.endswith("/config") and not m.retained for m in late.messages),
               "the config to be sent again")
    assert {json.loads(tank)[key] for tank in late.on("farm/channels/tank1")
            for key in READINGS} == {None}


def test_sigstop_gives_offline_an_alarm_and_no_more_pings(farm, bridge, new_broker, subscribe,
                                                          web_server):
    broker, hook, checks = new_broker(), web_server(), web_server()
    subscriber = subscribe(broker)
    bridge(farm.daemon, MQTT + f'''
        targets = {{ plant = {{ kind = "webhook"; url = "{hook.url}"; }}; }};
        heartbeat = {{ url = "{checks.url}/ping/1"; every = "200ms"; }};''',
           port=broker.port, keys=FAST)
    subscriber.wait("farm/online", is_("online"))
    checks.wait_taken(3)
    assert checks.requests[0][:2] == ("GET", "/ping/1")

    def counts():
        return len(checks.requests), len(subscriber.on("farm/channels/tank1"))

    farm.daemon.process.send_signal(signal.SIGSTOP)
    stopped = time.monotonic()
    assert "It runs, but hangs" in hook.wait("raised", "aquad", "aquad")["text"]
    subscriber.wait("farm/online", is_("offline"))
    subscriber.wait("farm/alarms", lambda alarms: [a["name"] for a in alarms] == ["aquad"])
    before = counts()
    stays(lambda: counts() == before, 1, "the end of pings and readings")
    assert sum(request.at > stopped for request in checks.requests) <= 2

    farm.daemon.process.send_signal(signal.SIGCONT)
    hook.wait("cleared", "aquad", "aquad")
    subscriber.wait("farm/online", is_("online"))
    checks.wait_taken(before[0] + 1)


def test_a_retained_command_moves_nothing_across_restarts(farm, bridge, new_broker, subscribe):
    broker = new_broker()
    for topic in "farm/relays/blower/set", "farm/relays/blower", "homeassistant/status":
        broker.publish(topic, '{"command": "test", "args": ["relay", "blower", "on"], "on": true}',
                       "--retain")
    running = bridge(farm.daemon, MQTT, port=broker.port, keys=FAST + "home_assistant = true;")
    subscribe(broker).wait("farm/channels/tank1")
    broker.stop()
    running.wait_status("The MQTT broker FAILS")
    broker.start()
    subscribe(broker).wait("farm/channels/tank1")
    running.wait_log("The MQTT broker works again")
    running.restart()
    subscribe(broker).wait("farm/channels/tank1")
    assert farm.daemon.status("relays.blower.switches") == 0


def test_two_units_with_no_settings_share_no_id_and_no_topic(farm, bridge, new_broker, subscribe):
    broker = new_broker()
    subscriber = subscribe(broker)
    units = [bridge(farm.daemon, MQTT, port=broker.port, keys="") for _ in range(2)]

    def topic(unit):
        return unit.log_lines("Publishing under")[-1].split()[-1]

    topics = [topic(unit) for unit in units]
    for name in topics:
        subscriber.wait(f"{name}/online", is_("online"))
    assert len(set(topics)) == len(set(re.findall(r" as (aquad\w+)", broker.log))) == 2
    units[0].restart()
    assert topic(units[0]) == topics[0]


def test_two_units_with_one_id_slow_down(farm, bridge, new_broker):
    broker = new_broker()
    began = time.monotonic()
    for _ in range(2):
        unit = bridge(farm.daemon, MQTT, port=broker.port, keys='client_id = "twin";')
    broker.wait_log(" as twin ", count=8, timeout=60)
    assert time.monotonic() - began >= 0.75 * (1 + 2 + 4)
    assert "no other client has this client_id" in unit.log


def test_tls_and_a_password(farm, bridge, new_broker, subscribe, new_path):
    right, other = Certificate(new_path("right")), Certificate(new_path("other"))
    misnamed = Certificate(new_path("x"), "DNS:x.example")
    broker = new_broker(certificate=right, login=("aquad", "hunter2"))

    def unit(password, authority, port=broker.port):
        return bridge(farm.daemon, MQTT, start=False, port=port, keys=FAST + (
            f'username = "aquad"; password = "{password}"; ca_file = "{authority.path}";'))

    assert re.search("FAILED: .*not authorised; check username",
                     unit("hunter3", right).run("--test").stdout)
    assert re.search("FAILED: .*certificate verify failed; its certificate is refused",
                     unit("hunter2", other).run("--test").stdout)
    assert re.search("FAILED: .*host name verification failed",
                     unit("hunter2", misnamed, new_broker(certificate=misnamed).port)
                     .run("--test").stdout)
    running = unit("hunter2", right).start()
    assert subscribe(broker).wait("farm/channels/tank1")["value"] == pytest.approx(8)
    assert "hunter" not in running.log
