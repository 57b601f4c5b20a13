"""The running daemon on a disk that fails, stalls, fills up or is read-only."""

import collections
import contextlib
import errno
import os
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import wait_until
from rig import CONTROLS, Strace, rig_fixture, with_own_mounts  # noqa: F401

NO_HISTORY = "history = { enabled = false; };"
M4000_MAINS = 0x0F
FAULTS = ["error=EIO", "signal=KILL"]
DISK_CALLS = "%file,write,fsync,fdatasync,close"

# For each state file: the request that stores a number in it, and how to read that number back.
Change = collections.namedtuple("Change", "request stored")
CHANGES = {
    "settings.conf": Change(
        lambda plant, number: plant.daemon.request("set", "relays.blower.on", number),
        lambda plant: plant.setting("relays.blower.on")),
    "calibration.conf": Change(
        lambda plant, number: plant.daemon.request("calibrate", "water", "adjust", gain=number),
        lambda plant: plant.constants()["gain"]),
}


def threads_of(daemon):
    return [int(tid) for tid in os.listdir(f"/proc/{daemon.pid}/task")]


def traced(save, daemon, *options):
    """Whether the save was acknowledged, and the storage thread's calls."""
    trace = daemon.folder / "trace"
    threads = [tid for tid in threads_of(daemon) if tid != daemon.pid]
    with contextlib.closing(Strace(threads, trace, "-y", "-e", DISK_CALLS, *options)):
        try:
            acknowledged = save()["ok"]
        except ConnectionError:
            acknowledged = False
    return acknowledged, trace.read_text()


def wait_latches_saved(daemon):
    """Keeps a start's own save out of the next trace: the reply to ack waits for it."""
    wait_until(lambda: daemon.ask("ack")["warnings"] == [], "the latches to be saved")


def fail_each_call(plant, fault, prepare, save, stored):
    """After prepare(), save() changes what stored() gives. Whatever fails, it is old or new."""
    daemon = plant.daemon
    wait_latches_saved(daemon)
    prepare()
    old = stored()
    _, trace = traced(save, daemon)
    new = stored()
    # Neither is part of the save: one is looked at after a change, and one written now and then.
    saved = rf'{daemon.state_dir}(?!/safe-outputs|/\.running)[^">]*'
    calls = re.findall(rf"^(?:\d+ +)?(\w+)\(.*{saved}", trace, re.MULTILINE)
    paths = [f"--trace-path={path}" for path in set(re.findall(saved, trace))]
    assert new != old and calls.count("fsync") >= 2

    for index, name in enumerate(calls):
        prepare()
        injection = f"--inject={name}:{fault}:when={calls[:index + 1].count(name)}"
        acknowledged, trace = traced(save, daemon, injection, *paths)
        if "KILL" in fault:
            assert not acknowledged and daemon.wait_exit() == -9, trace
        else:
            assert "INJECTED" in trace
            assert stored() == (new if acknowledged else old), trace
            daemon.kill()

        daemon.start()
        plant.wait_sensor()
        wait_latches_saved(daemon)
        assert stored() in ([new] if acknowledged else [old, new]), trace
        assert daemon.status("notices") == [], trace


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("file", CHANGES)
def test_each_call_of_a_save_fails_in_turn(rig, file, fault):
    plant, change = rig(model="M10", more=CONTROLS + NO_HISTORY), CHANGES[file]

    def prepare():
        assert change.request(plant, 1.25)["ok"]

    fail_each_call(plant, fault, prepare, lambda: change.request(plant, 1.75),
                   lambda: change.stored(plant))


@pytest.mark.parametrize("fault", FAULTS)
def test_a_save_of_two_files_is_all_or_nothing(rig, fault):
    plant = rig(model="M10", more=CONTROLS + NO_HISTORY)

    def prepare():
        for change in CHANGES.values():
            assert change.request(plant, 1.25)["ok"]

    fail_each_call(plant, fault, prepare, lambda: plant.daemon.request("factory-reset"),
                   lambda: [change.stored(plant) for change in CHANGES.values()])


