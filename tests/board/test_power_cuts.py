"""The emulator is killed, so whatever the guest had not yet written to its disk is lost."""

import random
import re
import time

from plant import SENSOR

CUTS = 10
STEP = 0.0001

# Calibration N sets the offset to N steps, and is acknowledged when aquactl returns.
CALIBRATE = """
n={first}
while [ $n -lt 10000 ] && aquactl calibrate basin adjust --offset 0.$(printf %04d $n) >/dev/null; do
    echo "saved $n."
    n=$((n + 1))
done
"""


def calibrate_until_the_cut(board, first, chance):
    """Returns the last calibration that was acknowledged."""
    board.send(CALIBRATE.format(first=first))
    heard = board.expect(rf"saved {first + chance.randrange(8)}\.").string
    # A longer pause would let acknowledgements back up unread, and so go unchecked.
    time.sleep(chance.uniform(0, 0.6))
    board.qemu.kill()
    while more := board.connection.recv(65536):
        heard += more.decode()
    board.cut_power()
    return int(re.findall(r"saved (\d+)\.", heard)[-1])


def test_an_acknowledged_calibration_survives_a_power_cut(board):
    board.start(SENSOR)
    board.run("sync")
    board.wait_status("channels.basin.status", "ok")
    chance = random.Random(6)
    in_force = 0
    for cut in range(1, CUTS + 1):
        acknowledged = calibrate_until_the_cut(board, in_force + 1, chance)
        board.boot()
        board.wait_status("channels.basin.status", "ok")
        in_force = round(board.ask("sensor basin")["constants"]["offset"] / STEP)
        print(f"cut {cut}: {acknowledged} was acknowledged, and {in_force} is in force")
        assert in_force >= acknowledged
        assert board.status("notices") == []
        assert [(alarm["name"], alarm["count"]) for alarm in board.status("alarms")] == [
            ("restart", cut)]
