"""Loops through stops, restarts, changes and holds, as their hardware and their users see them."""

import pytest
from harness import ModbusError, Refused, wait_until

PLANT = """
    buses = { shed = { device = "$line"; timeout = "200ms"; }; };
    modules = {
      board = { bus = "shed"; model = "waveshare-relay"; address = 3; };
      currents = { bus = "shed"; model = "waveshare-ao8"; address = 4;
                   accept_no_fail_safe = true; };
    };
    channels = {
      basin = { bus = "shed"; probe = "$probe"; $measure poll = "100ms"; dampening = 0; };
      sump = { bus = "shed"; probe = "insite-dca24"; address = 2; measure = "ph";
               poll = "100ms"; dampening = 0; };
      $channels
    };
    loops = {
      air = { channel = "$oxygen"; set_point = 2; action = "raise"; gain = 20; on_fault = 75;
              $air };
      buffer = { channel = "sump"; set_point = 7; action = "raise"; gain = 20; };
    };
    relays = {
      blower = { mode = "stage"; loop = "air"; };
      caustic = { mode = "pulse"; loop = "buffer"; period = "$period"; max_on = "10min";
                  module = "board"; point = 1; };
    };
    outputs = {
      $drive
      pump = { loop = "buffer"; module = "currents"; point = 2; };
    };
    $more
"""
DRIVE = 'drive = { source = "loop"; loop = "air"; module = "currents"; point = 1; };'
VOTE = 'both = { probe = "vote"; sources = ["basin", "spare"]; disagree = 2; };'
SPARE = ('spare = { bus = "shed"; probe = "insite-4000"; address = 5; poll = "100ms"; '
         'dampening = 0; };')

# An error of 1 at a gain of 20 is 20 %. On 4-20 mA, that and the fault level of 75 %:
WORKING_MA, FAULT_MA, OFF_MA = 7.2, 16, 4


@pytest.fixture(name="plant")
def plant_fixture(aquad, sim):
    def make(start=True, probe="insite-4000", connected=True, **values):
        if connected:
            sim.add("basin", probe, do=1, temperature=20)
        line = sim.add("sump", "insite-dca24", address=2, model="M51", ph=6)
        sim.add("board", "waveshare-relay", address=3)
        sim.add("currents", "waveshare-ao8", address=4)
        sim.add("spare", "insite-4000", address=5, do=1, temperature=20)
        daemon = aquad(PLANT, start=start, **{
            "line": line, "probe": probe, "measure": 'measure = "do";',
            "oxygen": "basin", "air": "", "period": "1h",
            "drive": DRIVE, "channels": "", "more": "", **values})
        for loop in ("air", "buffer") if start else ():
            daemon.wait_status(f"loops.{loop}.cause", "mode")
        return daemon
    return make


def wait_levels(sim, drive_ma, pump_ma):
    sim.wait_output("currents", 1, drive_ma, within=0.1)
    sim.wait_output("currents", 2, pump_ma, within=0.1)


def setting(daemon, path):
    return daemon.ask("get", path)["settings"][path]


def test_air_runs_and_dosing_stops_while_aquad_is_down(plant, sim):
    daemon = plant(measure="")  # so that only the sensor can tell that this is an aerator
    wait_levels(sim, WORKING_MA, WORKING_MA)
    daemon.stop()
    wait_levels(sim, FAULT_MA, OFF_MA)

    for config in PLANT, "broken":
        daemon.write_config(PLANT)
        daemon.start()
        wait_levels(sim, WORKING_MA, WORKING_MA)
        daemon.kill()
        daemon.write_config(config)
        assert daemon.run("--safe-outputs").returncode == 0
        wait_levels(sim, FAULT_MA, OFF_MA)


def test_the_probes_name_is_enough_to_leave_the_air_on(plant, sim):
    daemon = plant(start=False, probe="yosemitech-y504", measure="")
    assert daemon.run("--safe-outputs").returncode == 0
    wait_levels(sim, FAULT_MA, OFF_MA)


def test_air_runs_before_the_first_sample_and_once_its_output_has_left(plant, sim):
    daemon = plant(start=False, connected=False).start()
    wait_levels(sim, FAULT_MA, WORKING_MA)
    sim.add("basin", "insite-4000", do=1)
    wait_levels(sim, WORKING_MA, WORKING_MA)
    daemon.reload(drive="")
    wait_levels(sim, FAULT_MA, WORKING_MA)


def test_short_pulses_reach_a_board_that_fails_safe(plant, sim):
    daemon = plant(period="1s")
    wait_until(lambda: sim.count("board", "switches1") >= 6, "three pulses of 0.2 s")
    assert sim.count("board", "ons1") == 0
    assert not daemon.status("relays.caustic.fault")


