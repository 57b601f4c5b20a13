"""DACs that are wrong, slow or stuck: the real libiio, on a made-up /sys in a mount namespace."""

import os
import subprocess
import threading
from pathlib import Path

import pytest
from harness import Refused, wait_until

UNSHARE = ("unshare", "--map-root-user", "--mount")
pytestmark = pytest.mark.skipif(
    subprocess.run([*UNSHARE, "true"], capture_output=True).returncode != 0,
    reason="this user may not make a mount namespace")

CODE_4_MA, CODE_12_MA, CODE_16_MA = 0, 32768, 49152
PLANT = """
    buses = { front = { device = "$line"; }; };
    channels = { basin = { bus = "front"; probe = "insite-4000"; measure = "do"; poll = "50ms";
                           dampening = 0; }; };
    relays = { blower = { mode = "low"; channel = "basin"; on = 6; off = 7; }; };
    modbus_ports = { lan = { listen = "127.0.0.1:$port"; }; };
    modbus_units = { analyzer = { map = "dca24"; address = 1; }; };
    outputs = { $outputs };
"""


def output(number, keys=""):
    return (f'loop{number} = {{ channel = "basin"; min = 0; max = 10; '
            f'iio = "iio:device{number}:current0"; {keys} }};')


class Dac:
    """One 16-bit channel of 4-20 mA."""

    def __init__(self, sysfs, number):
        folder = sysfs / f"bus/iio/devices/iio:device{number}"
        folder.mkdir(parents=True)
        for name, value in {"name": "ad5421", "out_current0_scale": "0.000244140",
                            "out_current0_offset": "16384", "out_current0_raw": "-1"}.items():
            (folder / name).write_text(value + "\n")
        self.raw = folder / "out_current0_raw"
        self.fifo = sysfs / f"fifo{number}"

    def wait_code(self, code):
        wait_until(lambda: self.raw.read_text().strip("\0\n") == str(code), f"the code {code}")

    def stick(self):
        """A write now blocks until take() is called."""
        os.mkfifo(self.fifo)
        os.link(self.fifo, self.raw.with_name("next"))
        self.raw.with_name("next").replace(self.raw)

    def mend(self):
        self.raw.with_name("next").write_text("-1\n")
        self.raw.with_name("next").replace(self.raw)
        self.take()

    def take(self):
        """Lets a write that is blocked go through, and returns its code."""
        with open(os.open(self.fifo, os.O_RDONLY | os.O_NONBLOCK)) as reader:
            os.set_blocking(reader.fileno(), True)
            return reader.read().strip("\0\n")


@pytest.fixture
def dacs(folder):
    return [Dac(folder / "sys", number) for number in range(4)]


@pytest.fixture
def plant(aquad, sim, dacs, folder, free_port):
    def start(outputs):
        line = sim.add("basin", "insite-4000", model="M10", do=5)
        cover = (*UNSHARE, "sh", "-c", 'mount --bind "$0" /sys && exec "$@"', folder / "sys")
        return aquad(PLANT, wrapper=cover, line=line, port=free_port(), outputs=outputs)
    return start


@pytest.fixture
def four_loops(plant, dacs):
    daemon = plant("".join(map(output, range(4))))
    for dac in dacs:
        dac.wait_code(CODE_12_MA)
    return daemon


def assert_control_goes_on(daemon, sim, client, healthy):
    for oxygen, blower, code in [(7.5, False, CODE_16_MA), (5, True, CODE_12_MA)] * 3:
        sim.set("basin", do=oxygen)
        daemon.wait_status("relays.blower.on", blower)
        assert client.input_registers(1) == [oxygen * 100]
        healthy.wait_code(code)


def test_three_stuck_dacs_hold_up_nothing(four_loops, dacs, sim, modbus):
    daemon = four_loops
    for dac in dacs[:3]:
        dac.stick()
    assert_control_goes_on(daemon, sim, modbus(daemon.values["port"]), dacs[3])
    for number in range(3):
        daemon.wait_status(f"outputs.loop{number}.fault", lambda text: "not answer" in str(text))
    assert daemon.status("outputs.loop3.fault") is None
    daemon.ask("set", "outputs.loop0.max", 10.0001)

    dacs[1].mend()
    daemon.wait_status("outputs.loop1.fault", None)
    dacs[1].wait_code(CODE_12_MA)

    daemon.stop()
    dacs[1].wait_code(CODE_4_MA)
    dacs[3].wait_code(CODE_4_MA)
    assert len(daemon.log_lines("could not be left at its safe level")) == 2


def test_three_dacs_that_block_for_a_second_hold_up_nothing(four_loops, dacs, sim, modbus):
    ended = threading.Event()
    taken = [[], [], []]

    def take_one_a_second():
        while not ended.wait(1):
            for dac, codes in zip(dacs, taken):
                codes.append(dac.take())

    for dac in dacs[:3]:
        dac.stick()
    chips = threading.Thread(target=take_one_a_second)
    chips.start()
    try:
        assert_control_goes_on(four_loops, sim, modbus(four_loops.values["port"]), dacs[3])
        sim.set("basin", do=2.5)
        wait_until(lambda: all("16384" in "".join(codes) for codes in taken), "8 mA on each")
        four_loops.stop()
    finally:
        ended.set()
        chips.join()


def test_a_dac_that_does_not_fit_is_only_its_outputs_fault(plant, dacs):
    daemon = plant(output(0, 'range = "0-20mA";') + output(1))
    daemon.wait_status("outputs.loop0.fault", "the DAC gives 4 to 20 mA, so it cannot reach 0 mA")
    daemon.wait_status("relays.blower.on", True)
    dacs[1].wait_code(CODE_12_MA)
    dacs[0].wait_code(-1)


def test_a_setting_that_the_dac_cannot_give_is_refused(four_loops, dacs):
    # A second code shows that the answer to the first has been taken in.
    four_loops.ask("set", "outputs.loop0.max", 20)
    dacs[0].wait_code(16384)
    with pytest.raises(Refused, match="cannot reach 3.5 mA"):
        four_loops.ask("set", "outputs.loop0.on_fault", "ne43-low")
    assert four_loops.status("outputs.loop0.fault") is None


def test_a_thread_lasts_as_long_as_its_dac_is_in_use(four_loops, dacs):
    def threads():
        return len(list(Path(f"/proc/{four_loops.pid}/task").iterdir()))

    before = threads()
    four_loops.reload(outputs="")
    for dac in dacs:
        dac.wait_code(CODE_4_MA)
    wait_until(lambda: threads() == before - 4, "four threads to end")


@pytest.mark.parametrize("keys, warns", [("", True), ('on_fault = "low";', False)])
def test_a_reversed_loop_with_no_on_fault_draws_a_warning(aquad, keys, warns):
    done = aquad(PLANT, start=False, line="/dev/null", port=502,
                 outputs=output(0, f'range = "20-4mA"; {keys}')).run("--check")
    assert done.returncode == 0
    assert ("outputs.loop0.on_fault" in done.stderr) == warns
