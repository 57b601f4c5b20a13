"""The Modbus server's ports: addressing, access, reloads, and clients and lines that misbehave."""

import random
import re
import resource
import socket
import sys
import time
from pathlib import Path

import pytest

from harness import BUILD, ascii_frame, mbap, program, rtu, wait_until
from modbus_plant import FRAMINGS, Master, every_wire, plant_fixture  # noqa: F401

DCA24 = 'a = { map = "dca24"; address = 1; };'
TWO_UNITS = DCA24 + 'b = { map = "m4000"; address = 7; };'
NATIVE = 'a = { map = "native"; address = 1; };'
NOTHING_ELSE = "history = { enabled = false; };"  # that would use memory of its own
READ, REPLY = "01 04 0001 0002", "01 04 04 033E 00FA"
CLEAN = "01 06 238C 0000"
NEIGHBOURS = bytes.fromhex("02 03 00 00 00 01 84 39")
NEIGHBOURS_REPLY = bytes.fromhex("02 03 02 00 07 BD 86")
SERIAL_RTU = ("serial", "rtu")
every_framing = pytest.mark.parametrize("framing", FRAMINGS)


def is_closed(stream):
    try:
        return stream.socket.recv(1) == b""
    except ConnectionResetError:
        return True


def private_kib(daemon):
    status = Path(f"/proc/{daemon.pid}/status").read_text()
    return int(re.search(r"RssAnon:\s+(\d+)", status)[1])


def send_in_pieces(master, pieces, pause):
    """False if a busy machine stretched a pause into a silence, which ends an MBAP frame."""
    start = time.monotonic()
    for number, piece in enumerate(pieces):
        time.sleep(pause if number else 0)
        master.stream.write(piece)
    return time.monotonic() - start < (len(pieces) - 1) * pause + 0.02


def check_in_pieces(master, pieces, pause):
    reply = master.frame(REPLY)
    while not send_in_pieces(master, pieces, pause) and master.transport == "serial":
        if heard := master.stream.read(len(reply), timeout=2):
            assert heard == reply
            return
    master.hears(reply)


@every_wire
def test_a_request_may_be_split_at_any_byte(plant, wire):
    plant.start(DCA24, wire)
    master = plant.master()
    frame = master.frame(READ)
    for cut in range(1, len(frame)):
        check_in_pieces(master, [frame[:cut], frame[cut:]], 0.003)
    assert plant.counters()["replies"] == len(frame) - 1


@every_framing
def test_a_usb_adapter_may_deliver_pieces_16_ms_apart(plant, framing):
    plant.start(DCA24, ("serial", framing))
    master = plant.master()
    frame = master.frame(READ)
    check_in_pieces(master, [frame[at:at + 3] for at in range(0, len(frame), 3)], 0.016)


@every_wire
def test_requests_in_one_segment_are_answered_in_order(plant, wire):
    plant.start(DCA24, wire)
    master = plant.master()
    pairs = [(READ, REPLY), ("01 04 0000 0000", "01 84 03"), (CLEAN, CLEAN),
             ("01 04 000A 0001", "01 04 02 04D2"), ("01 11", "01 11 04 02 FF 00 10")]
    pairs = list(enumerate(pairs * (3 if wire[0] == "serial" else 60), 0x7FF0))
    master.stream.write(b"".join(master.frame(pair[0], number) for number, pair in pairs))
    master.hears(b"".join(master.frame(pair[1], number) for number, pair in pairs))


@every_wire
def test_a_malformed_request_gets_its_exception_and_the_next_is_answered(plant, wire):
    plant.start(TWO_UNITS, wire)
    master = plant.master()
    for request, reply in [
        ("01 04 0000 0000", "01 84 03"), ("01 04 0000 007E", "01 84 03"),
        ("01 01 0000 0000", "01 81 03"), ("01 07", "01 87 01"), ("01 08 0000 1234", "01 88 01"),
        ("01 41 01 02 03", "01 C1 01"), ("01 2B 0E 01 00", "01 AB 01"),
        ("01 04 0000", "01 84 03"), ("01 04 0000 0001 55", "01 84 03"), ("01 04", "01 84 03"),
        ("07 10 0003 0002 02 001E", "07 90 03"), ("07 10 0003 0001 02 00", "07 90 03"),
    ]:
        master.check(request, reply)
        master.check(READ, REPLY)
        # libmodbus would sleep, and then flush what came behind the bad request.
        master.stream.write(master.frame(request, 1) + master.frame(READ, 2))
        master.hears(master.frame(reply, 1) + master.frame(REPLY, 2))


@every_framing
def test_tcp_addressing(plant, framing):
    plant.start(TWO_UNITS, ("tcp", framing))
    master = plant.master()
    for unit in "00", "FF", "01":
        master.check(f"{unit} 11", f"{unit} 11 04 02 FF 00 10")
    master.check("07 03 0003 0001", "07 03 02 001E")
    master.check("02 04 0000 0001", "02 84 0B")


