"""Alarms in the running daemon: commands, events, storage, and troubles outside the core."""

import re
import socket
import time

import pytest

from harness import Refused, wait_until
from rig import Journal, with_journal_at, with_own_mounts

PASSCODE = "04170417"
FARM = '''
buses = { shed = { device = "$line"; }; };
channels = {
  tank1 = { bus = "shed"; probe = "hamilton-visiferm"; address = 1; $TANK };
  tank2 = { bus = "shed"; probe = "hamilton-visiferm"; address = 2; $TANK };
};
alarms = { low_oxygen = { channels = ["tank1", "tank2"]; below = 5; deadband = 0.3; }; };
relays = { horn = { mode = "horn"; }; alarm = { mode = "alarm"; }; };
$more
'''.replace("$TANK", 'poll = "50ms"; dampening = 0; unit = "mg/L";')


class Farm:
    def __init__(self, aquad, sim, more="", **options):
        self.sim = sim
        for address in 1, 2:
            line = sim.add(f"tank{address}", "hamilton-visiferm", address=address, do=8,
                           temperature=25)
        self.daemon = aquad(FARM, line=line, more=more, **options)
        self.ask = self.daemon.ask
        self.wait_readings()

    def wait_readings(self):
        for tank in "tank1", "tank2":
            self.daemon.wait_status(f"channels.{tank}.status", "ok")

    def dip(self, tank, do):
        self.sim.set(tank, do=do)
        self.daemon.wait_status(f"channels.{tank}.value", pytest.approx(do, abs=0.01))

    def alarms(self):
        return {(alarm["name"], alarm["subject"]): alarm for alarm in self.ask("alarms")["alarms"]}

    def wait_alarm(self, name, subject):
        return wait_until(lambda: self.alarms().get((name, subject)), f"{name} of {subject}")

    def sounds(self):
        return self.daemon.status("relays.horn.on")

    def crash(self):
        self.daemon.kill()
        self.daemon.start()
        self.wait_readings()

    def refusal(self, *words, **options):
        with pytest.raises(Refused) as refused:
            self.ask(*words, **options)
        return str(refused.value)


@pytest.fixture
def farm(aquad, sim):
    return lambda *args, **options: Farm(aquad, sim, *args, **options)


def test_a_night_and_a_crash(farm):
    farm = farm()
    assert farm.daemon.status("alarms") == []
    before = int(time.time())
    farm.dip("tank1", 1.42)
    alarm, = farm.daemon.status("alarms")
    assert before <= alarm["since"] <= time.time()
    assert alarm.items() >= {
        "name": "low_oxygen", "subject": "tank1", "severity": "critical", "active": True,
        "acknowledged": False, "shelved": False, "text": "tank1 is low: 1.42 mg/L, under 5"}.items()
    assert farm.sounds()

    assert farm.ask("ack")["alarms"] == [{"name": "low_oxygen", "subject": "tank1"}]
    assert not farm.sounds() and not farm.daemon.status("relays.alarm.on")
    farm.dip("tank2", 3)
    assert farm.sounds()
    farm.dip("tank2", 8)
    assert farm.ask("ack", "fault")["warnings"] == [], "its reply waits for the disk"
    # The storage thread works in order, so by the second answer the commit is over.
    events = [farm.ask("events", kind="alarm", subject="tank2") for _ in range(2)][1]

    farm.crash()
    listed = [(key, found["active"], found["acknowledged"]) for key, found in farm.alarms().items()]
    assert listed == [
        (("low_oxygen", "tank1"), True, True), (("low_oxygen", "tank2"), False, False),
        (("restart", "aquad"), False, False)]
    assert farm.alarms()["low_oxygen", "tank1"]["since"] == alarm["since"]
    assert farm.alarms()["low_oxygen", "tank2"]["text"] == "tank2 was low: 3.00 mg/L, under 5"
    assert farm.ask("events", kind="alarm", subject="tank2") == events
    assert len(events["events"]) == 2
    assert not farm.sounds()

    farm.daemon.restart()
    assert farm.alarms()["restart", "aquad"]["count"] == 1, "a stop in good order is no outage"
    farm.ask("ack", "all")
    farm.crash()
    assert list(farm.alarms()) == [("low_oxygen", "tank1"), ("restart", "aquad")]


