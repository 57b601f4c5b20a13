"""The package aquad-bridge, under the board's systemd."""

import json
import re

from plant import plant

SENT = "/var/lib/aquad-bridge/sent"
BRIDGE = f'''
targets = {{
  sms = {{ kind = "command"; command = ["tee", "-a", "{SENT}"]; severity = "warning"; }};
}};
heartbeat = {{ url = "http://127.0.0.1:8000/ping"; every = "1s"; }};
mqtt = {{ host = "broker"; }};
'''


def test_the_bridge_is_confined_and_tells_of_low_oxygen_and_of_a_crash(board, sim):
    def service(key):
        return board.run(f"systemctl show --value --property {key} aquad-bridge")

    def wait_sent(name):
        board.wait(lambda: name in [json.loads(line)["name"] for line in board.run(
            f"cat {SENT} 2>/dev/null || true").splitlines()], f"the alarm {name}")

    board.start(plant() + 'alarms = { low_oxygen = { channels = ["basin"]; below = 1.4; }; };')
    try:
        board.run("""
            echo 127.0.0.1 broker >>/etc/hosts; mkdir -p /srv/checks; echo OK >/srv/checks/ping
            systemd-run --unit checks busybox httpd -f -vv -p 127.0.0.1:8000 -h /srv/checks
            dpkg --install /aquad-bridge.deb
        """)
        assert board.run("stat -c '%U %G %a' /etc/aquad/bridge.conf") == "root aquad-bridge 640"
        assert board.run(f"stat -c %U /proc/{service('MainPID')}") == "aquad-bridge"
        exposure = re.search(r"bridge.service: (\d+\.\d)",
                             board.run("systemd-analyze security aquad-bridge"))
        assert float(exposure[1]) <= 2.0

        aquactl = "setpriv --reuid aquad-bridge --regid aquad-bridge --init-groups aquactl"
        assert "not permitted" in board.attempt(f"{aquactl} status")[1]
        assert "Nothing can be changed" in board.attempt(
            f"{aquactl} --socket /run/aquad/control-monitor ack")[1]

        board.write("/etc/aquad/bridge.conf", "target = 1;")
        assert not board.succeeds("systemctl reload aquad-bridge")
        board.write("/etc/aquad/bridge.conf", BRIDGE)
        board.run("systemctl reload aquad-bridge")
        board.wait(lambda: service("StatusText") == "aquad answers. Targets: 1. The MQTT broker "
                   "FAILS: Connection refused.", lambda: f"more than {service('StatusText')}")
        board.wait(lambda: "url:/ping" in board.run("journalctl --unit checks"), "a ping")

        sim.set("basin", do=1.2)
        wait_sent("low_oxygen")
        board.run(f"kill -KILL {board.service('MainPID')}")
        wait_sent("restart")
        assert service("NRestarts") == "0"
    finally:
        print(board.run("journalctl --unit aquad-bridge --lines 40"))
        board.run("dpkg --purge aquad-bridge; systemctl stop checks")
    assert board.run("find /etc /var/lib -name '*aquad-bridge*' -o -name bridge.conf") == ""