@every_framing
def test_a_serial_port_is_silent_unless_it_is_asked(plant, framing):
    daemon = plant.start(TWO_UNITS, ("serial", framing))
    master = plant.master()
    for message in "02 04 0000 0001", "FF 11", "00 04 0000 0001", "00 41", "00 06 0001 0001":
        master.stream.write(master.frame(message))
        master.check(READ, REPLY)
    assert daemon.status("cleaning.jets.phase") == "idle"

    master.stream.write(master.frame("00 06 238C 0000") + master.frame("00 06 0003 002D"))
    master.check(READ, REPLY)
    assert daemon.status("cleaning.jets.phase") == "jet"
    wait_until(lambda: plant.setting("cleaning.jets.jet") == "45s", "the broadcast setting")


@pytest.mark.parametrize("traffic", [[NEIGHBOURS], [NEIGHBOURS, NEIGHBOURS_REPLY]],
                         ids=["dead neighbour", "live neighbour"])
def test_a_shared_line_gets_exactly_one_reply(plant, traffic):
    plant.start(DCA24, SERIAL_RTU)
    master = plant.master()
    for _ in range(5):
        send_in_pieces(master, traffic + [rtu(READ)], 0.01)
        master.hears(rtu(REPLY))
    assert master.stream.read(timeout=0.2) == b""
    assert (plant.counters()["replies"], plant.counters()["bad_frames"]) == (5, 0)


@every_framing
def test_noise_costs_at_most_the_frame_it_hit(plant, framing):
    daemon = plant.start(DCA24, ("serial", framing))
    master = plant.master()
    seeded = random.Random(4)
    damaged = {"rtu": rtu(CLEAN)[:-1] + b"\x55", "ascii": ascii_frame(CLEAN).replace(b"8C", b"8D"),
               "mbap": mbap(CLEAN)[:-3]}[framing]
    for noise in [damaged, b"\0", b"\xff" * 2000, b"\x01\x10\0\0\0\x70\xe0",
                  *(seeded.randbytes(seeded.randint(1, 30)) for _ in range(10))]:
        master.stream.write(noise + master.frame(READ))
        master.hears(master.frame(REPLY))
    assert daemon.status("cleaning.jets.phase") == "idle"
    assert plant.counters()["bad_frames"] > 0


def test_a_reply_waits_for_the_gap(plant):
    plant.start(DCA24, SERIAL_RTU, "baud = 1200;")
    start = time.monotonic()
    plant.master().check(READ, REPLY)
    assert time.monotonic() - start >= 3.5 * 10 / 1200


@every_framing
def test_with_echo_one_write_gets_one_reply(plant, framing):
    plant.start(DCA24, ("serial", framing), "echo = true;")
    master = plant.master()
    for request, reply in [(CLEAN, CLEAN), (CLEAN, CLEAN), (READ, REPLY), ("01 07", "01 87 01")]:
        master.check(request, reply)
        master.stream.write(master.frame(reply, 0x1234))
    assert master.stream.read(timeout=0.2) == b""
    assert plant.counters()["requests"] == 4


def test_half_a_frame_delays_nobody(plant):
    plant.start(DCA24)
    slow, other = plant.master(), plant.master()
    slow.stream.write(mbap(READ)[:9])
    other.check(READ, REPLY)
    slow.stream.write(mbap(READ)[9:])
    slow.hears(mbap(REPLY))


def test_a_client_that_never_reads_costs_bounded_memory(plant):
    daemon = plant.start(NATIVE, plant=NOTHING_ELSE)
    deaf, other = plant.master().stream.socket, plant.master()
    other.check("01 04 0000 0001", "01 04 02 0001")
    before = private_kib(daemon)
    burst = mbap("01 04 03E8 007D") * 1000
    deaf.settimeout(1)
    with pytest.raises((TimeoutError, ConnectionError)):
        for _ in range(2000):
            deaf.sendall(burst)
    other.check("01 04 0000 0001", "01 04 02 0001")
    assert plant.counters()["replies"] < 50000
    assert private_kib(daemon) - before < 1024


def test_a_client_that_reads_late_loses_nothing(plant):
    plant.start(NATIVE)
    master = plant.master()
    master.stream.write(b"".join(mbap("01 04 00C8 007D", number) for number in range(3000)))
    master.stream.socket.shutdown(socket.SHUT_WR)
    time.sleep(0.3)
    master.hears(b"".join(mbap(b"\1\4\xfa" + bytes(250), number) for number in range(3000)))
    assert is_closed(master.stream)


@pytest.mark.skipif(b"__asan_init" in program("aquad").read_bytes(),
                    reason="AddressSanitizer has its own allocator")
