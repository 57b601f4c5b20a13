"""SIGHUP: a bad file is refused whole, and what did not change is undisturbed."""

import pytest

from harness import stays, wait_until

CONFIG = """
buses = { front = { device = "$line"; timeout = 5; }; };
channels = {
  $first_channel
  basin = { bus = "front"; probe = "insite-4000"; poll = "50ms"; dampening = 0; };
};
relays = {
  $first_relay
  blower = { mode = "low"; channel = "basin"; on = $on; off = $off; min_on = $min_on;
             on_fault = "off"; on_stop = "off"; };
  jet = { mode = "clean"; };
};
cleaning = { wash = { channels = ["basin"]; steps = (["jet"]); every = "2h"; jet = 90; }; };
modbus_ports = { lan = { listen = "127.0.0.1:$port"; }; };
modbus_units = { analyzer = { map = "dca24"; channels = ["basin"]; }; };
"""

# Entries ahead of the others, so that every index moves.
NEWCOMERS = {
    "first_channel": 'spare = { bus = "front"; probe = "insite-1000"; address = 9; enabled = 0; };',
    "first_relay": 'horn = { mode = "alarm"; };',
}
READ_OXYGEN = "01 04 00 01 00 01"


@pytest.fixture
def daemon(aquad, sim, free_port):
    """At 2 ppm, between the set points, so the blower stays as it is: off."""
    daemon = aquad(CONFIG, line=sim.add("basin", "insite-4000", model="M10", do=2), on=1.5, off=2.5,
                   min_on=0, port=free_port(), first_channel="", first_relay="")
    daemon.wait_status("channels.basin.status", "ok")
    return daemon


def setting(daemon, path):
    return daemon.ask("get", path)["settings"][path]


def add_newcomers(daemon):
    daemon.reload(**NEWCOMERS)
    daemon.wait_status("relays", lambda relays: "horn" in relays)


def test_a_new_set_point_takes_effect(daemon):
    assert not daemon.status("relays.blower.on")
    daemon.reload(on=2.2)
    daemon.wait_status("relays.blower.on", True)


def test_a_bad_file_is_refused_whole(daemon):
    daemon.reload(on=2.2, first_relay='horn = { mode = "alram"; };')
    daemon.wait_log(r'aquad\.conf:8: relays\.horn\.mode: .*did you mean "alarm"')
    assert setting(daemon, "relays.blower.on") == 1.5
    assert not daemon.status("relays.blower.on") and "horn" not in daemon.status("relays")

    daemon.reload(first_relay="")
    daemon.wait_status("relays.blower.on", True)


def test_a_file_that_is_gone_or_emptied_changes_nothing(daemon):
    before = daemon.ask("get")
    daemon.config_path.write_text("")
    daemon.reload()
    daemon.wait_log("the file is empty")
    daemon.config_path.unlink()
    daemon.reload()
    daemon.wait_log("No such file")
    assert daemon.ask("get") == before


def test_relays_readings_and_connections_are_undisturbed(daemon, sim, raw_tcp):
    sim.set("basin", do=1)
    daemon.wait_status("relays.blower.on", True)
    sim.set("basin", do=2)
    daemon.wait_status("channels.basin.value", pytest.approx(2))
    client = raw_tcp(daemon.values["port"])
    assert client.transact(READ_OXYGEN) == bytes.fromhex("01 04 02 00 C8")
    before = daemon.status()

    # With the sensor slow to answer, a channel that had restarted would show it.
    sim.set("basin", delay_ms=1000)
    add_newcomers(daemon)
    after = daemon.status()
    assert after["channels"]["basin"]["status"] == "ok"
    assert after["relays"]["blower"] == before["relays"]["blower"]
    assert after["cleaning"]["wash"]["next_s"] < before["cleaning"]["wash"]["next_s"]
    assert client.transact(READ_OXYGEN) == bytes.fromhex("01 04 02 00 C8")


def test_a_cleaning_cycle_and_its_hold_run_on(daemon):
    daemon.ask("clean")
    daemon.wait_status("relays.jet.on", True)
    add_newcomers(daemon)
    status = daemon.status()
    assert (status["relays"]["jet"]["on"], status["relays"]["jet"]["switches"]) == (True, 1)
    assert status["channels"]["basin"]["hold"] == "cleaning"


def test_a_motor_timer_outlasts_a_new_set_point(daemon):
    daemon.reload(on=2.2, min_on=3600)
    daemon.wait_status("relays.blower.on", True)
    daemon.reload(on=0.5, off=1)
    daemon.wait_status("relays.blower.cause", "timer")
    stays(lambda: daemon.status("relays.blower.on"), 0.3, "the blower's run")


def test_a_port_moves(daemon, free_port, raw_tcp):
    old, new = daemon.values["port"], free_port()
    daemon.reload(port=new)
    wait_until(lambda: setting(daemon, "modbus_ports.lan.listen").endswith(f":{new}"), "the reload")
    assert raw_tcp(new).transact(READ_OXYGEN) == bytes.fromhex("01 04 02 00 C8")
    with pytest.raises(ConnectionRefusedError):
        raw_tcp(old)


def test_a_run_time_setting_holds_until_its_own_key_is_edited(daemon):
    daemon.ask("set", "relays.blower.on", 1.8)
    daemon.reload(off=3)
    daemon.wait_status("relays.blower.off_at", 3)
    assert setting(daemon, "relays.blower.on") == 1.8

    daemon.reload(on=1.2)
    daemon.wait_status("relays.blower.on_at", 1.2)
    daemon.wait_log(r"relays\.blower\.on.*edited in the file")

    # Going back to the first value must not bring the lapsed setting back.
    daemon.stop()
    daemon.write_config(on=1.5)
    assert setting(daemon.start(), "relays.blower.on") == 1.5


def test_an_edit_wins_over_a_run_time_setting_that_cannot_stand_beside_it(daemon):
    daemon.ask("set", "relays.blower.on", 1.9, "channels.basin.salinity", 5)
    daemon.reload(off=1.7)
    daemon.wait_status("relays.blower.off_at", 1.7)
    daemon.wait_log(r"relays\.blower\.on.*conflicts with the edited file")
    assert daemon.ask("get")["changed"] == ["channels.basin.salinity"]
