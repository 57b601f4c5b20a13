"""
Today's build still offers all that a release did. The lists in released/ have one fact a line, and
each test gathers the same kind of facts from the real programs.

At a release, AQUAD_RELEASE=1 adds today's facts to the lists. It never removes one.
"""

import csv
import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from harness import BUILD, run, wait_until
from panel import PASSCODE, new_panel_fixture  # noqa: F401
from rig import Journal, with_journal_at

LISTS = Path(__file__).parent / "released"


@pytest.fixture
def panel(new_panel, free_port):
    """With an entry of every kind."""
    panel = new_panel()
    panel.daemon.reload(
        panel.daemon.config + 'modbus_ports = { lan = { listen = "127.0.0.1:$lan"; }; };'
        'modbus_units = { plc = { map = "native"; }; };', lan=free_port())
    panel.daemon.wait_log("Reloaded")
    return panel


def is_covered(fact, offered):
    """A line may have gained words at its end, and a range may have grown."""
    if limit := re.fullmatch(r"(.* (min|max) )(\S+)", fact):
        widest = min if limit[2] == "min" else max
        return any(widest(float(line.split()[-1]), float(limit[3])) == float(line.split()[-1])
                   for line in offered if line.startswith(limit[1]))
    return fact in offered or any(line.startswith(fact + " ") for line in offered)


def assert_still_offered(name, facts):
    path, offered = LISTS / f"{name}.txt", set(facts)
    released = path.read_text().splitlines()
    assert [fact for fact in released if not is_covered(fact, offered)] == []
    if os.environ.get("AQUAD_RELEASE"):
        path.write_text("".join(f"{fact}\n" for fact in sorted(offered.union(released))))
    else:
        assert released, f"{path} is empty"


@pytest.mark.parametrize("fact, offered, covered", [
    ("poll default 1s", "poll default 1s", True),
    ("poll default 1s", "poll default 2s", False),
    ("status .serial", "status .serial string", True),
    ("status .serial", "status .serial_number string", False),
    ("status .value number", "status .value string", False),
    ("status .value number", "status .value", False),
    ("jet max 90", "jet max 120", True),
    ("jet max 90", "jet max 60", False),
    ("jet min 1", "jet min 0", True),
    ("jet min 1", "jet min 2", False),
    ("jet min 1", "poll min 0", False),
])
def test_what_counts_as_covered(fact, offered, covered):
    assert is_covered(fact, {offered}) == covered


def key_facts(key):
    yield f"type {key['type']}"
    if key["writable"]:
        yield "writable"
    if key["default"] is not None:
        yield f"default {json.dumps(key['default'])}"
    yield from (f"{word} {key[word]}" for word in ("unit", "min", "max") if key[word] is not None)
    yield from (f"choice {json.dumps(choice)}" for choice in key["choices"] or ())


def test_config_keys(aquad):
    daemon = aquad("")
    facts = [f"probe {probe['name']} {fact}" for probe in daemon.ask("probes")["probes"]
             for fact in (f"address {probe['address']}",
                          *(f"measures {measure}" for measure in probe["measures"]))]
    for section in daemon.ask("schema")["sections"]:
        group = section["name"] + ("" if section["entries"] is None else ".*")
        facts += [f"{group}.{key['key']} {fact}".lstrip(".")
                  for key in section["keys"] for fact in key_facts(key)]
    assert_still_offered("config", facts)


def test_flags():
    commands = re.findall(r"(?m)^  ([a-z][a-z-]+)  ", run("aquactl", "--help").stdout)
    lines = [["aquad"], ["aquasim"], *(["aquactl", command] for command in commands)]
    assert_still_offered("flags", (
        " ".join([*line, flag]) for line in lines
        for flags in re.findall(r"(?m)^ +(-\S+(?: -\S+)*)", run(*line, "--help").stdout)
        for flag in flags.replace(",", "").split()))


ENTRY_NAMES = re.compile(r"\b(front|back|basin|effluent|blower|alarm|valve|jets|loop|lan|plc)\b")
JSON_TYPES = {bool: " boolean", int: " number", float: " number", str: " string",
              list: " array", dict: " object", type(None): ""}


def json_paths(value, path=""):
    """Each path in the value, with its type unless it is null. An entry's name becomes *."""
    if path:
        yield path + JSON_TYPES[type(value)]
    if isinstance(value, dict):
        for key, member in value.items():
            yield from json_paths(member, f"{path}.{ENTRY_NAMES.sub('*', key)}")
    elif isinstance(value, list):
        for item in value:
            yield from json_paths(item, path + "[]")


COMMAND_LINES = [
    "version", "probes", "modbus", "scan front --from 1 --to 1",
    "history basin", "history basin --hourly", "trend basin", "trend basin --temperature", "events",
    "set relays.blower.on 1.8", "get", "reset relays.blower.on",
    "calibrate basin begin", "calibrate basin reference 8 --seconds 1",
    "calibrate basin adjust --offset 0 --gain 1.1", "calibrate basin history", "sensor basin",
    "calibrate effluent point 7.4 --seconds 1", "calibrate effluent cancel",
    "hold basin 1min", "status", "release basin", "clean",
    "test relay blower on", "test output loop 12",
    "trim loop low", "trim loop low 3.97", "trim loop clear",
    "backup", "backup FILE", "restore FILE", "factory-reset --yes", "sensor nowhere",
]