def test_a_read_allocates_nothing(plant, folder):
    counter = folder / "allocations"
    plant.start(NATIVE, plant=NOTHING_ELSE,
                env={"LD_PRELOAD": BUILD / "tests/bench/count_allocations.so",
                     "ALLOCATIONS": counter})
    client = plant.master().stream

    def count_after_reads():
        for _ in range(200):
            assert len(client.transact("01 04 03E8 007D")) == 253
        return int.from_bytes(counter.read_bytes(), sys.byteorder)

    # The storage thread may still be finishing its start.
    wait_until(lambda: 0 < count_after_reads() == count_after_reads(), "reads with no allocation")


def test_a_crowd_loses_no_reply_while_half_of_it_leaves(plant):
    plant.start(DCA24)
    floods = [plant.master() for _ in range(100)]
    for master in floods:
        master.stream.write(mbap(READ) * 200)
    for master in floods[::2]:
        master.stream.close()
    plant.master().check(READ, REPLY)
    for master in floods[1::2]:
        master.hears(mbap(REPLY) * 200)


def test_a_new_client_always_gets_in(plant, free_port, raw_tcp):
    other_port = free_port()
    plant.start(DCA24, ports=f'other = {{ listen = "127.0.0.1:{other_port}"; }};')
    elsewhere = Master(raw_tcp(other_port), plant.wire)
    plc = plant.master()
    idle = []
    for _ in range(300):
        idle.append(plant.master())
        idle[-1].check(READ, REPLY)
        plc.check(READ, REPLY)
    assert plant.counters()["clients"] == 256
    assert all(is_closed(master.stream) for master in idle[:45])
    for master in idle[45:] + [elsewhere]:
        master.check(READ, REPLY)
    assert len(plant.daemon.log_lines("longest idle")) < 15


def test_a_new_client_gets_in_when_descriptors_run_out(plant):
    daemon = plant.start(DCA24)
    resource.prlimit(daemon.pid, resource.RLIMIT_NOFILE, (64, 64))
    for _ in range(100):
        plant.master().check(READ, REPLY)


@pytest.mark.parametrize("junk", [b"GET / HTTP/1.1\r\n\r\n", rtu(READ),
                                  bytes.fromhex("0001 0000 0000 01 04")], ids=repr)
def test_a_stream_that_is_not_mbap_is_closed(plant, junk):
    daemon = plant.start(DCA24)
    master = plant.master()
    master.stream.write(mbap(READ) + junk)
    master.hears(mbap(REPLY))
    assert is_closed(master.stream)
    daemon.wait_log("127.0.0.1 is dropped: it sent no MBAP header")
    plant.master().check(READ, REPLY)


def test_read_only_refuses_writes(plant):
    daemon = plant.start(TWO_UNITS, keys="read_only = true;")
    master = plant.master()
    master.check(CLEAN, "01 86 01")
    master.check("07 10 0003 0001 02 002D", "07 90 01")
    master.check("07 05 0000 FF00", "07 85 01")
    master.check(READ, REPLY)
    assert daemon.status("cleaning.jets.phase") == "idle"


def test_allow_holds_for_new_clients_and_old(plant):
    daemon = plant.start(DCA24, keys='allow = ["$allow"];', allow="127.0.0.0/8")
    old = plant.master()
    old.check(READ, REPLY)
    daemon.reload(allow="127.0.0.2")
    assert is_closed(old.stream) and is_closed(plant.master().stream)
    daemon.wait_log("127.0.0.1 is turned away; add it to modbus_ports.port.allow")
    with socket.create_connection(("127.0.0.1", plant.port), 30, ("127.0.0.2", 0)) as allowed:
        allowed.sendall(mbap(READ))
        assert allowed.recv(99) == mbap(REPLY)


def test_ipv6(plant, free_port):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6 loopback")
    port = free_port()
    plant.start(DCA24, ports=f'six = {{ listen = "[::1]:{port}"; }};')
    with socket.create_connection(("::1", port), 30) as client:
        client.sendall(mbap(READ))
        assert client.recv(99) == mbap(REPLY)


def test_a_reload_keeps_the_clients_and_counters_of_an_unchanged_port(plant, free_port, raw_tcp):
    daemon = plant.start('a = { map = "dca24"; address = $address; };', ports="$more",
                         more="", address=1)
    master = plant.master()
    master.check(READ, REPLY)
    port = free_port()
    daemon.reload(more=f'first = {{ listen = "127.0.0.1:{port}"; }};', address=2)
    wait_until(lambda: "first" in daemon.ask("modbus")["ports"], "the new port")
    master.check(READ, "01 84 0B")
    assert raw_tcp(port).transact("02 04 0001 0001").hex() == "020402033e"
    assert (plant.counters()["requests"], plant.counters()["clients"]) == (2, 1)


