"""The settings that the board's tests share."""

BLOWER, ALARM, JET, SPARE = range(4)
LAST_GOOD = "/var/lib/aquad/last-good/aquad.conf"

# The long timeout forgives a busy host, which delays aquasim but not the guest's clock.
SENSOR = """
buses = { front = { device = "/dev/ttyS0"; timeout = "5s"; }; };
channels = {
  basin = { bus = "front"; probe = "insite-4000"; measure = "do"; dampening = 0; poll = "500ms";
            max_age = "60s"; };
};
"""


def plant(blower="", more_relays="", jet="80s"):
    """One pin is found by its name, one by its chip's path, and one by its chip's label."""
    return SENSOR + f"""
relays = {{
  blower = {{ mode = "low"; channel = "basin"; on = 1.5; off = 2.5; gpio = "RELAY0"; {blower} }};
  alarm = {{ mode = "alarm"; gpio = "/dev/gpiochip0:1"; }};
  jet = {{ mode = "clean"; gpio = "9030000.pl061:2"; }};
  {more_relays}
}};
cleaning = {{
  wash = {{ channels = ["basin"]; steps = ( ["jet"] ); every = "2h"; jet = "{jet}"; }};
}};
"""
