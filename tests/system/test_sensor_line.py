"""The real daemon on a line that misbehaves: the right reading or a fault, never a wrong number."""

import itertools
import time

import pytest
from pytest import approx

from harness import rtu, stays, wait_until

CONFIG = """
    buses = { line = { device = "$line"; baud = 9600; timeout = "$timeout"; echo = $echo; }; };
    channels = { water = { bus = "line"; probe = "$probe"; poll = "50ms"; dampening = 0; }; };
"""


class Ph:
    """DFRobot's pH probe, with a right reply (7.00) and a wrong one (9.00)."""
    probe = "dfrobot-sen0708"
    value = 7.0
    request = bytes.fromhex("01 03 00 00 00 02 C4 0B")
    right = bytes.fromhex("01 03 04 02 BC 00 FA BA 2C")
    wrong = rtu("01 03 04 03 84 00 FA")
    others = {}


class Board:
    """A Model 1000, at its manual's 8.3 ppm, or wrongly at 1 ppm."""
    probe = "insite-1000"
    value = 8.3
    request = rtu("01 04 00 00 00 08")
    right = rtu("01 04 10 0000 033E 00FA 0000 0000 0000 0000 04D2")
    wrong = rtu("01 04 10 0000 0064 00FA 0000 0000 0000 0000 04D2")
    others = {rtu("01 11"): rtu("01 11 02 00 FF")}


def foreign(reply):
    return rtu(b"\x02" + reply[1:-2])


def answering(kind, reply, echo=False):
    def script(request):
        answer = reply if request == kind.request else kind.others.get(request)
        return [request * echo, *(answer if isinstance(answer, list) else [answer or b""])]
    return script


@pytest.fixture(params=[Ph, Board], ids=lambda kind: kind.probe)
def kind(request):
    return request.param


@pytest.fixture
def start(aquad, kind):
    return lambda device, timeout="150ms", echo="false": aquad(
        CONFIG, line=device.path, probe=kind.probe, timeout=timeout, echo=echo)


def wait_right(daemon, kind, status):
    """Waits for a status, while every number on the way is the right one or none."""
    def arrived():
        channel = daemon.status("channels.water")
        assert channel["value"] in (None, approx(kind.value))
        assert channel["live"] in (None, approx(kind.value))
        return channel["status"] == status and channel
    return wait_until(arrived, f"status {status}", interval=0.01)


HARMLESS = {
    "noise before": lambda kind: b"\x00\xff\x01\x03\xfa" + kind.right,
    "noise after": lambda kind: [kind.right, 0.005, b"\xff\x00"],
    "another device first": lambda kind: [foreign(kind.wrong), 0.01, kind.right],
    "in pieces": lambda kind: [kind.right[:3], 0.02, kind.right[3:-1], 0.02, kind.right[-1:]],
}


@pytest.mark.parametrize("trouble", HARMLESS)
def test_reply_is_found(peer, start, kind, trouble):
    daemon = start(peer(answering(kind, HARMLESS[trouble](kind))), timeout="1s")
    assert wait_right(daemon, kind, "ok")["value"] == approx(kind.value)


@pytest.mark.parametrize("declared", ["true", "false"])
def test_echoing_adapter(peer, start, kind, declared):
    device = peer(answering(kind, kind.right, echo=True))
    daemon = start(device, echo=declared)
    wait_right(daemon, kind, "ok")
    device.script = lambda request: request
    assert wait_right(daemon, kind, "not_responding")["detail"] == "no reply"


HARMFUL = {
    "garbled": (lambda kind: kind.wrong[:-2] + kind.right[-2:], "garbled"),
    "short": (lambda kind: kind.wrong[:-1], "cut short"),
    "too few registers": (lambda kind: rtu(kind.wrong[:2] + b"\x02\x00\x01"), "does not fit"),
    "foreign": (lambda kind: foreign(kind.wrong), "another device"),
    "noise": (lambda kind: bytes(range(2, 250)) * 8, "noise"),
    "exception": (lambda kind: rtu(bytes([1, kind.right[1] | 0x80, 4])), "exception 04"),
}


