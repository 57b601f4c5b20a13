"""What aquad passes on to a Model 4000: its filters, a TSS zero, and the defaults."""

import time

import pytest

from harness import Refused, rtu, wait_until

CONFIG = """
    mains_hz = 50;
    buses = { line = { device = "$line"; timeout = "2s"; }; };
    channels = { mlss = { bus = "line"; probe = "insite-4000"; input = 2; measure = "tss";
                          poll = "50ms"; dampening = 0; }; };
"""

ZERO = rtu("01 06 00 2C 00 00")


class Model4000:
    """An M15 on input 2 that asks for a zero, on a board that is set for 60 Hz."""

    def __init__(self):
        self.status = 3
        self.filter = 1
        self.takes_zero = True

    def __call__(self, request):
        if request == ZERO and not self.takes_zero:
            return rtu("01 86 02")
        if request == ZERO:
            self.status = 0
        if request[:4] == bytes.fromhex("01 06 00 0F"):
            self.filter = request[5]
        return {
            4: rtu(f"01 04 0C 0001 0000 0000 {self.status:04X} 0000 0000"),
            3: rtu(f"01 03 02 {self.filter:04X}"),
            17: rtu("01 11 0A 0102 00 00 0000 00 00 0000"),
            6: request,
        }[request[1]]


def test_mains_frequency_is_written_once_for_each_change(aquad, peer):
    board = Model4000()
    device = peer(board)
    daemon = aquad(CONFIG, line=device.path)
    wait_until(lambda: board.filter == 0)
    daemon.ask("set", "mains_hz", 60)
    wait_until(lambda: board.filter == 1)
    assert sum(request[1] == 6 for request in device.requests) == 2


def test_zero_counts_once_the_board_has_taken_it(aquad, peer):
    board = Model4000()
    device = peer(board)
    daemon = aquad(CONFIG, line=device.path)
    daemon.wait_status("channels.mlss.status", "needs_zero")

    board.takes_zero = False
    with pytest.raises(Refused, match="did not take the zero: it answers with Modbus exception"):
        daemon.ask("calibrate", "mlss", "zero", seconds=1)
    assert daemon.ask("calibrate", "mlss", "history")["history"] == []

    board.takes_zero = True
    daemon.ask("calibrate", "mlss", "zero", seconds=1)
    daemon.ask("release", "mlss")
    daemon.wait_status("channels.mlss.status", "ok")
    assert device.requests.count(ZERO) == 2


BOTH = """
    buses = { line = { device = "$line"; }; };
    channels = {
      basin = { bus = "line"; probe = "insite-4000"; poll = "50ms"; dampening = $dampening; };
      mlss = { bus = "line"; probe = "insite-4000"; input = 2; poll = "50ms"; $keys };
    };
"""


@pytest.fixture
def both(aquad, sim):
    """An M10 and an M15 on a Model 4000. Other keywords go to the M10."""
    def start(dampening=32, keys='measure = "tss";', **m10):
        line = sim.add("basin", "insite-4000", **m10)
        sim.add("mlss", "insite-4000", input=2, model="M15", tss=1000)
        daemon = aquad(BOTH, line=line, dampening=dampening, keys=keys)
        daemon.wait_status("channels.mlss.status", "ok")
        return daemon
    return start


def filters(sim):
    basin, mlss = sim.show("basin"), sim.show("mlss")
    return int(basin["dampening"]), int(mlss["dampening"]), int(basin["writes"])


def test_dampening_follows_the_setting_and_a_new_board(both, sim):
    daemon = both()
    assert filters(sim) == (32, 32, 0)
    daemon.ask("set", "channels.mlss.dampening", 10)
    wait_until(lambda: filters(sim) == (32, 8, 1))
    daemon.restart()
    daemon.wait_status("channels.mlss.status", "ok")
    assert filters(sim) == (32, 8, 1)

    sim.command("mute", "basin")
    daemon.wait_status("channels.mlss.status", "not_responding")
    sim.command("reset", "basin")
    sim.command("plug", "basin")
    wait_until(lambda: filters(sim) == (32, 8, 1))


