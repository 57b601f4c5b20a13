"""Cleaning programs, in real time."""

import time

from harness import wait_until

# The DCA-24 manual's plumbings: the steps, and relays 3 and 4 in each of the two.
PLUMBINGS = {
    "one valve": ('["r4"], ["r4"]', (False, True), (False, True)),
    "CA-2 compressor": ('["r4"], ["r4", "r3"]', (False, True), (True, True)),
    "special": ('["r4"], ["r3"]', (False, True), (True, False)),
}
PLANT = """
    buses = { front = { device = "$line"; timeout = "5s"; }; };
    channels = {
      basin = { bus = "front"; probe = "insite-dca24"; input = 1; poll = "200ms"; dampening = 4; };
      mlss = { bus = "front"; probe = "insite-dca24"; input = 2; poll = "200ms"; dampening = 0; };
    };
    relays = { r1 = { mode = "low"; channel = "basin"; on = 6; off = 7;
                      on_fault = "on"; on_stop = "on"; };
               r2 = { mode = "alarm"; }; r3 = { mode = "clean"; }; r4 = { mode = "clean"; }; };
    cleaning = { jets = { channels = ["basin", "mlss"]; steps = ( $steps ); $timing }; };
    modbus_ports = { lan = { listen = "127.0.0.1:$port"; }; };
    modbus_units = { analyzer = { map = "dca24"; address = 1; }; };
"""
LATENESS_S = 3  # what a busy machine may add to a timer


class Analyzer:
    def __init__(self, aquad, sim, port, modbus, steps, timing):
        line = sim.add("basin", "insite-dca24", do=2)
        sim.add("mlss", "insite-dca24", input=2, model="M15", tss=3000)
        self.sim = sim
        self.daemon = aquad(PLANT, line=line, port=port, steps=steps, timing=timing)
        self.daemon.wait_status("relays.r2.on", True)
        self.client = modbus(port)

    def demand(self):
        self.asked_s = time.monotonic()
        self.client.write_register(0x238C, 0)
        self.answered_s = time.monotonic()

    def look(self):
        """(relay 3, relay 4, held), and the least and most time that the cycle can have run."""
        least_s = time.monotonic() - self.answered_s
        status = self.daemon.status()
        basin, mlss = status["channels"].values()
        r1, r2, r3, r4 = (relay["on"] for relay in status["relays"].values())
        if basin["held"]:
            assert (basin["value"], mlss["value"], mlss["held"], r1, r2) == (2, 3000, 1, 1, 1)
        return (r3, r4, basin["held"]), least_s, time.monotonic() - self.asked_s


def test_manuals_example_holds_for_100_s_with_each_plumbing(aquad, aquasim, free_port, modbus):
    """Two jets of 20 s and a minute's recovery. The three run side by side, to save time."""
    runs = []
    for name, (steps, first, second) in PLUMBINGS.items():
        analyzer = Analyzer(aquad, aquasim(), free_port(), modbus, steps,
                            'every = "2h"; jet = "20s"; recovery = "1min";')
        analyzer.demand()
        # The jets fill the water with air.
        analyzer.sim.set("basin", do=9)
        analyzer.sim.set("mlss", tss=50)
        runs.append((name, analyzer, [(0, 20, (*first, True)), (20, 40, (*second, True)),
                                      (40, 100, (False, False, True)),
                                      (100, 1000, (False, False, False))]))

    while runs:
        time.sleep(0.1)
        for run in list(runs):
            name, analyzer, schedule = run
            state, least_s, most_s = analyzer.look()
            assert state in [expected for start_s, end_s, expected in schedule
                             if start_s <= most_s and least_s <= end_s + LATENESS_S], (name, most_s)
            if 40 < least_s < 95:
                analyzer.sim.set("basin", do=3)
            if not state[2]:
                runs.remove(run)
                # Nothing of the hold enters the average, and no relay dropped between steps.
                assert 2 <= analyzer.daemon.status("channels.basin.value") <= 3
                assert analyzer.daemon.status("relays.r4.switches") == 2
                analyzer.daemon.wait_status("channels.mlss.value", 50)


def test_coils_follow_the_jets_and_a_second_demand_is_ignored(aquad, sim, free_port, modbus):
    analyzer = Analyzer(aquad, sim, free_port(), modbus, '["r4", "r3"]', 'jet = "90s";')
    assert analyzer.client.coils(2, 2) == [False, False]
    analyzer.daemon.ctl("clean")
    assert analyzer.client.coils(2, 2) == [True, True]
    analyzer.demand()
    analyzer.daemon.wait_log("ignored")
    assert analyzer.daemon.status("cleaning.jets.cycles") == 1


def test_a_cycle_that_is_due_waits_for_30_s_of_live_readings(aquad, sim, free_port, modbus):
    analyzer = Analyzer(aquad, sim, free_port(), modbus, '["r4"]', "jet = 1; recovery = 0;")
    analyzer.demand()
    first_s = analyzer.asked_s
    analyzer.daemon.wait_status("cleaning.jets", lambda jets: (
        jets["cycles"] == 1 and jets["phase"] == "idle"))
    analyzer.demand()
    analyzer.daemon.wait_status("cleaning.jets.cycles", 2, timeout=60)
    assert time.monotonic() - first_s >= 31


def test_a_recovery_that_delays_the_next_cycle_is_only_a_warning(aquad):
    def check(timing):
        return aquad(PLANT, start=False, line="/dev/null", port=1502, steps='["r4"], ["r3"]',
                     timing=timing).run("--check")

    legal = check('every = "5min"; recovery = "4min";')
    assert legal.returncode == 0 and "cycles will start every 330s" in legal.stderr
    endless = check('every = "5min"; recovery = "5min";')
    assert endless.returncode == 78 and "make recovery shorter than every" in endless.stderr


def test_high_solids_start_a_cycle(aquad, sim, free_port, modbus):
    analyzer = Analyzer(aquad, sim, free_port(), modbus, '["r4"], ["r3"]', "tss_threshold = 8000;")
    sim.set("mlss", tss=7999)
    sim.wait_polls("mlss")
    assert analyzer.daemon.status("cleaning.jets.cycles") == 0
    sim.set("mlss", tss=8001)
    wait_until(lambda: analyzer.client.coils(3) == [True], "the jet")
