"""aquasim's basin and pH tank, with an outside client in the place of aquad."""

import math

import pytest
from pytest import approx

from harness import rtu, wait_until

SATURATED_AT_20_C = 9.09


def steady_do(air, load=1):
    """Solves 8 air (saturated - DO) = 30 load DO / (0.3 + DO), the balance in aquasim(1)."""
    b = 30 * load / (8 * air) + 0.3 - SATURATED_AT_20_C
    return (math.sqrt(b * b + 1.2 * SATURATED_AT_20_C) - b) / 2


def let_pass(sim, name, seconds):
    goal = sim.number(name, "age_s") + seconds
    wait_until(lambda: sim.number(name, "age_s") >= goal, f"{seconds} simulated seconds")


def settles(sim, name, key, value, within=0.02):
    """It must stay there too, and not just pass through."""
    def is_there():
        return sim.number(name, key) == approx(value, abs=within)

    wait_until(is_there, lambda: f"{key} to be {value}; it is {sim.number(name, key)}")
    let_pass(sim, name, 900)
    assert is_there()


def test_basin_follows_an_output_and_its_load(sim, modbus):
    sim.add("basin", "insite-4000")
    currents = modbus(sim.add("currents", "waveshare-ao8", port="io"))
    sim.aerate("basin", "currents", point=3, speed=3600)
    currents.write_register(2, 12000)
    settles(sim, "basin", "do", steady_do(0.5))
    assert sim.number("basin", "drive") == 50

    sim.add("spare", "waveshare-ao8", port="io", address=2)
    assert "stays where it is" in sim.request("cross", "spare", "currents")
    sim.command("unplug", "currents")
    sim.set("basin", load=1.3)
    settles(sim, "basin", "do", steady_do(0.5, load=1.3))
    sim.aerate("basin", "currents", point=3, speed=3600, zero_ma=0)
    settles(sim, "basin", "do", steady_do(0.6, load=1.3))


def test_blowers_have_equal_shares_and_take_time_to_run_up(sim, modbus):
    sim.add("basin", "insite-4000")
    board = modbus(sim.add("board", "modbus-coils", port="io"))
    for coil in 0, 1, 3, 4:
        board.write_coil(coil, True)
    sim.aerate("basin", "board", point=2, count=4, lag=3600, speed=3600)
    let_pass(sim, "basin", 1200)
    shown = sim.show("basin")
    time_constants = float(shown["age_s"]) / (3600 / 3.89)
    risen = 1 - (1 + time_constants) * math.exp(-time_constants)
    assert float(shown["drive"]) == approx(75 * risen, abs=0.1)
    assert float(shown["run_s"]) == approx(0.75 * float(shown["age_s"]), rel=0.001)


@pytest.mark.parametrize("pump_ml_s, acid, buffer, ph", [
    pytest.param(15.6, 16.6, 0.55, 7.02, id="the published operating point"),
    pytest.param(0, 100, 0, -math.log10(0.003), id="3 mM of a strong acid"),
    pytest.param(0, 100, 20, 6.35, id="half of the bicarbonate is carbonic acid"),
    pytest.param(0, 0, 100, (6.35 + 10.25) / 2, id="bicarbonate alone"),
    pytest.param(30, 0, 0, 14 + math.log10(3.05e-3 - 2 * 5e-5), id="caustic alone"),
])
def test_ph_is_that_of_the_mixture(sim, modbus, pump_ml_s, acid, buffer, ph):
    probe = modbus(sim.add("tank", "dfrobot-sen0708", ph=5))
    pump = modbus(sim.add("currents", "waveshare-ao8", port="io"))
    pump.write_register(0, round(4000 + 16000 * pump_ml_s / 30))
    sim.dose("tank", "currents", speed=3600, acid=acid, buffer=buffer)
    settles(sim, "tank", "ph", ph)
    assert probe.holding_registers(0)[0] / 100 == approx(ph, abs=0.03)


def test_a_pulse_counts_for_its_true_length(sim, terminal):
    sim.add("tank", "dfrobot-sen0708")
    line = terminal(sim.add("board", "waveshare-relay", port="io"))
    sim.dose("tank", "board", speed=10, acid=0, buffer=0)
    line.exchange(rtu("01 05 02 00 00 01"), 8)
    sim.wait_relay("board", 1, False)
    let_pass(sim, "tank", 2)
    assert sim.number("tank", "run_s") == approx(1, abs=0.002)

    # 30 mL of 3 mM caustic in 29 L, over the buffer capacity of 0.528 mM of carbonate at pH 7.
    ratio = 10 ** (7 - 6.35)
    capacity = math.log(10) * 0.528 * ratio / (1 + ratio) ** 2
    assert sim.number("tank", "ph") - 7 == approx(3 * 0.030 / 29 / capacity, rel=0.05)


def test_probes_share_water_and_one_is_frozen(sim, modbus):
    for address, name in enumerate("abc", 1):
        line = sim.add(name, "dfrobot-sen0708", address=address, ph=address)
    sim.command("immerse", "a", "a")
    sim.command("immerse", "b", "a")
    sim.command("immerse", "c", "b")
    probes = modbus(line)

    def readings():
        return [probes.holding_registers(0, unit=unit)[0] for unit in (1, 2, 3)]

    assert readings() == [100, 100, 100]
    sim.set("c", ph=8)
    sim.set("b", lie="frozen")
    sim.add("board", "modbus-coils", port="io")
    sim.dose("a", "board", speed=3600, acid=100, buffer=0)
    settles(sim, "b", "ph", 2.523, within=0.001)
    assert readings() == [252, 800, 252]


@pytest.mark.parametrize("command, cause", [
    ("aerate it bord", '"bord" is no address such as 127.0.0.1:1502, and no module'),
    ("aerate it it", "it is a sensor; name a module"),
    ("aerate board board", "board is a module, and has no water"),
    ("aerate it board load=2 point=4 count=2", "board has no point 5: its last is 4"),
    ("aerate it board load=-1", "load is a number from 0 to 10"),
    ("aerate it board acid=1", '"acid" is none of'),
    ("dose it 127.0.0.1:1502", "add one for the pump"),
    ("set it load=2", '"load" is none of'),
    ("immerse it board", "has no water"),
    ("immerse it nobody", 'no sensor "nobody"'),
])
def test_refusal_names_its_cause_and_changes_nothing(sim, command, cause):
    sim.add("it", "insite-4000")
    sim.add("board", "modbus-coils", address=2, model=4)
    before = sim.show("it")
    reply = sim.request(command)
    assert reply.startswith("error: ") and cause in reply
    assert sim.show("it") == before