def test_board_that_refuses_the_dampening_is_still_read(both, sim):
    daemon = both(dampening=8, read_only="yes", do=8.3)
    daemon.wait_log("dampening of input 1 was not passed on")
    daemon.wait_status("channels.basin.value", pytest.approx(8.3))
    assert filters(sim) == (32, 32, 0)


def test_whole_response_is_what_the_setting_says(both, sim):
    """The board averages over all 8 s, so aquad must add nothing."""
    daemon = both(dampening=8, averages="yes", do=2)
    wait_until(lambda: filters(sim)[0] == 8)
    wait_until(lambda: int(sim.show("basin")["polls"]) > 40, "the board to have a past")
    sim.set("basin", do=10)
    start_s = time.monotonic()

    def arrived(basin):
        assert basin["value"] == pytest.approx(basin["live"])
        return basin["value"] == 10

    daemon.wait_status("channels.basin", arrived)
    assert time.monotonic() - start_s > 1


def test_default_reaches_the_boards_own_calibration(both, sim):
    daemon = both(dampening=0, keys='measure = "tss"; dampening = 0;', do=4, gain=1.5, offset=0.2)
    sim.set("mlss", gain=2)
    daemon.wait_status("channels.mlss.value", 2000)
    assert daemon.status("channels.basin.value") == pytest.approx(6.2)

    sim.set("basin", read_only="yes")
    with pytest.raises(Refused, match="Modbus exception"):
        daemon.ask("calibrate", "basin", "default")
    sim.set("basin", read_only="no")
    daemon.ask("calibrate", "basin", "default")
    daemon.wait_status("channels.basin.value", pytest.approx(4))
    assert daemon.status("channels.mlss.value") == 2000
    daemon.ask("calibrate", "mlss", "default-span")
    daemon.wait_status("channels.mlss.value", 1000)


def test_naming_the_model_keeps_the_calibration(both):
    daemon = both(keys='measure = "tss"; dampening = 0;')
    daemon.ask("calibrate", "mlss", "adjust", gain=1.2)
    daemon.ask("set", "channels.mlss.model", "M15L")
    daemon.wait_status("channels.mlss.model", "M15L")
    daemon.restart()
    daemon.wait_status("channels.mlss.value", pytest.approx(1200))


def test_new_sensor_on_input_2_loses_the_old_gain(both, sim):
    daemon = both(keys='measure = "tss"; dampening = 0;')
    daemon.ask("calibrate", "mlss", "adjust", gain=1.2)
    sim.command("swap", "mlss", tss=0)
    daemon.wait_status("channels.mlss.status", "needs_zero")
    daemon.ask("calibrate", "mlss", "zero", seconds=1)
    sim.set("mlss", tss=1000)
    daemon.ask("release", "mlss")
    daemon.wait_status("channels.mlss.value", pytest.approx(1000))


def test_model_names_the_sensor_on_input_2(both):
    daemon = both(keys='model = "M15L";')
    assert daemon.status("channels.mlss.model") == "M15L"
    with pytest.raises(Refused, match="0 to 1500"):
        daemon.ask("calibrate", "mlss", "field", 2000, seconds=1)


@pytest.mark.parametrize("keys, warns", [
    ('probe = "insite-4000"; input = 2; measure = "tss";', False),
    ('probe = "insite-4000"; input = 2; measure = "do";', True),
    ('probe = "insite-4000"; measure = "tss";', True),
    ('probe = "insite-dca24"; input = 2; measure = "tss";', True),
])
def test_check_warns_of_a_model_that_has_no_effect(aquad, keys, warns):
    done = aquad("""buses = { line = { device = "/dev/null"; }; };
                    channels = { it = { bus = "line"; model = "M15L"; $keys }; };""",
                 start=False, keys=keys).run("--check")
    assert done.returncode == 0
    assert done.stderr.count("it.model: has no effect") == warns
