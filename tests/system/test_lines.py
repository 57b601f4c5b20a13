"""What buses and serial ports share: they are opened afresh when sick, and checked beforehand."""

import termios

import pytest

from harness import rtu, wait_until

READ, REPLY = bytes.fromhex("01 03 00 00 00 02 C4 0B"), bytes.fromhex("01 03 04 02 BC 00 FA BA 2C")
UNIT = 'modbus_units = { unit = { map = "native"; }; };'


def upset(line):
    """Changes the line's speed, so that it shows when aquad sets the line up again."""
    mode = termios.tcgetattr(line)
    mode[4] = mode[5] = termios.B300
    termios.tcsetattr(line, termios.TCSANOW, mode)


def is_set_up(line):
    return termios.tcgetattr(line)[5] == termios.B9600


def test_only_a_deaf_bus_and_a_noisy_port_are_set_up_again(aquad, peer, terminal):
    deaf, half_dead = peer({READ: REPLY}), peer({READ: REPLY})
    noisy, idle, shared = terminal(), terminal(), terminal()
    daemon = aquad("""
        buses = { deaf = { device = "$deaf"; }; half_dead = { device = "$half_dead"; }; };
        channels = {
          a = { bus = "deaf"; probe = "dfrobot-sen0708"; poll = "200ms"; };
          b = { bus = "half_dead"; probe = "dfrobot-sen0708"; };
          c = { bus = "half_dead"; probe = "dfrobot-sen0708"; address = 2; };
        };
        modbus_ports = { noisy = { device = "$noisy"; }; idle = { device = "$idle"; };
                         shared = { device = "$shared"; }; };
    """ + UNIT, deaf=deaf.path, half_dead=half_dead.path, noisy=noisy.path, idle=idle.path,
                   shared=shared.path)
    daemon.wait_status("channels.a.status", "ok")
    sound = [half_dead.terminal, idle, shared]
    for line in deaf.terminal, noisy, *sound:
        upset(line)
    deaf.script = lambda request: REPLY if is_set_up(deaf.terminal) else None
    idle.write(b"\xff\xff")

    def healed():
        noisy.write(b"\xff" * 8)
        shared.write(b"\xff\xff" + rtu("02 03 0000 0001"))
        return is_set_up(noisy) and is_set_up(deaf.terminal)

    wait_until(healed, "both lines to be set up again", timeout=60, interval=0.2)
    daemon.wait_status("channels.a.status", "ok")
    assert noisy.exchange(rtu("01 04 0000 0001"), 7) == rtu("01 04 02 0001")
    assert not any(map(is_set_up, sound))
    assert len(daemon.log_lines("opened afresh")) == 2


def check(aquad, config, **values):
    done = aquad(config, start=False, **values).run("--check")
    return done.returncode, done.stderr


@pytest.mark.parametrize("config, warned", [
    ('buses = { a = { device = "$one"; }; b = { device = "$two"; }; };', "buses.b"),
    ('buses = { a = { device = "$one"; }; }; modbus_ports = { b = { device = "$two"; }; };',
     "modbus_ports.b"),
    ('modbus_ports = { a = { device = "$one"; }; b = { device = "$two"; }; };', "modbus_ports.b"),
])
def test_two_links_to_one_device_draw_a_warning(aquad, terminal, config, warned):
    one = terminal().path
    code, text = check(aquad, config, one=one, two=one.resolve())
    assert code == 0 and f'{warned}.device: "{one.resolve()}" is the same device as "{one}"' in text
    assert "same device" not in check(aquad, config, one=one, two=terminal().path)[1]


@pytest.mark.parametrize("passcode, web, warned", [
    ("1234567", True, True), ("水质分析仪", True, True), ("12345678", True, False),
    ("1234567", False, False),
])
def test_a_passcode_too_short_for_the_panel_draws_a_warning(aquad, passcode, web, warned):
    code, text = check(aquad, f'passcode = "{passcode}";' +
                       web * 'web = { listen = "127.0.0.1:8080"; };')
    assert code == 0 and ("passcode: too short for the web panel" in text) == warned
    assert passcode not in text


def test_seven_data_bits_need_ascii(aquad):
    code, text = check(aquad, 'modbus_ports = { a = { device = "/dev/null"; data_bits = 7; }; };')
    assert code == 78 and "modbus_ports.a.data_bits: 7 bits carry only ASCII" in text
