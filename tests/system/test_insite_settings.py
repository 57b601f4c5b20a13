"""What aquad passes on to a Model 4000: the mains frequency, and a TSS zero."""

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