@pytest.mark.parametrize("damage", ["cut", "changed", "deleted"])
@pytest.mark.parametrize("file", CHANGES)
def test_the_spare_copy_is_used_and_owned_up_to(rig, file, damage):
    plant, change = rig(model="M10", more=CONTROLS), CHANGES[file]
    assert change.request(plant, 1.25)["ok"] and change.request(plant, 1.75)["ok"]
    plant.daemon.stop()
    path = plant.daemon.state_dir / file
    text = path.read_text()
    path.unlink()
    if damage != "deleted":
        path.write_text(text[:len(text) // 2] if damage == "cut" else text.replace("1.75", "1.95"))

    plant.daemon.start()
    plant.wait_sensor()
    assert change.stored(plant) in (1.25, 1.75)
    assert plant.daemon.log_lines(f"{file}.*spare")
    plant.restart()
    assert file in plant.ctl("status").stdout

    plant.ctl("release", "state")
    plant.restart()
    assert plant.daemon.status("notices") == []


def test_factory_values_are_never_taken_silently(rig):
    plant = rig(model="M10")
    plant.ctl("calibrate", "water", "adjust", "--gain", 1.5)
    plant.daemon.stop()
    for path in plant.daemon.state_dir.glob("calibration*"):
        path.write_text("")
    plant.daemon.start()
    plant.wait_sensor()
    assert re.search("calibration.conf.*FACTORY", plant.ctl("status").stdout)


def test_slow_syncs_delay_neither_modbus_nor_relays(rig, free_port, modbus, owned, folder):
    port = free_port()
    plant = rig(model="M10", do=3, more=CONTROLS + f'''
        modbus_ports = {{ lan = {{ listen = "127.0.0.1:{port}"; }}; }};
        modbus_units = {{ analyzer = {{ map = "dca24"; address = 1; }}; }};''')
    client, trace = modbus(port), folder / "trace"
    plant.events()
    syncs = "fsync,fdatasync"
    strace = owned(Strace(threads_of(plant.daemon), trace, "-e", syncs,
                          "-e", f"inject={syncs}:delay_enter=2s"))

    save = threading.Thread(target=plant.ctl, args=("set", "outputs.loop.max", 8))
    save.start()
    wait_until(lambda: "sync(" in trace.read_text(), "the first sync")

    # Were the loop to wait for a sync, none of this could happen before the save was over.
    plant.sim.set("water", do=1)
    wait_until(lambda: client.input_registers(1) == [100] and client.coils(0) == [True])
    plant.sim.set("water", do=4)
    wait_until(lambda: client.coils(0) == [False])
    assert save.is_alive() and plant.setting("outputs.loop.max") == 10

    wait_until(lambda: trace.read_text().count("DELAYED") >= 1, "a sync to end")
    strace.close()
    save.join()
    assert plant.setting("outputs.loop.max") == 8
    assert not re.search(rf"^{plant.daemon.pid} +f\w*sync", trace.read_text(), re.MULTILINE)


@contextlib.contextmanager
def stalled_save(daemon, save):
    """Within the block, save() is stuck in its first sync. Gives the future of its result."""
    trace = daemon.folder / "trace"
    threads = [tid for tid in threads_of(daemon) if tid != daemon.pid]
    stall = ["-e", "fsync", "-e", "inject=fsync:delay_enter=60s"]
    with ThreadPoolExecutor() as pool, contextlib.closing(Strace(threads, trace, *stall)):
        result = pool.submit(save)
        wait_until(lambda: "fsync(" in trace.read_text(), "the first sync")
        yield result


def settled(plant):
    """The storage thread works in order, so after one save the start's own writes are over."""
    plant.ctl("calibrate", "water", "adjust", "--gain", 1.25)
    return plant


def begin_stop(daemon):
    daemon.process.terminate()
    daemon.wait_log("Stopping")


def test_a_save_under_way_at_a_stop_is_acknowledged(rig):
    plant = settled(rig(model="M10", more=NO_HISTORY))
    daemon = plant.daemon
    with stalled_save(daemon, lambda: daemon.request("set", "buses.front.baud", 4800)) as reply:
        begin_stop(daemon)
    assert reply.result()["ok"], reply.result()
    assert daemon.wait_exit() == 0 and not daemon.log_lines("error")
    daemon.start()
    assert plant.setting("buses.front.baud") == 4800


def test_a_modbus_write_under_way_at_a_stop_is_not_refused(rig, free_port, modbus):
    port = free_port()
    plant = settled(rig(model="M10", more=NO_HISTORY + f"""
        modbus_ports = {{ lan = {{ listen = "127.0.0.1:{port}"; }}; }};
        modbus_units = {{ analyzer = {{ map = "m4000"; address = 1; }}; }};"""))
    daemon, client = plant.daemon, modbus(port)
    with stalled_save(daemon, lambda: client.write_register(M4000_MAINS, 0)):
        begin_stop(daemon)
    assert daemon.wait_exit() == 0 and not daemon.log_lines("refused")
    daemon.start()
    assert plant.setting("mains_hz") == 50


def test_a_latch_that_trips_during_anothers_save_outlasts_a_stop(rig):
    feeders = "".join(f"""{name} = {{ mode = "high"; channel = "water"; on = {on}; off = {on};
                                      max_on = "1s"; }};""" for name, on in [("a", 3), ("b", 6)])
    plant = settled(rig(model="M10", do=1, more=f"{NO_HISTORY} relays = {{ {feeders} }};"))
    daemon = plant.daemon
    with stalled_save(daemon, lambda: plant.sim.set("water", do=4)):
        plant.sim.set("water", do=8)
        daemon.wait_status("relays.b.latched", True)
        begin_stop(daemon)
    assert daemon.wait_exit() == 0
    plant.sim.set("water", do=1)
    daemon.start()
    assert daemon.status("relays.a.latched") and daemon.status("relays.b.latched")


def test_a_step_that_is_being_saved_cannot_be_cancelled(rig):
    plant = settled(rig(model="M10", more=NO_HISTORY))
    with stalled_save(plant.daemon, lambda: CHANGES["calibration.conf"].request(plant, 1.75)):
        assert "too late" in plant.refusal("calibrate", "water", "cancel")
    assert plant.constants()["gain"] == 1.75


def assert_changes_are_refused_and_control_goes_on(plant, cause):
    assert cause in plant.refusal("set", "relays.blower.on", 0.5)
    assert cause in plant.calibration_refusal("reference", 2.5)
    assert plant.setting("relays.blower.on") == 1.5
    for do, blowing in (1, True), (3, False):
        plant.dip(do=do)
        plant.reads(do)
        plant.daemon.wait_status("relays.blower.on", blowing)
    assert plant.daemon.status("relays.alarm.on")


def on_own_disk(rig, folder, options, then=":"):
    """Returns the rig, and its state folder as seen from here."""
    state = folder / "disk"
    state.mkdir()
    plant = rig(model="M10", do=2, more=CONTROLS + f'state_dir = "{state}";',
                wrapper=with_own_mounts(f"mount -t tmpfs -o {options} none {state}; {then}"))
    return plant, Path(f"/proc/{plant.daemon.pid}/root{state}")


def test_a_disk_that_fills_up(rig, folder):
    plant, disk = on_own_disk(rig, folder, "size=1m")
    plant.ctl("set", "relays.blower.off", 2.75)
    with pytest.raises(OSError) as failure:
        (disk / "filler").write_bytes(bytes(2 << 20))
    assert failure.value.errno == errno.ENOSPC

    assert_changes_are_refused_and_control_goes_on(plant, "No space left")
    assert "2.75" in (disk / "settings.conf").read_text()
    (disk / "filler").unlink()
    plant.ctl("set", "relays.blower.on", 0.5)


def test_history_reports_a_full_disk_once_and_recovers(rig, folder):
    plant, disk = on_own_disk(rig, folder, "size=1m", f"fallocate -l 1M {folder}/disk/filler")
    plant.wait_notice("History is not being kept")
    plant.dip(do=1)
    plant.daemon.wait_status("relays.blower.on", True)
    assert "full" in plant.refusal("events")
    assert len(plant.daemon.log_lines("History is not being kept")) == 1

    (disk / "filler").unlink()
    wait_until(lambda: any("kept again" in text for text in plant.events()), "history to recover")
    assert "History" not in str(plant.daemon.status("notices"))


def test_a_read_only_disk(rig, folder):
    plant, _ = on_own_disk(rig, folder, "ro")
    assert_changes_are_refused_and_control_goes_on(plant, "Read-only")
    plant.wait_notice("History is not being kept")
