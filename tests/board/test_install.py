"""The native package, and `meson install`, each in a chroot from which the source is gone."""

import contextlib
import re
import socket
import subprocess
from http.client import HTTPConnection

import pytest
from machine import HERE, PATIENCE_S, SUITE, Machine, built, output_of

NATIVE = output_of("dpkg", "--print-architecture").strip()

# The probe's description and the panel's page are installed files.
CONFIG = """
buses = {{ probes = {{ device = "/tmp/line"; baud = 4800; }}; }};
channels = {{ tank = {{ bus = "probes"; probe = "dfrobot-sen0708"; dampening = 0; }}; }};
relays = {{ caustic = {{ mode = "low"; channel = "tank"; on = 6.5; off = 7.0; }}; }};
history = {{ interval = "1s"; }};
web = {{ listen = "127.0.0.1:{port}"; }};
"""


class Chroot(Machine):
    def __init__(self, kind):
        self.connection, far_end = socket.socketpair()
        shell = [HERE / "in-root", kind, SUITE, "env", "--chdir", "/", "bash"]
        with far_end:
            self.process = subprocess.Popen(shell, stdin=far_end, stdout=far_end)

    def close(self):
        self.connection.close()
        self.process.wait()

    def start_sensor(self, user):
        self.run(f"runuser -u {user} -- aquasim -c 'add tank dfrobot-sen0708 /tmp/line ph=6.2' "
                 ">/tmp/aquasim.log 2>&1 &")

    @contextlib.contextmanager
    def running_aquad(self, user):
        """As the service would run it."""
        self.run(f"install -d -o {user} /run/aquad /var/lib/aquad")
        pid = self.run(f"setpriv --reuid {user} --regid {user} --init-groups aquad "
                       ">/tmp/aquad.log 2>&1 & echo $!")
        try:
            self.wait(lambda: self.succeeds("aquactl status"), "aquad to answer")
            self.wait_status("channels.tank.status", "ok")
            yield
        finally:
            print(self.run("cat /tmp/aquad.log"))
        self.run(f"kill {pid}; tail --pid {pid} -f /dev/null")

    def assert_main_job(self, port):
        self.wait_status("relays.caustic.on", True)
        assert self.status("channels.tank.value") == pytest.approx(6.2)
        for page in "/", "/lib/chart.js":
            with contextlib.closing(HTTPConnection("127.0.0.1", port, PATIENCE_S)) as panel:
                panel.request("GET", page)
                assert panel.getresponse().status == 200


@pytest.fixture
def chroot():
    with contextlib.ExitStack() as stack:
        yield lambda kind: stack.enter_context(contextlib.closing(Chroot(kind)))


@pytest.mark.parametrize("architecture", [NATIVE, "armhf"])
def test_lintian_finds_nothing(architecture):
    done = subprocess.run(["lintian", "--allow-root", "--fail-on", "error,warning",
                           built(architecture, ".changes")], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_package_runs_and_keeps_its_state_until_it_is_purged(chroot, free_port):
    machine = chroot("plain")
    machine.write("/tmp/aquad.deb", built(NATIVE, ".deb").read_bytes())
    machine.run("rm -r /src; apt-get update; apt-get install -y /tmp/aquad.deb")
    assert not re.search("curl|mosquitto", machine.run("dpkg-query -W -f '${Depends}' aquad"))
    machine.write("/etc/aquad/aquad.conf", CONFIG.format(port=free_port))
    assert machine.run("stat -c '%U %G %a' /etc/aquad/aquad.conf") == "root aquad 640"

    machine.start_sensor("aquad")
    with machine.running_aquad("aquad"):
        machine.assert_main_job(free_port)
        machine.run("aquactl calibrate tank adjust --offset 5; aquactl set relays.caustic.on 6.4")
        constants = machine.ask("sensor tank")["constants"]
        first_row = machine.wait(
            lambda: machine.run("aquactl history tank --csv").splitlines()[1:2], "a row of history")

    machine.run("""
        dpkg-deb --raw-extract /tmp/aquad.deb /tmp/next
        sed -i '/^Version:/s/$/.1/' /tmp/next/DEBIAN/control
        dpkg-deb --build /tmp/next /tmp/next.deb
    """)
    for change in "dpkg -i /tmp/next.deb", "dpkg --remove aquad; dpkg -i /tmp/next.deb":
        machine.run(change)
        with machine.running_aquad("aquad"):
            assert machine.ask("sensor tank")["constants"] == constants
            assert machine.status("relays.caustic.on_at") == 6.4
            assert machine.run("aquactl history tank --csv").splitlines()[1:2] == first_row

    machine.run("dpkg --purge aquad")
    assert machine.run("find /etc /usr /var/lib -name '*aqua[cds]*'") == ""


def test_meson_installs_a_clone_under_its_prefix(chroot, free_port):
    machine = chroot("builder")
    machine.run("""
        apt-get update; apt-get install -y libjs-chart.js
        cd /src/aquad; git init; git add .
        git -c user.name=test -c user.email=test@localhost commit -m test
        git clone file:///src/aquad /src/clone; cd /src/clone
        meson setup build -Dtests=disabled; meson compile -C build
        DESTDIR=/tmp/staged meson install -C build; meson install -C build
    """)
    assert machine.run("find /tmp/staged ! -type d ! -path '/tmp/staged/usr/local/*'") == ""
    pages = machine.run("cd /usr/local/share/man; ls man*/*").split()
    assert pages == ["man1/aquactl.1", "man1/aquasim.1", "man5/aquad.conf.5",
                     "man8/aquad-bridge.8", "man8/aquad.8"]

    # Installing again keeps the settings.
    machine.write("/usr/local/etc/aquad/aquad.conf", CONFIG.format(port=free_port))
    machine.run("meson install -C /src/clone/build; rm -r /src")
    machine.start_sensor("daemon")
    with machine.running_aquad("daemon"):
        machine.assert_main_job(free_port)
