"""What a webhook or a command is told, and when."""

import json
import signal
import sys
import time
from pathlib import Path

from farm import farm_fixture, new_farm_fixture  # noqa: F401
from harness import stays, wait_until
from servers import RawServer, web_server_fixture  # noqa: F401

HOOK = 'targets = { plant = { kind = "webhook"; url = "$url"; $keys }; };'
LOW1, LOW2 = ("low_oxygen", "tank1"), ("low_oxygen", "tank2")


def test_a_webhook_follows_an_alarm_while_another_target_hangs(farm, bridge, web_server, owned):
    hook, hung = web_server(), owned(RawServer())
    bridge(farm.daemon, f'''targets = {{
        hung = {{ kind = "webhook"; url = "http://127.0.0.1:{hung.port}"; timeout = "10min"; }};
        plant = {{ kind = "webhook"; url = "{hook.url}/alarms?a=1"; token = "abc"; }}; }};''')
    farm.dip("tank1", 13)
    farm.dip("tank1", 1.42)
    raised = hook.wait("raised", *LOW1)
    assert raised.items() >= {
        "severity": "critical", "active": True, "acknowledged": False, "shelved": False,
        "since": farm.alarm("tank1")["since"], "text": "tank1 is low: 1.42 mg/L, under 5",
        "site": "North farm"}.items()
    request = hook.requests[0]
    assert (request.method, request.path) == ("POST", "/alarms?a=1")
    assert request.headers.items() >= {"Content-Type": "application/json",
                                       "Authorization": "Bearer abc"}.items()

    farm.ask("ack")
    assert hook.wait("acknowledged", *LOW1)["acknowledged"]
    farm.dip("tank1", 8)
    assert not hook.wait("cleared", *LOW1)["active"]
    assert hook.news() == [(event, *LOW1) for event in ("raised", "acknowledged", "cleared")]
    assert len({body["id"] for body in hook.taken}) == 3
    assert len(hung.connections) == 1


def test_a_warning_goes_to_whoever_asks_for_warnings(farm, bridge, web_server):
    hook = web_server()
    bridge(farm.daemon, HOOK, url=hook.url, keys='severity = "warning";')
    for oxygen in [13, 8] * 4:
        farm.dip("tank1", oxygen)
    hook.wait("cleared", "high_oxygen", "tank1", count=4)
    assert [news[0] for news in hook.news()] == ["raised", "cleared"] * 4


def test_a_reading_that_hovers_at_its_limit_is_one_alarm_and_one_all_clear(farm, bridge,
                                                                           web_server):
    hook = web_server()
    bridge(farm.daemon, HOOK, url=hook.url, keys="")
    for oxygen in [4.95, 5.05] * 10 + [8]:
        farm.dip("tank1", oxygen)
    hook.wait("cleared", *LOW1)
    assert hook.news() == [("raised", *LOW1), ("cleared", *LOW1)]


def test_the_second_person_is_woken_only_for_what_nobody_acknowledged(farm, bridge, web_server):
    first, second = web_server(), web_server()
    running = bridge(farm.daemon, f'''targets = {{
        first = {{ kind = "webhook"; url = "{first.url}"; repeat = "1s"; }};
        second = {{ kind = "webhook"; url = "{second.url}"; after = "8s"; }}; }};''')
    farm.dip("tank1", 3)
    farm.ask("ack")
    began = time.monotonic()
    farm.dip("tank2", 3)
    first.wait("reminder", *LOW2, count=2)
    running.restart()
    second.wait("raised", *LOW2)
    assert second.requests[0].at - began >= 8

    farm.ask("shelve", "low_oxygen", "tank2", "1h")
    assert second.wait("acknowledged", *LOW2)["shelved"]
    first.wait("acknowledged", *LOW2)
    count = len(first.taken)
    stays(lambda: len(first.taken) == count, 1.5, "the end of the reminders")
    assert second.news() == [("raised", *LOW2), ("acknowledged", *LOW2)]
    assert first.news().count(("raised", *LOW2)) == 1


def test_what_happened_while_the_bridge_was_away_is_told(farm, bridge, web_server):
    hook = web_server()
    running = bridge(farm.daemon, HOOK, url=hook.url, keys="")
    farm.dip("tank1", 3)
    hook.wait("raised", *LOW1)
    running.stop()
    for tank, oxygen in ("tank1", 8), ("tank2", 3), ("tank2", 8):
        farm.dip(tank, oxygen)
    farm.ask("ack", "low_oxygen", "tank1")
    missed = farm.alarm("tank2")

    running.start()
    assert hook.wait("raised", *LOW2)["time"] == missed["since"]
    assert hook.wait("cleared", *LOW2)["time"] == missed["ended"]
    hook.wait("cleared", *LOW1)
    assert len(hook.taken) == 4