def test_an_outage_says_how_long_it_was(aquad):
    daemon = aquad("")
    daemon.kill()
    (daemon.state_dir / ".running").write_text(f"{int(time.time()) - 3 * 3600 - 300:012}")
    daemon.start()
    alarm, = daemon.status("alarms")
    assert alarm["text"].endswith("control was away for up to 3 h 5 min")


def test_shelving_needs_the_passcode_and_spares_the_next_tank(farm):
    farm = farm(f'passcode = "{PASSCODE}";')
    farm.dip("tank1", 1)
    assert "passcode" in farm.refusal("shelve", "low_oxygen", "1h")
    assert "from 1s to 1d" in farm.refusal("shelve", "low_oxygen", "25h", passcode=PASSCODE)
    farm.ask("shelve", "low_oxygen", "24h", passcode=PASSCODE)
    assert not farm.sounds() and not farm.daemon.status("relays.alarm.on")
    farm.crash()
    assert 86000 < farm.alarms()["low_oxygen", "tank1"]["shelved_s"] <= 86400 and not farm.sounds()

    farm.dip("tank2", 1)
    assert farm.sounds()
    assert "horn sounds on" in farm.ask("ack", "restart")["message"]
    farm.ask("ack", "LOW_OXYGEN", "Tank2")
    assert not farm.sounds()
    farm.ask("unshelve")
    assert farm.sounds()


def test_shelving_ahead_of_time_and_words_typed_wrong(farm):
    farm = farm()
    assert "name its subject" in farm.refusal("shelve", "low_oxygen", "1h")
    farm.ask("shelve", "low_oxygen", "tank2", "1h")
    farm.dip("tank2", 1)
    assert not farm.sounds() and farm.alarms()["low_oxygen", "tank2"]["active"]

    farm.dip("tank1", 1)
    assert 'as in "low_oxygen tank1"' in farm.refusal("ack", "tank1")
    assert 'mean "low_oxygen"' in farm.refusal("ack", "low_oxigen")
    assert 'no subject "tank9"' in farm.refusal("ack", "low_oxygen", "tank9")
    assert "duration" in farm.refusal("shelve", "low_oxygen", "tank1")
    assert "nothing" in farm.ask("ack", "fault", "tank1")["message"]
    assert farm.sounds()


def test_each_change_is_an_event_with_an_id_of_its_own(farm, owned, folder):
    journal = owned(Journal(folder / "journal"))
    farm = farm(wrapper=with_journal_at(folder / "journal"))
    farm.dip("tank1", 1.42)
    for words in ["ack"], ["shelve", "low_oxygen", "1h"], ["unshelve"]:
        farm.ask(*words)
    farm.dip("tank1", 8)
    farm.daemon.restart()

    told = [re.sub(r" \(uid \d+\)", "", event["text"])
            for event in farm.ask("events", kind="alarm", subject="tank1")["events"]]
    assert told[::-1] == [
        "low_oxygen raised (critical): tank1 is low: 1.42 mg/L, under 5",
        "low_oxygen acknowledged, through aquactl",
        "low_oxygen shelved for 1h, through aquactl",
        "low_oxygen unshelved, through aquactl",
        "low_oxygen cleared: tank1 was low: 1.42 mg/L, under 5"]
    assert [event["kind"] for event in farm.ask("events", subject="aquad")["events"]] == [
        "start", "stop", "start"]

    journal.wait_for("stop")
    entries = [entry for entry in journal.entries if entry.get("AQUAD_ALARM") == "low_oxygen"]
    assert len({entry["MESSAGE_ID"] for entry in entries}) == 5
    assert (entries[0]["AQUAD_SEVERITY"], entries[0]["PRIORITY"]) == ("critical", "3")


def test_a_new_unit_takes_the_limit_along_or_is_refused(farm):
    farm = farm()
    assert "together" in farm.refusal("set", "channels.tank1.unit", "%sat")
    farm.ask("set", "channels.tank1.unit", "%sat", "channels.tank2.unit", "%sat")
    settings = farm.ask("get", "alarms")["settings"]
    # Fresh water holds 8.26 mg/L at 25 °C.
    assert settings["alarms.low_oxygen.below"] == pytest.approx(100 * 5 / 8.26, abs=0.1)
    assert settings["alarms.low_oxygen.deadband"] == pytest.approx(100 * 0.3 / 8.26, abs=0.01)
    assert farm.alarms() == {}

    assert "no reading is under 0" in farm.ask("set", "alarms.low_oxygen.below", 0)["message"]
    assert farm.alarms()["unreachable", "low_oxygen"]["severity"] == "critical" and farm.sounds()