def command_facts(panel, line, file):
    words = [file if word == "FILE" else word for word in line.split()]
    result = json.loads(panel.daemon.ctl(*words, "--json", check=False).stdout)
    if result.get("code") == "passcode":
        result = panel.daemon.ctl_json(*words, "--passcode", PASSCODE)
    else:
        yield "needs no passcode"
    if "--" not in line and panel.call(*map(str, words)).status == 200:
        yield "needs no session"
    yield from json_paths(result)


def test_commands_and_their_json(panel, folder):
    panel.need_history()
    facts = [f"{line}: {fact}" for line in COMMAND_LINES
             for fact in command_facts(panel, line, folder / "backup.json")]

    def traced():
        result = panel.daemon.ask("modbus", trace=0)
        return result["frames"] and result

    for request, reply in {
        "schema": panel.daemon.request("schema"),
        "scan": panel.daemon.request("scan", "front", 1),
        "history csv": panel.daemon.request("history", "basin", csv=""),
        "events csv": panel.daemon.request("events", csv=""),
        "modbus trace": {"result": wait_until(traced, "a traced frame")},
    }.items():
        facts += [f"request {request}: {path}" for path in json_paths(reply)]
    assert_still_offered("commands", facts)


def test_routes(panel):
    panel.need_history()
    facts = []

    def fetch(method, path, body=None):
        answer = panel.fetch(path, method, body)
        kind = answer.headers.get_content_type()
        details = [f"header {name}" for name in answer.headers if name.startswith("Aquad-")]
        if kind == "application/json":
            details += json_paths(answer.json)
        elif kind == "text/csv":
            titles = next(csv.reader(answer.body.decode("utf-8-sig").splitlines()))
            details += [f"column {number} {title}" for number, title in enumerate(titles, 1)]
        facts.extend(f"{method} {path} {answer.status}: {detail}" for detail in (kind, *details))
        return answer

    for path in ("/", "/metrics", "/api/history.csv?channel=basin&from=-1h&to=now",
                 "/api/history.csv?channel=basin&hourly", "/api/events.csv",
                 "/api/events.csv?from=-1h&to=now&kind=sensor&subject=basin"):
        fetch("GET", path)
    for command in "version", "clean", "nonsense":
        fetch("POST", "/api/call", {"command": command})
    answer = fetch("POST", "/api/session", {"passcode": PASSCODE})
    panel.session = answer.json["result"]["session"]
    fetch("DELETE", "/api/session")
    assert_still_offered("routes", facts)


def test_metrics(panel):
    assert_still_offered("metrics", (
        f"{sample.name} {family.type} {{{','.join(sorted(sample.labels))}}} "
        f"{sample.labels.get('state', '')}".rstrip()
        for family in text_string_to_metric_families(panel.fetch("/metrics").body.decode())
        for sample in family.samples))


def test_register_tables(folder):
    subprocess.run([BUILD / "src/server/describe-maps", folder], check=True)
    facts = []
    for table in folder.glob("*.csv"):
        functions = re.search(r"Functions: (.*)", table.with_suffix(".md").read_text())[1]
        facts += [f"{table.stem} function {function}" for function in functions.split()]
        facts += [f"{table.stem} {row['table']} {int(row['address']):04} {row['type']} "
                  f"{row['name']} {access}"
                  for row in csv.DictReader(table.read_text().splitlines())
                  for access in row["access"]]
    assert_still_offered("registers", facts)


EVENTFUL = '''
buses = { front = { device = "$line"; }; };
channels = { water = { bus = "front"; probe = "insite-dca24"; poll = "50ms";
                       calibration_due = "1d"; }; };
relays = {
  feeder = { mode = "low"; channel = "water"; on = 5; off = 6; max_on = "1s"; };
  valve = { mode = "clean"; gpio = "NO_SUCH_PIN"; };
};
cleaning = { jets = { channels = ["water"]; steps = ( ["valve"] ); every = "demand"; jet = "1s";
                      recovery = 0; }; };
'''


def test_journal_fields(aquad, sim, owned, folder):
    journal = owned(Journal(folder / "journal"))
    daemon = aquad(EVENTFUL, line=sim.add("water", "insite-dca24", model="M10", do=2), start=False,
                   wrapper=with_journal_at(folder / "journal"))
    (daemon.state_dir / "settings.conf").write_text("damaged")
    daemon.start()
    journal.wait_for("storage", "hardware", "sensor", "recovery", "reminder", "relay", "overfeed")
    for line in "clean", "set relays.feeder.on 4", "calibrate water adjust --gain 1.1":
        daemon.ctl(*line.split())
    journal.wait_for("cleaning", "setting", "calibration")
    daemon.ctl("hold", "water", "1min")
    sim.command("unplug", "water")
    journal.wait_for("command", "hold", "fault")
    assert_still_offered("journal", (
        f"{entry['AQUAD_EVENT']} {field}" + (f" {value}" if field in ("MESSAGE_ID", "PRIORITY")
                                             else "")
        for entry in journal.entries[:] if "AQUAD_EVENT" in entry
        for field, value in entry.items() if field != "SYSLOG_IDENTIFIER"))
