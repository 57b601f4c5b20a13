"""Who may look at the panel, and who may change something through it."""

import pytest

from harness import wait_until
from panel import PASSCODE, new_panel_fixture, panel_fixture  # noqa: F401

SET_POINT = "relays.blower.on"
CHANGE = ("set", SET_POINT, "1.8")

CHANGES = [
    CHANGE, ("reset", SET_POINT), ("clean",), ("hold", "basin", "1min"), ("release", "basin"),
    ("test", "relay", "blower", "on"), ("test", "output", "loop", "12"), ("trim", "loop", "low"),
    ("calibrate", "basin", "begin"), ("calibrate", "basin", "default"),
    ("calibrate", "basin", "cancel"), ("scan", "front", "1"), ("backup",), ("restore", "{}"),
    ("factory-reset",), ("address", "front", "1", "2"), ("tune", "air"), ("tune-progress",),
]
LOOKS = [("status",), ("version",), ("get",), ("schema",), ("sensor", "basin"), ("modbus",),
         ("calibrate", "basin", "history")]


def assert_only_looks(panel, code):
    for request in LOOKS:
        assert panel.call(*request).status == 200, request
    for request in CHANGES:
        answer = panel.call(*request)
        assert (answer.status, answer.json.get("code")) == (403, code), request
    status = panel.daemon.status()
    assert not status["channels"]["basin"]["held"] and not status["relays"]["blower"]["on"]
    assert panel.setting(SET_POINT) == 1.5


@pytest.mark.parametrize("passcode", ["", "1234567", "水质分析仪密码"], ids=["none", "7", "7 wide"])
def test_without_a_long_passcode_the_panel_is_read_only(new_panel, passcode):
    panel = new_panel(passcode=passcode)
    answer = panel.sign_in(passcode)
    assert (answer.status, answer.json["code"]) == (403, "read_only")
    assert "8 or more" in answer.json["error"]
    assert panel.call("status").headers["Aquad-Access"] == "read-only"
    assert_only_looks(panel, "read_only")


def test_changes_need_a_session(new_panel):
    panel = new_panel(passcode="12345678")
    assert_only_looks(panel, "passcode")
    inline = {"command": "set", "args": CHANGE[1:], "passcode": "12345678"}
    assert panel.fetch("/api/call", "POST", inline).status == 403
    assert panel.call(*CHANGE, headers={"Aquad-Session": "0" * 32}).status == 403

    assert panel.sign_in("12345678").status == 200
    assert panel.call(*CHANGE).status == 200
    assert panel.setting(SET_POINT) == 1.8
    assert panel.daemon.log_lines(r"blower\.on.*web \(127\.0\.0\.1\)|web \(127.*blower\.on")


def test_no_tuning_test_starts_over_http(panel):
    panel.daemon.reload(panel.daemon.config.replace("outputs = {", '''
        loops = { air = { channel = "basin"; set_point = 8; action = "raise"; gain = 5; }; };
        outputs = { drive = { source = "loop"; loop = "air"; };'''))
    panel.daemon.wait_log("Reloaded")
    panel.sign_in()
    assert "Use aquactl tune" in panel.call("tune", "air").json["error"]
    assert panel.daemon.status("loops.air.cause") == "mode"


def test_the_passcode_is_never_shown(panel):
    panel.sign_in()
    assert panel.call("set", "passcode", "sea-otters").status == 200
    bodies = [panel.call(*request).body for request in [*LOOKS, ("get", "passcode"), ("events",)]]
    for text in [*bodies, panel.fetch("/metrics").body, panel.daemon.log.encode()]:
        assert b"otter" not in text


@pytest.mark.parametrize("ending", ["signing out", "a new passcode", "a restart"])
def test_a_session_is_ended_by(panel, ending):
    panel.sign_in()
    assert panel.call("status").headers["Aquad-Access"] == "signed-in"
    if ending == "signing out":
        assert panel.fetch("/api/session", "DELETE").status == 200
    elif ending == "a new passcode":
        panel.daemon.reload(top='passcode = "another-one";')
    else:
        panel.daemon.restart()
        panel.wait_serving(2)
    assert panel.call(*CHANGE).status == 403
    assert panel.call("status").headers["Aquad-Access"] == "signed-out"


def test_wrong_tries_are_slowed(panel):
    """During the delay even the right passcode is refused, so guessing faster gains nothing."""
    wait_until(lambda: "Too many" in panel.sign_in("not-the-one").json["error"], "a delay")
    assert "Too many" in panel.sign_in().json["error"]
    assert panel.call("status").status == 200
    wait_until(lambda: panel.sign_in().status == 200, "the delay to end", interval=0.25)


def test_another_sites_page_can_do_nothing(panel):
    panel.sign_in()
    own = f"127.0.0.1:{panel.port}"
    for origin in ["http://other.example", "null", "http://127.0.0.1", f"http://{own}.example",
                   f"ftp://{own}", ""]:
        assert panel.call(*CHANGE, headers={"Origin": origin}).status == 403, origin
        assert panel.sign_in(headers={"Origin": origin}).status == 403, origin
    # What a form can send without asking first.
    for kind in ["text/plain", "application/x-www-form-urlencoded", "text/plain;application/json"]:
        assert panel.call(*CHANGE, headers={"Content-Type": kind}).status == 415, kind
    assert panel.setting(SET_POINT) == 1.5

    answer = panel.call(*CHANGE, headers={"Origin": f"http://{own}"})
    assert answer.status == 200
    assert "Access-Control-Allow-Origin" not in answer.headers
    assert "frame-ancestors 'none'" in panel.fetch("/").headers["Content-Security-Policy"]


def test_only_the_machines_own_names_are_answered(new_panel):
    panel = new_panel(web='hosts = ["plant.example"];')

    def status_as(host):
        return panel.sign_in(PASSCODE, {"Host": host, "Origin": f"http://{host}"}).status

    for host in ["localhost:8080", "127.0.0.1", "[::1]:80", "plant.example", "Plant.Example.:443"]:
        assert status_as(host) == 200, host
    for host in ["other.example", "plant.example.other.example", "127.0.0.1.other.example",
                 "localhost:80@other.example", "[::1", "lant.example", "", "x" * 300]:
        assert status_as(host) == 403, host
    assert "web.hosts" in panel.fetch("/", headers={"Host": "other.example"}).json["error"]


def test_allow_decides_who_connects_and_follows_a_reload(new_panel):
    panel = new_panel(web='allow = ["127.0.0.2"];')
    assert panel.fetch("/", source="127.0.0.2").status == 200
    with pytest.raises(ConnectionError):
        panel.fetch("/")
    panel.daemon.wait_log(r"refused 127\.0\.0\.1, which web\.allow")

    panel.daemon.reload(web='allow = ["127.0.0.1"];')
    assert panel.fetch("/").status == 200
    with pytest.raises(ConnectionError):
        panel.fetch("/", source="127.0.0.2")
