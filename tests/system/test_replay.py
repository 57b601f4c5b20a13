"""
A recording goes through aquasim into aquad, and a low relay is compared with the recorded one.
AQUAD_RECORDING names another CSV file, with do_mg_l, temperature_c and relay1; -rP shows figures.
"""

import csv
import itertools
import os

PLANT = """
    buses = { front = { device = "$line"; baud = 115200; timeout = "10s"; }; };
    channels = { basin = { bus = "front"; probe = "insite-dca24"; poll = "10ms"; dampening = 0;
                           max_age = "1min"; }; };
    relays = { blower = { mode = "low"; channel = "basin"; on = 0.205; off = 0.405;
                          on_fault = "on"; on_stop = "on"; }; };
"""
ON_MG_L, OFF_MG_L = 0.205, 0.405
POLL = bytes.fromhex("01 04 00 00")
REQUEST_SIZES = {0x04: 8, 0x11: 4}


def write_sawtooth(path):
    """Three swings between 0.1 and 0.5 mg/L in a hot reactor, with no lag in the relay."""
    swing = [(0.3, 1), (0.4, 1), (0.41, 0), (0.5, 0), (0.3, 0), (0.21, 0), (0.2, 1), (0.1, 1)]
    path.write_text("temperature_c,do_mg_l,relay1\n" +
                    "".join(f"63.6,{oxygen},{relay}\n" for oxygen, relay in 3 * swing))
    return path


def statuses(daemon, near, far, count):
    """
    Carries the frames between the two programs. aquad polls again only when it has acted on the
    last poll, so the status at that moment belongs to exactly one row.
    """
    polls = 0
    while polls <= count:
        request = near.read(4)
        request += near.read(REQUEST_SIZES[request[1]] - len(request))
        if request.startswith(POLL):
            if polls > 0:
                yield daemon.status()
            polls += 1
        reply = far.exchange(request, 5)
        reply += far.read(5 + reply[2] - len(reply))
        near.write(reply)


def switchings(states):
    return sum(before != after for before, after in itertools.pairwise([True, *states]))


def test_relay_follows_a_recording(aquad, aquasim, terminal, folder):
    recording = os.environ.get("AQUAD_RECORDING") or write_sawtooth(folder / "sawtooth.csv")
    with open(recording, newline="") as file:
        rows = list(csv.DictReader(file))
    sim = aquasim("--probe", "insite-dca24", "--replay", recording, folder / "board")
    assert sim.show("basin")["rows_left"] == str(len(rows))
    near = terminal()
    daemon = aquad(PLANT, line=near.path)

    ours, expected = [], True
    for row, status in zip(rows, statuses(daemon, near, terminal(folder / "board"), len(rows))):
        basin, oxygen = status["channels"]["basin"], float(row["do_mg_l"])
        expected = oxygen < ON_MG_L or (expected and oxygen <= OFF_MG_L)
        assert basin["status"] == "ok", row
        assert abs(basin["value"] - oxygen) < 0.00501, row
        assert abs(basin["temperature"] - float(row["temperature_c"])) < 0.0501, row
        assert status["relays"]["blower"]["on"] == expected, row
        ours.append(status["relays"]["blower"]["on"])

    theirs = [row["relay1"] == "1" for row in rows]
    agreeing = sum(mine == recorded for mine, recorded in zip(ours, theirs, strict=True))
    hottest_c = max(float(row["temperature_c"]) for row in rows)
    print(f"{len(rows)} rows, up to {hottest_c} °C, no fault. {switchings(ours)} switchings; "
          f"{switchings(theirs)} recorded. The relays agree on {agreeing / len(rows):.1%} of rows.")
    assert switchings(ours) == switchings(theirs)