def test_ack_takes_effect_on_a_disk_that_takes_nothing(farm, folder):
    state = folder / "disk"
    state.mkdir()
    farm = farm(f'state_dir = "{state}";',
                wrapper=with_own_mounts(f"mount -t tmpfs -o ro none {state}"))
    farm.dip("tank1", 1)
    assert farm.wait_alarm("storage", "disk")["severity"] == "warning"
    assert len(farm.alarms()) == 2, "the history and the state fail for one cause"
    assert "not yet on disk" in farm.ask("ack")["message"]
    assert not farm.sounds()


def test_each_notice_is_an_alarm(farm, owned):
    taken = owned(socket.create_server(("127.0.0.1", 0)))
    port = taken.getsockname()[1]
    farm = farm(f'''modbus_ports = {{ lan = {{ listen = "127.0.0.1:{port}"; }}; }};
                    modbus_units = {{ all = {{ map = "native"; }}; }};''')
    assert "in use" in farm.wait_alarm("port", "lan")["text"]

    farm.ask("calibrate", "tank1", "adjust", gain=1.01)
    farm.daemon.reload("mistake")
    assert farm.wait_alarm("config", "file")["severity"] == "warning"
    farm.daemon.stop()
    (farm.daemon.state_dir / "calibration.conf").write_text("")
    farm.daemon.wrapper = ["sh", "-c", 'exec "$@" --fallback', "sh"]
    farm.daemon.start()
    assert "spare" in farm.wait_alarm("storage", "state")["text"]
    assert "aquad.conf:1" in farm.alarms()["config", "aquad"]["text"] and farm.sounds()
    farm.daemon.wait_status("notices", lambda notices: "Port lan" in str(notices))

    farm.daemon.stop()
    for path in farm.daemon.state_dir.glob("calibration.conf*"):
        path.unlink()
    farm.daemon.start()
    farm.daemon.reload(FARM, more="")
    left = [("state", True), ("config", False)]
    farm.daemon.wait_status("alarms", lambda alarms: left == [
        (alarm["name"], alarm["active"]) for alarm in alarms])
    assert farm.alarms()["state", "state"]["channels"] == ["tank1", "tank2"]


def test_a_bus_with_no_channel_is_a_warning(aquad, folder):
    daemon = aquad('buses = { spare = { device = "$line"; }; };', line=folder / "absent")
    alarm, = daemon.wait_status("alarms", bool)
    assert (alarm["name"], alarm["subject"], alarm["severity"]) == ("port", "spare", "warning")


def test_systemd_is_told_the_worst_alarm_and_any_test(farm, owned, new_path):
    path = str(new_path("notify"))
    systemd = owned(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
    systemd.bind(path)
    systemd.settimeout(30)
    farm = farm(env={"NOTIFY_SOCKET": path})
    farm.dip("tank1", 4)
    farm.dip("tank2", 1)
    farm.ask("test", "relay", "alarm", "on")
    status = (b"STATUS=2 of 2 channels ok. ALARM low_oxygen tank2, and 1 more: see aquactl alarms. "
              b"Not in auto: alarm: test")
    wait_until(lambda: systemd.recv(4096) == status, "the status", interval=0)


def test_a_cut_cable_to_32_probes_is_one_alarm(aquad, sim):
    names = [f"tank{address}" for address in range(1, 33)]
    for address, name in enumerate(names, 1):
        line = sim.add(name, "hamilton-visiferm", address=address, do=8)
    channels = "".join(f'{name} = {{ bus = "shed"; probe = "hamilton-visiferm"; '
                       f'address = {address}; max_age = "3s"; }};'
                       for address, name in enumerate(names, 1))
    daemon = aquad(f'buses = {{ shed = {{ device = "{line}"; }}; }}; channels = {{ {channels} }};')

    def all_ok(channels):
        return all(channel["status"] == "ok" for channel in channels.values())

    daemon.wait_status("channels", all_ok)
    for name in names:
        sim.command("unplug", name)
    alarm, = daemon.wait_status("alarms", bool, timeout=60)
    assert (alarm["name"], alarm["subject"], alarm["channels"]) == ("fault", "shed", names)

    for name in names:
        sim.command("plug", name)
    daemon.wait_status("channels", all_ok, timeout=60)
    alarm, = daemon.status("alarms")
    assert (alarm["subject"], alarm["active"]) == ("shed", False)