def test_a_clean_stop_stores_the_integral_and_the_hours(plant, sim):
    daemon = plant(air='integral = "1s";')
    daemon.wait_status("loops.air.integral", lambda integral: integral > 20)
    daemon.ask("hold", "basin", "1h")
    before = daemon.status()
    daemon.stop()
    daemon.start()
    assert daemon.status("loops.air.integral") == pytest.approx(before["loops"]["air"]["integral"])
    assert daemon.status("relays.blower.run_s") >= before["relays"]["blower"]["run_s"] > 0


def test_a_new_unit_leaves_the_loop_as_it_was(plant):
    daemon = plant(channels=SPARE + VOTE, oxygen="both", air="neutral_zone = 0.5;")
    output = daemon.status("loops.air.output")
    listed = daemon.ctl("set", "channels.both.unit", "%sat").stdout

    # Fresh water at 20 C holds 9.09 mg/L.
    per_mg_l = 100 / 9.09
    for path, value in {"loops.air.set_point": 2 * per_mg_l, "loops.air.gain": 20 / per_mg_l,
                        "loops.air.neutral_zone": 0.5 * per_mg_l,
                        "channels.both.disagree": 2 * per_mg_l}.items():
        assert setting(daemon, path) == pytest.approx(value, rel=0.005) and path in listed
    assert setting(daemon, "loops.buffer.gain") == 20
    assert daemon.status("loops.air.output") == pytest.approx(output, abs=0.2)


def test_manual_is_in_no_backup_and_is_forgotten_in_auto(plant, folder):
    daemon = plant()
    daemon.ask("set", "loops.air.mode", "manual", "loops.air.manual", 0, "loops.air.gain", 9)
    backup = folder / "backup.json"
    backup.write_text(daemon.ctl("backup").stdout)
    assert "loops.air.gain" in backup.read_text() and "manual" not in backup.read_text()

    daemon.ask("restore", backup.read_text())
    assert daemon.status("loops.air.mode") == "manual"
    assert "set loops.air.mode auto" in daemon.ctl("release", "air", check=False).stderr

    daemon.ask("set", "loops.air.mode", "auto")
    assert setting(daemon, "loops.air.manual") is None


def test_a_hold_names_what_runs_on_and_what_stops(plant, sim):
    daemon = plant(period="1s")
    reply = daemon.ask("hold", "basin", "1h")
    assert (reply["running"], reply["stopped"]) == (["air", "blower"], [])
    assert "air runs on at 20 %. blower runs on." in reply["message"]

    daemon.wait_status("relays.caustic.on", False)
    reply = daemon.ask("calibrate", "sump", "begin")
    assert (reply["running"], reply["stopped"]) == ([], ["buffer", "caustic"])
    assert "pump is at 4.00 mA" in reply["message"]


def test_a_hold_of_one_voter_leaves_the_loop_in_control(plant):
    daemon = plant(channels=SPARE + VOTE, oxygen="both")
    daemon.wait_status("channels.both.vote.counted", ["basin", "spare"])
    assert "air stays in control" in daemon.ask("hold", "basin", "1h")["message"]
    assert "air runs on at" in daemon.ask("hold", "spare", "1h")["message"]

    reply = daemon.ask("release", "both")
    assert reply["ended"] is None and "spare is held: release it" in reply["message"]


def test_a_loops_alarms_can_be_shelved_before_they_are_raised(plant):
    daemon = plant(channels=SPARE + VOTE)
    for alarm in ("no_response", "air"), ("override", "air"), ("disagree", "both"):
        daemon.ask("shelve", *alarm, "1h")
    with pytest.raises(Refused, match="has no subject"):
        daemon.ask("shelve", "overfeed", "air", "1h")

    daemon.restart()
    shelved = {(alarm["name"], alarm["subject"]) for alarm in daemon.ask("alarms")["alarms"]
               if alarm["shelved"]}
    assert shelved == {("no_response", "air"), ("override", "air"), ("disagree", "both")}


def test_a_model_4000_master_cannot_take_a_drive_from_its_loop(plant, sim, free_port, modbus):
    port = free_port()
    daemon = plant(more=f'modbus_ports = {{ lan = {{ listen = "127.0.0.1:{port}"; }}; }};'
                        'modbus_units = { old = { map = "m4000"; }; };')
    master = modbus(port)
    level, top, fail_mode, analog_control, fail_high = 0x00, 0x06, 0x08, 0x11, 1

    assert master.holding_registers(fail_mode) == [fail_high]
    master.write_register(fail_mode, fail_high)
    master.write_register(analog_control, 1)
    for register in level, top, fail_mode:
        with pytest.raises(ModbusError):
            master.write_register(register, 0)
    assert daemon.ask("get")["changed"] == ["modbus_units.old.analog_control"]
    wait_levels(sim, WORKING_MA, WORKING_MA)
