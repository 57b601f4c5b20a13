"""ntfy and email: messages that people read."""

import json
import re
import time

import pytest

from farm import farm_fixture, new_farm_fixture  # noqa: F401
from servers import Certificate, MailServer, Ntfy, needs_ntfy, web_server_fixture  # noqa: F401

PHONE = 'targets = { phone = { kind = "ntfy"; url = "$url/north-farm"; }; };'
OWNER = '''targets = { owner = { kind = "email"; url = "$url"; from = "aquad@farm.example";
                                 to = $to; $keys }; };'''
TO = '["owner@farm.example", "night@farm.example"]'
SITE, LABEL = '北区 "N" =?utf-8?q?x?= <b>', '."Fry" & <i>\\ ' + "é" * 20
TITLE = f"{SITE}: ALARM: {LABEL}: tank1 is low: 1.42 mg/L, under 5 (and 1 more)"


def quoted(text):
    return json.dumps(text, ensure_ascii=False)[1:-1]


def date(unix_s):
    return time.strftime("%F %T UTC", time.gmtime(unix_s))


def raise_both(farm, running):
    """The bridge finds them together, however slow this machine is."""
    running.stop()
    farm.dip("tank1", 1.42)
    farm.dip("tank2", 3)
    running.start()


@needs_ntfy
def test_a_real_ntfy_shows_an_alarm_and_its_end(new_farm, bridge, owned, folder, free_port):
    ntfy = owned(Ntfy(folder, free_port()))
    farm = new_farm(site=quoted(SITE), limit=f'label = "{quoted(LABEL)}";')
    raise_both(farm, bridge(farm.daemon, PHONE, url=ntfy.url))
    [alarm] = ntfy.wait("north-farm", 1)
    assert alarm["title"] == TITLE
    assert alarm["priority"] == 5 and len(alarm["message"].splitlines()) == 2

    farm.dip("tank1", 8)
    ended = ntfy.wait("north-farm", 2)[1]
    assert ended["priority"] == 2 and "Ended" in ended["title"]


@needs_ntfy
def test_a_real_ntfy_takes_the_longest_message(aquad, sim, bridge, owned, folder, free_port):
    ntfy = owned(Ntfy(folder, free_port()))
    label = quoted('"' * 80)
    limits = "".join(f'l{i} = {{ channels = ["tank"]; below = 5; label = "{label}"; }};'
                     for i in range(32))
    daemon = aquad(f'''buses = {{ shed = {{ device = "$line"; }}; }}; alarms = {{ {limits} }};
                       channels = {{ tank = {{ bus = "shed"; probe = "insite-4000"; }}; }};''',
                   line=sim.add("tank", "insite-4000", model="M10", do=2))
    bridge(daemon, PHONE, url=ntfy.url)
    [alarm] = ntfy.wait("north-farm", 1)
    *lines, rest = alarm["message"].splitlines()
    assert len(lines) + int(re.match(r"And (\d+) more", rest)[1]) == 32


def test_alarms_within_a_few_seconds_share_a_request_to_ntfys_root(farm, bridge, web_server):
    server = web_server()
    raise_both(farm, bridge(farm.daemon, PHONE, url=f"{server.url}/behind/proxy"))
    [message] = server.wait_taken(1)
    assert server.requests[0].path == "/behind/proxy/"
    assert (message["topic"], message["priority"]) == ("north-farm", 5)
    assert message["message"].splitlines() == [
        f"ALARM: {tank} is low: {value} mg/L, under 5 "
        f"(low_oxygen, raised {date(farm.alarm(tank)['since'])})"
        for tank, value in (("tank1", "1.42"), ("tank2", "3.00"))]


def test_a_dead_bus_is_one_message(farm, bridge, web_server):
    server = web_server()
    bridge(farm.daemon, PHONE, url=server.url)
    farm.sim.command("remove", farm.line)
    [message] = server.wait_taken(1)
    assert len(message["message"].splitlines()) == 1 and "shed" in message["message"]