def test_a_serial_port_that_vanishes_is_reopened(plant):
    daemon = plant.start(DCA24, SERIAL_RTU)
    plant.line.close()
    wait_until(lambda: plant.counters()["fault"], "the port's fault")
    assert any("port" in notice for notice in daemon.status("notices"))
    plant.line.open()
    wait_until(lambda: not plant.counters()["fault"], "the port to open")
    plant.master().check(READ, REPLY)


def test_a_tcp_port_that_is_taken_is_retried(plant, raw_tcp):
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        port = squatter.getsockname()[1]
        daemon = plant.start(DCA24, ports=f'late = {{ listen = "127.0.0.1:{port}"; }};')
        daemon.wait_log(f"late is down: cannot listen on 127.0.0.1:{port}: Address already in use")
    daemon.wait_log("late is open again")
    assert raw_tcp(port).transact(READ) == bytes.fromhex(REPLY)


def test_rs485_on_a_port_without_it_is_a_named_fault(plant):
    plant.start(DCA24, SERIAL_RTU, "rs485 = true;")
    assert "no RS-485 direction control" in plant.counters()["fault"]


def test_an_unsupported_baud_rate_is_an_error(aquad):
    done = aquad('modbus_ports = { scada = { device = "/dev/null"; baud = 14400; }; };',
                 start=False).run("--check")
    assert done.returncode == 78 and "modbus_ports.scada.baud" in done.stderr + done.stdout


def test_frames_can_be_traced(plant):
    daemon = plant.start(DCA24)
    master = plant.master()

    def traced():
        start = daemon.ask("modbus", trace="")["next"]
        master.check(READ, REPLY)
        return [(frame["sent"], bytes.fromhex(frame["hex"]))
                for frame in daemon.ask("modbus", trace=start)["frames"] if frame["line"] == "port"]

    assert wait_until(traced) == [(False, mbap(READ, 0x1234)), (True, mbap(REPLY, 0x1234))]


def reflect(master, request, reply):
    """As an adapter that hears itself."""
    master.check(request, reply)
    master.stream.write(master.frame(reply, 0x1234))


@every_framing
def test_an_echo_is_learnt_from_a_read(plant, framing):
    plant.start(DCA24, ("serial", framing))
    master = plant.master()
    for request, reply in [(READ, REPLY), (CLEAN, CLEAN), (CLEAN, CLEAN), (READ, REPLY)]:
        reflect(master, request, reply)
    assert master.stream.read(timeout=0.2) == b""
    assert (plant.counters()["requests"], plant.counters()["bad_frames"]) == (4, 0)


def test_a_first_write_is_not_repeated_by_its_echo_and_can_be_by_the_master(plant):
    plant.start(DCA24, SERIAL_RTU, "baud = 300;")  # at which the reply takes 0.27 s
    master = plant.master()
    reflect(master, CLEAN, CLEAN)
    assert master.stream.read(timeout=0.6) == b""
    master.check(CLEAN, CLEAN)
    assert master.stream.read(timeout=0.6) == b""
    master.check(CLEAN, CLEAN)
    assert plant.counters()["requests"] == 3


@every_framing
def test_without_an_echo_a_write_may_be_repeated_at_once(plant, framing):
    plant.start(DCA24, ("serial", framing))
    master = plant.master()
    master.check(READ, REPLY)
    for _ in range(5):
        master.check(CLEAN, CLEAN)


def test_a_reply_waits_for_reply_delay(plant):
    plant.start(DCA24, SERIAL_RTU, 'reply_delay = "150ms";')
    start = time.monotonic()
    plant.master().check(READ, REPLY)
    assert time.monotonic() - start >= 0.15


@pytest.mark.parametrize("framing", ["rtu", "ascii"])
def test_half_a_frame_is_forgotten_after_a_second(plant, framing):
    daemon = plant.start(DCA24, ("serial", framing))
    master = plant.master()
    frame = master.frame(CLEAN)
    start = time.monotonic()
    master.stream.write(frame[:5])
    wait_until(lambda: plant.counters()["bad_frames"] == 1, "the half to be dropped")
    assert time.monotonic() - start >= 1
    master.stream.write(frame[5:])
    master.check(READ, REPLY)
    assert daemon.status("cleaning.jets.phase") == "idle"


@pytest.mark.parametrize("parity", ["none", "even"])
def test_a_pseudo_terminal_takes_any_format_again_and_again(plant, parity):
    daemon = plant.start(DCA24, ("serial", "ascii"),
                         f'data_bits = 7; parity = "{parity}"; stop_bits = 2;')
    plant.master().check(READ, REPLY)
    daemon.restart()
    daemon.wait_status("channels.basin.status", "ok")
    plant.master().check(READ, REPLY)