@pytest.mark.parametrize("trouble", HARMFUL)
def test_bad_reply_is_a_fault_with_its_cause(peer, start, kind, trouble):
    reply, cause = HARMFUL[trouble]
    device = peer(answering(kind, reply(kind)))
    daemon = start(device)
    daemon.wait_status("channels.water.detail", lambda detail: cause in detail)
    assert wait_right(daemon, kind, "not_responding")["value"] is None

    device.script = answering(kind, kind.right)
    wait_right(daemon, kind, "ok")
    counters = daemon.ask("modbus")["buses"]["line"]
    assert counters["exceptions" if trouble == "exception" else "bad_frames"] >= 3


def test_late_reply_is_not_taken_for_the_next(peer, start, kind):
    """Each reply is held back until the next request has come: as late as can be, and wrong."""
    withheld = itertools.cycle([True, False])
    device = peer(lambda request: kind.others.get(request) or
                  (None if next(withheld) else kind.wrong))
    daemon = start(device)
    assert wait_right(daemon, kind, "not_responding")["value"] is None
    device.script = answering(kind, kind.right)
    wait_right(daemon, kind, "ok")


def test_reply_just_after_its_timeout(peer, start, kind):
    # The first gets no reply: a daemon that a busy machine holds up would find it in time.
    device = peer(lambda request: [0.3, kind.wrong] if len(device.requests) > 1 else None)
    daemon = start(device, timeout="200ms")
    daemon.wait_status("channels.water.detail", lambda detail: "a longer timeout" in detail)
    assert wait_right(daemon, kind, "not_responding")["value"] is None


def test_line_that_never_falls_silent(aquad, terminal):
    line = terminal()
    daemon = aquad(CONFIG, line=line.path, probe=Ph.probe, timeout="50ms", echo="false")

    def babble():
        line.write(b"\x55" * 64)
        return daemon.status("channels.water.status") == "not_responding"

    wait_until(babble, "the fault", interval=0.005)
    assert line.read(len(Ph.request)).startswith(Ph.request)


def test_port_that_is_missing_at_the_start(aquad, sim):
    path = sim.add("probe", Ph.probe, ph=7)
    sim.command("remove", path)
    daemon = aquad(CONFIG, line=path, probe=Ph.probe, timeout="500ms", echo="false")
    assert str(path) in wait_right(daemon, Ph, "not_responding")["detail"]
    sim.command("restore", path)
    wait_right(daemon, Ph, "ok")
    assert len(daemon.log_lines("^[^a-z]*(error: )?bus line: ")) == 2


def test_three_dead_probes_do_not_starve_five(aquad, peer):
    """
    Counted in turns, so that a busy machine cannot fail it: once the three are known, a live probe
    never waits for more than two of their timeouts, so for 2 s at the most.
    """
    dead = {2, 3, 7}
    heard = []

    def script(request):
        heard.append((request[0], time.monotonic()))
        return None if request[0] in dead else [0.04, rtu(request[:1] + Ph.right[1:-2])]

    channels = "".join(f'p{address} = {{ bus = "line"; probe = "{Ph.probe}"; '
                       f'address = {address}; }};' for address in range(1, 9))
    daemon = aquad(f'buses = {{ line = {{ device = "$line"; baud = 4800; }}; }};'
                   f'channels = {{ {channels} }};', line=peer(script).path)
    for address in range(1, 9):
        daemon.wait_status(f"channels.p{address}.status",
                           "not_responding" if address in dead else "ok")
    wait_until(lambda: all(sum(who == address for who, _ in heard) >= 5 for address in dead))

    for live in set(range(1, 9)) - dead:
        turns = [turn for turn, (who, _) in enumerate(heard) if who == live]
        spans = [heard[a:b + 1] for a, b in zip(turns, turns[1:])]
        assert max(sum(who in dead for who, _ in span) for span in spans) <= 2
        print(f"p{live}: longest gap {max(span[-1][1] - span[0][1] for span in spans):.2f} s")


def test_reload_leaves_an_unchanged_sensor_alone(aquad, peer):
    device = peer(answering(Board, Board.right))
    daemon = aquad(CONFIG, line=device.path, probe=Board.probe, timeout="5s", echo="false")
    wait_right(daemon, Board, "ok")
    before = daemon.ask("modbus")["buses"]["line"]["requests"]

    daemon.reload(CONFIG.replace("buses = {", 'buses = { spare = { device = "$spare"; };'),
                  spare=peer({}).path, timeout="6s")
    wait_until(lambda: "spare" in daemon.ask("modbus")["buses"])
    stays(lambda: daemon.status("channels.water.status") == "ok", 0.3)
    buses = daemon.ask("modbus")["buses"]
    assert buses["line"]["requests"] >= before and buses["spare"]["requests"] == 0
    assert device.requests.count(rtu("01 11")) == 1