def test_after_an_outage_comes_one_summary(farm, bridge, web_server):
    server = web_server(status=429)
    running = bridge(farm.daemon, PHONE, url=server.url)
    for oxygen in 3, 8, 2, 8, 4, 8:
        farm.dip("tank1", oxygen)
    farm.dip("tank2", 3)
    running.wait_saved("target-phone", "tank2 is low")
    running.wait_status("Target phone FAILS: the server answered HTTP 429")
    running.stop()
    server.status = 200
    running.start()

    [summary] = server.wait_taken(1)
    active, ended = summary["message"].splitlines()
    assert active.startswith("ALARM: tank2 is low") and summary["priority"] == 5
    past = farm.alarm("tank1")
    assert ended.startswith("Ended: tank1 was low: 2.00 mg/L") and "3 times in all" in ended
    assert f"raised {date(past['first'])}" in ended and f"ended {date(past['ended'])}" in ended


def test_text_stays_text_in_an_email(new_farm, bridge, owned, free_port):
    server = owned(MailServer(free_port()))
    farm = new_farm(site=quoted(SITE), limit=f'label = "{quoted(LABEL)}";')
    raise_both(farm, bridge(farm.daemon, OWNER, url=server.url, to=TO, keys=""))
    [mail] = server.wait()
    [envelope] = server.envelopes
    assert (envelope.mail_from, envelope.rcpt_tos) == ("aquad@farm.example", json.loads(TO))
    assert envelope.content.isascii() and max(map(len, envelope.content.split(b"\r\n"))) <= 76
    assert mail["Subject"] == TITLE
    assert [to.addr_spec for to in mail["To"].addresses] == json.loads(TO)
    assert abs(mail["Date"].datetime.timestamp() - time.time()) < 120
    assert re.fullmatch(r"<\w{32}@farm.example>", mail["Message-ID"])
    assert mail.get_content_type() == "text/plain"
    assert [line.split(" is low")[0] for line in mail.get_content().splitlines()] == [
        f"ALARM: {LABEL}: tank1", f"ALARM: {LABEL}: tank2"]


@pytest.mark.parametrize("smtps", [False, True], ids=["starttls", "smtps"])
def test_email_with_tls_and_a_password(bridge, owned, free_port, new_path, smtps):
    right, other = Certificate(new_path("right")), Certificate(new_path("other"))
    server = owned(MailServer(free_port(), right, smtps, ("aquad", "hunter2")))

    def result(password, authority):
        keys = f'username = "aquad"; password = "{password}"; ca_file = "{authority.path}";'
        done = bridge(None, OWNER, start=False, url=server.url, to=TO, keys=keys).run("--test")
        assert password not in done.stdout + done.stderr
        return done.stdout

    assert re.search("owner: FAILED: .*certificate", result("hunter2", other))
    assert re.search("owner: FAILED: .*535", result("hunter3", right))
    assert not server.envelopes
    assert "owner: sent\n" in result("hunter2", right)
    assert "This is a test" in server.wait()[0]["Subject"]


def test_email_is_not_sent_in_the_clear_where_tls_is_demanded(bridge, owned, free_port):
    server = owned(MailServer(free_port()))
    done = bridge(None, OWNER, start=False, url=server.url, to=TO, keys="tls = true;").run("--test")
    assert "owner: FAILED: the server offers no STARTTLS" in done.stdout and not server.envelopes


def test_one_wrong_address_does_not_keep_the_mail_from_the_others(bridge, owned, free_port):
    server = owned(MailServer(free_port()))
    done = bridge(None, OWNER, start=False, url=server.url, keys="",
                  to='["nobody@farm.example", "owner@farm.example"]').run("--test")
    assert done.returncode == 1 and "550 No such mailbox" in done.stdout
    assert server.envelopes[0].rcpt_tos == ["owner@farm.example"]
