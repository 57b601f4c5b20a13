"""
Home Assistant discovery. No Home Assistant runs here: the message is held to the rules of its MQTT
and sensor schemas, and each template is rendered by jinja2, as it would be there.
"""

import json
import re

import jinja2
import pytest

from harness import wait_until
from servers import new_broker_fixture, subscribe_fixture  # noqa: F401

MQTT = 'mqtt = { host = "127.0.0.1"; port = $port; topic = "$topic"; home_assistant = $on; };'
LABEL = 'Tank "1" <b> {{ 7 }} +/#'
PLANT = '''
site = "North farm";
buses = { front = { device = "$front"; }; shed = { device = "$shed"; baud = 4800; };
          ezo = { device = "$ezo"; }; };
channels = {
  tank = { label = $label; bus = "front"; probe = "insite-4000"; $fast };
  mlss = { bus = "front"; probe = "insite-4000"; input = 2; measure = "tss"; $fast };
  sump = { bus = "shed"; probe = "dfrobot-sen0708"; address = 1; $fast };
  redox = { bus = "shed"; probe = "dfrobot-sen0709"; address = 2; $fast };
  water = { bus = "ezo"; probe = "atlas-ezo"; };
};
alarms = { low_oxygen = { channels = ["tank"]; below = 5; }; };
relays = { $relay = { mode = "low"; channel = "tank"; on = 6; off = 7; }; };
outputs = { loop = { channel = "tank"; range = "4-20mA"; min = 0; max = 16; }; };
'''

# The units that each class takes. pH takes none, not even an empty one.
UNITS = {"ph": {None}, "voltage": {"mV", "V"}, "temperature": {"°C"}, "current": {"mA"}}
TEMPLATES = jinja2.Environment(undefined=jinja2.StrictUndefined)


class House:
    def __init__(self, aquad, sim, bridge, broker, subscriber):
        self.sim, self.subscriber = sim, subscriber
        front = sim.add("tank", "insite-4000", port="front", model="M10", do=8, temperature=25)
        sim.add("mlss", "insite-4000", port="front", input=2, model="M15", tss=3200)
        shed = sim.add("sump", "dfrobot-sen0708", port="shed", address=1, ph=7.25)
        sim.add("redox", "dfrobot-sen0709", port="shed", address=2, orp=-120)
        ezo = sim.add("water", "atlas-ezo", port="ezo", model="RTD", temperature=12.5)
        self.daemon = aquad(PLANT, front=front, shed=shed, ezo=ezo, label=json.dumps(LABEL),
                            relay="blower", fast='poll = "100ms"; dampening = 0;')
        self.daemon.wait_status("channels", lambda channels: all(
            channel["status"] == "ok" for channel in channels.values()))
        self.bridge = bridge(self.daemon, MQTT, port=broker.port, topic="farm", on="true")
        [self.topic] = wait_until(self.config_topics, "the config")

    def config_topics(self):
        return {m.topic for m in self.subscriber.messages if m.topic.startswith("homeassistant/")}

    def render(self, topic, template):
        payload = self.subscriber.wait(topic)
        return TEMPLATES.from_string(template).render(value_json=payload) if template else payload

    def shown(self, name):
        """What Home Assistant would show for the entity of this name."""
        [entity] = [entity for entity in self.subscriber.wait(self.topic)["components"].values()
                    if entity.get("name") == name]
        if any(self.render(part["topic"], part.get("value_template")) != "online"
               for part in entity["availability"]):
            return "unavailable"
        state = self.render(entity["state_topic"], entity["value_template"])
        # The fault may have come since the availability was read.
        if state == "None":
            return "unknown"
        if entity["platform"] == "binary_sensor":
            return state
        return (round(float(state), 2), entity.get("unit_of_measurement"),
                entity.get("device_class"))

    def wait_shown(self, name, expected):
        wait_until(lambda: self.shown(name) == expected, lambda: f"{name}: {self.shown(name)}")


@pytest.fixture
def house(aquad, sim, bridge, new_broker, subscribe):
    broker = new_broker()
    house = House(aquad, sim, bridge, broker, subscribe(broker))
    house.retained = lambda: subscribe(broker).retained()
    return house


def test_the_config_keeps_the_rules_and_every_measure_shows(house):
    assert re.fullmatch(r"homeassistant/device/[\w-]+/config", house.topic)
    assert house.retained().keys() == {house.topic, "farm/online"}
    config = house.subscriber.wait(house.topic)
    assert config["device"]["identifiers"] and config["device"]["name"] == "North farm"
    assert config["origin"]["name"]
    entities = config["components"]
    assert len({entity["unique_id"] for entity in entities.values()}) == len(entities)
    for key, entity in entities.items():
        assert re.fullmatch(r"[\w-]+", key, re.ASCII)
        assert entity["platform"] in ("sensor", "binary_sensor") and "command_topic" not in entity
        assert entity["availability_mode"] == "all"
        assert {"topic": "farm/online"} in entity["availability"]
        assert entity["expire_after"] >= 3 * 10
        if entity["platform"] == "sensor":
            assert entity["state_class"] == "measurement"
            assert entity.get("unit_of_measurement") in UNITS.get(entity.get("device_class"),
                                                                  {"mg/L", "ppm", "%sat"})
        assert LABEL not in entity["state_topic"] + entity["value_template"]

    for name, expected in {
        LABEL: (8, "ppm", None), f"{LABEL} temperature": (25, "°C", "temperature"),
        "mlss": (3200, "mg/L", None), "sump": (7.25, None, "ph"), "redox": (-120, "mV", "voltage"),
        "water": (12.5, "°C", "temperature"), "loop": (12, "mA", "current"), "blower": "OFF",
        "Critical alarm": "OFF",
    }.items():
        assert house.shown(name) == expected

    house.sim.set("tank", do=3)
    house.wait_shown("blower", "ON")
    house.wait_shown("Critical alarm", "ON")
    house.sim.command("unplug", "sump")
    house.wait_shown("sump", "unavailable")
    house.bridge.kill()
    house.wait_shown("blower", "unavailable")


def test_what_is_gone_is_removed_even_across_a_restart(house):
    house.bridge.stop()
    house.daemon.stop()
    # A sensor that has not yet told its type is not gone.
    house.sim.command("remove", house.daemon.values["front"])
    house.daemon.write_config(relay="aerator")
    house.daemon.start()
    house.bridge.start()
    house.subscriber.wait(house.topic, lambda config: "relay_blower" not in config["components"])
    first, removal, last = [json.loads(config)["components"]
                            for config in dict.fromkeys(house.subscriber.on(house.topic))]
    assert removal.pop("relay_blower") == {"platform": "binary_sensor"}
    assert removal == last and last.keys() ^ first.keys() == {"relay_blower", "relay_aerator"}

    house.bridge.write_config(topic="north")
    house.bridge.restart()
    house.subscriber.wait(house.topic, lambda config: config == "")
    [moved] = wait_until(lambda: house.config_topics() - {house.topic}, "the new config")
    house.bridge.write_config(on="false")
    house.bridge.restart()
    house.subscriber.wait(moved, lambda config: config == "")
    assert house.retained().keys() == {"farm/online", "north/online"}