class Slow:
    """A device that misses a request which comes within `need` seconds of its last reply."""

    def __init__(self, kind, need):
        self.answer, self.need = answering(kind, kind.right), need
        self.replied = 0
        self.rests = []

    def __call__(self, request):
        self.rests.append(time.monotonic() - self.replied)
        if self.rests[-1] < self.need:
            return None
        self.replied = time.monotonic()
        return self.answer(request)


FLAT_OUT = CONFIG.replace('"50ms"', '"10ms"')


def test_a_device_that_needs_a_pause_gets_it_without_a_fault(aquad, peer, kind):
    slow = Slow(kind, 0.08)
    daemon = aquad(FLAT_OUT, line=peer(slow).path, probe=kind.probe, timeout="300ms", echo="false")

    def settled():
        assert daemon.status("channels.water.status") != "not_responding"
        return len(slow.rests) > 20 and min(slow.rests[-15:]) >= slow.need

    wait_until(settled, "15 requests in a row with a pause", interval=0.01)
    wait_right(daemon, kind, "ok")


def test_a_given_pause_is_kept_from_the_first_request(aquad, peer):
    slow = Slow(Board, 0.12)
    daemon = aquad(FLAT_OUT.replace("baud", 'pause = "120ms"; baud'), line=peer(slow).path,
                   probe=Board.probe, timeout="5s", echo="false")
    wait_right(daemon, Board, "ok")
    wait_until(lambda: len(slow.rests) >= 5)
    assert min(slow.rests) >= slow.need


@pytest.mark.parametrize("poll, lag", [("10ms", 0), ("10ms", 0.02), ("400ms", 0.02)])
def test_two_devices_at_one_address_give_a_fault_and_no_wrong_value(aquad, peer, kind, poll, lag):
    device = peer(answering(kind, kind.right))
    daemon = aquad(CONFIG.replace("50ms", poll), line=device.path, probe=kind.probe,
                   timeout="400ms", echo="false")
    wait_right(daemon, kind, "ok")

    orders = itertools.cycle([[kind.wrong, lag, kind.right], [kind.right, lag, kind.wrong]])
    device.script = lambda request: next(orders) if request == kind.request else \
        2 * kind.others[request]
    assert "two devices may share the address" in \
        wait_right(daemon, kind, "not_responding")["detail"]
    asked = len(device.requests)
    wait_until(lambda: wait_right(daemon, kind, "not_responding") and
               len(device.requests) > asked + 2)

    device.script = answering(kind, kind.right)
    wait_right(daemon, kind, "ok")


def test_a_twin_is_heard_while_another_probe_is_asked(aquad, peer):
    """The second reply from address 1 comes just before that of address 2."""
    device = peer(lambda request: Ph.wrong if request[0] == 1 else Ph.right + foreign(Ph.right))
    daemon = aquad(CONFIG.replace("dampening = 0; };", """dampening = 0; };
        other = { bus = "line"; probe = "$probe"; address = 2; poll = "50ms"; };"""),
                   line=device.path, probe=Ph.probe, timeout="1s", echo="false")
    assert "two devices" in wait_right(daemon, Ph, "not_responding")["detail"]
    daemon.wait_status("channels.other.status", "ok")


def test_a_jump_that_was_served_is_withdrawn_when_the_twin_is_heard(aquad, peer):
    device = peer(answering(Ph, Ph.wrong))
    daemon = aquad(CONFIG.replace("50ms", "60s"), line=device.path, probe=Ph.probe, timeout="5s",
                   echo="false")
    daemon.wait_status("channels.water.status", "ok")
    device.terminal.write(Ph.right)
    daemon.wait_status("channels.water.detail", lambda detail: "two devices" in (detail or ""))
    assert len(device.requests) == 1


def test_one_stray_reply_is_no_fault(peer, start, kind):
    device = peer(answering(kind, kind.right))
    daemon = start(device, timeout="300ms")
    wait_right(daemon, kind, "ok")
    replies = iter([kind.wrong + kind.right])
    device.script = lambda request: kind.others.get(request) or next(replies, kind.right)
    asked = len(device.requests)

    def passed():
        channel = daemon.status("channels.water")
        assert (channel["status"], channel["value"]) == ("ok", approx(kind.value))
        return len(device.requests) > asked + 6

    wait_until(passed, interval=0.01)
