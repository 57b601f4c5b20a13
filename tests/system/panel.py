"""A small plant with the web panel on, and a client for it."""

import http.client
import json
from dataclasses import dataclass
from email.message import Message

import pytest

from harness import wait_until
from harness.waiting import DEADLINE_S

PASSCODE = "river-otter"

CONFIG = '''
$top
buses = {
  front = { device = "$front"; };
  back = { device = "$back"; baud = 19200; stop_bits = 2; };
};
channels = {
  basin = { bus = "front"; probe = "insite-dca24"; poll = "100ms"; dampening = 0; };
  effluent = { bus = "back"; probe = "hamilton-arc-ph"; poll = "100ms"; dampening = 0; };
};
relays = {
  blower = { mode = "low"; channel = "basin"; on = 1.5; off = 2.5;
             on_fault = "on"; on_stop = "on"; };
  alarm = { mode = "alarm"; };
  valve = { mode = "clean"; };
};
cleaning = { jets = { channels = ["basin"]; steps = ( ["valve"] ); every = "2h"; }; };
outputs = { loop = { channel = "basin"; range = "4-20mA"; min = 0; max = 10; }; };
history = { interval = "1s"; };
web = { listen = "127.0.0.1:$port"; $web };
'''


@dataclass
class Answer:
    status: int
    headers: Message
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Panel:
    """The sensors are called as their channels. Once signed in, requests carry the session."""

    def __init__(self, aquad, sim, port, passcode=PASSCODE, web="", **options):
        self.sim = sim
        self.port = port
        self.url = f"http://127.0.0.1:{port}/"
        self.session = None
        self.daemon = aquad(
            CONFIG, port=port, web=web, top=f'passcode = "{passcode}";' if passcode else "",
            front=sim.add("basin", "insite-dca24", port="front", model="M10", do=8.3,
                          temperature=25),
            back=sim.add("effluent", "hamilton-arc-ph", port="back", ph=7.4, temperature=25),
            **options)
        if "without the web panel" in self.daemon.log:
            pytest.skip("aquad was built without the web panel")
        self.wait_ready()

    def wait_ready(self):
        for channel in "basin", "effluent":
            self.daemon.wait_status(f"channels.{channel}.status", "ok")

    def wait_serving(self, count=1):
        self.daemon.wait_log("web panel on", count)
        return self

    def add_dosing(self, name="caustic", limits='max_on = "10min"; max_per_day = "1h";'):
        """A pump that the effluent's pH calls for at once."""
        pump = f'{name} = {{ mode = "low"; channel = "effluent"; on = 8; off = 9; {limits} }};'
        self.daemon.reload(CONFIG.replace("  alarm = {", pump + " alarm = {"))
        self.daemon.wait_status("relays", lambda relays: name in relays)

    def add_alarms(self, **entries):
        """Each entry's name with the text of its keys; and a horn."""
        alarms = "".join(f"{name} = {{ {keys} }};\n" for name, keys in entries.items())
        self.daemon.reload(CONFIG.replace("  alarm = {", 'horn = { mode = "horn"; }; alarm = {') +
                           f"alarms = {{ {alarms} }};")
        self.daemon.wait_status("channels", lambda channels: set(entries) <= {
            limit["name"] for channel in channels.values() for limit in channel["limits"]})

    def need_history(self):
        reply = self.daemon.request("events")
        if not reply["ok"]:
            pytest.skip(reply["error"])
        wait_until(lambda: any(row["status"] == "ok" for row in
                               self.daemon.ask("history", "basin")["rows"]), "a recorded reading")

    def connect(self, source="127.0.0.1"):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=DEADLINE_S,
                                          source_address=(source, 0))

    def fetch(self, path, method="GET", body=None, headers=None, source="127.0.0.1"):
        """A body that is not bytes is sent as JSON."""
        own = {"Aquad-Session": self.session} if self.session else {}
        if body is not None:
            own["Content-Type"] = "application/json"
            body = body if isinstance(body, bytes) else json.dumps(body).encode()
        connection = self.connect(source)
        try:
            connection.request(method, path, body, {**own, **(headers or {})})
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def call(self, command, *args, headers=None, **options):
        return self.fetch("/api/call", "POST",
                          {"command": command, "args": args, "options": options}, headers)

    def sign_in(self, passcode=PASSCODE, headers=None):
        answer = self.fetch("/api/session", "POST", {"passcode": passcode}, headers)
        if answer.status == 200:
            self.session = answer.json["result"]["session"]
        return answer

    def setting(self, path):
        return self.daemon.ask("get", path)["settings"][path]


@pytest.fixture(name="new_panel")
def new_panel_fixture(aquad, sim, free_port):
    """A test file imports these two, and can then ask for them by name."""
    return lambda **options: Panel(aquad, sim, free_port(), **options).wait_serving()


@pytest.fixture(name="panel")
def panel_fixture(new_panel):
    return new_panel()