def test_a_rename_or_a_restart_of_aquad_is_no_all_clear(farm, bridge, web_server):
    hook = web_server()
    running = bridge(farm.daemon, HOOK, url=hook.url, keys='severity = "warning";')
    farm.dip("tank2", 3)
    hook.wait("raised", *LOW2)
    farm.daemon.kill()
    farm.daemon.write_config(second="fry")
    farm.daemon.start()
    assert "after a crash" in hook.wait("raised", "restart", "aquad")["text"]
    running.wait_status("aquad answers")
    farm.sim.set("tank2", do=8)
    hook.wait("cleared", "low_oxygen", "fry")
    assert len(hook.taken) == 3, hook.news()


def test_kill_9_is_reported_and_a_restart_of_the_bridge_does_not_forget_it(farm, bridge,
                                                                           web_server):
    hook = web_server()
    running = bridge(farm.daemon, HOOK, url=hook.url, keys="")
    began = time.monotonic()
    farm.daemon.kill()
    silent = hook.wait("raised", "aquad", "aquad")
    assert hook.requests[0].at - began >= 9.9
    assert (silent["severity"], silent["site"]) == ("critical", "North farm")
    assert "aquad is not running" in silent["text"]
    running.wait_status("aquad is SILENT")

    running.stop()
    farm.daemon.start()
    running.start()
    assert hook.wait("cleared", "aquad", "aquad")["text"] == "aquad answers again"
    assert len(hook.taken) == 2


def test_the_site_is_named_even_if_aquad_never_answers(farm, bridge, web_server):
    hook = web_server()
    running = bridge(farm.daemon, HOOK, url=hook.url, keys="")
    running.stop()
    farm.daemon.stop()
    running.start()
    assert hook.wait("raised", "aquad", "aquad")["site"] == "North farm"


def test_a_run_of_crashes_is_reported_though_aquad_is_never_silent(farm, bridge, web_server):
    hook = web_server()
    bridge(farm.daemon, HOOK, url=hook.url, keys="")
    for number, end in enumerate([farm.daemon.stop] * 3 + [farm.daemon.kill] * 3):
        # Each alarm shows that the bridge has found this aquad.
        farm.dip("tank1", 8 if number % 2 else 3)
        hook.wait_taken(number + 1)
        assert ("raised", "aquad", "aquad") not in hook.news()
        end()
        farm.daemon.start()
    assert "keeps crashing" in hook.wait("raised", "aquad", "aquad")["text"]


def test_a_bridge_that_was_itself_stopped_does_not_blame_aquad(farm, bridge, web_server):
    hook = web_server()
    running = bridge(farm.daemon, HOOK, url=hook.url, keys="")
    running.process.send_signal(signal.SIGSTOP)
    farm.dip("tank1", 3)
    time.sleep(11)
    running.process.send_signal(signal.SIGCONT)
    farm.dip("tank1", 8)
    hook.wait("cleared", *LOW1)
    assert hook.news() == [("raised", *LOW1), ("cleared", *LOW1)]


def test_a_command_gets_its_arguments_and_the_json_as_they_are(new_farm, bridge, folder):
    label, words = "$(reboot) `x` \"<b>\" \\ 'é'", [" a, b; $$HOME ", "", "*"]
    farm = new_farm(limit=f"label = {json.dumps(label, ensure_ascii=False)};")
    out = folder / "out"
    script = ("import json, sys\n"
              f"open('{out}', 'w').write(json.dumps([sys.argv[1:], json.load(sys.stdin)]) + '\\n')")
    bridge(farm.daemon, 'targets = { sms = { kind = "command"; command = $command; }; };',
           command=json.dumps([sys.executable, "-c", script, *words]))
    farm.dip("tank1", 3)
    wait_until(lambda: out.exists() and out.read_text().endswith("\n"), "the command")
    arguments, message = json.loads(out.read_text())
    assert arguments == words
    assert (message["event"], message["text"]) == (
        "raised", f"{label}: tank1 is low: 3.00 mg/L, under 5")


def test_a_command_that_hangs_is_ended_with_its_children_and_tried_again(farm, bridge, folder):
    pids = folder / "pids"
    running = bridge(
        farm.daemon, 'targets = { sms = { kind = "command"; timeout = "2s"; command = $argv; }; };',
        argv=json.dumps(["sh", "-c", f"sleep 100 & echo $! >>{pids}; wait"]))
    farm.dip("tank1", 3)
    running.wait_log("Target sms failed.*killed, as it had not ended within 2s")
    wait_until(lambda: len(pids.read_text().split()) >= 2, "a second try")
    child = Path("/proc", pids.read_text().split()[0], "stat")
    assert not child.exists() or ") Z " in child.read_text()
