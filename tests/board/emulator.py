"""The emulated ARM board, and what a logic analyzer on its pins would see."""

import re
import socket
import subprocess
from pathlib import Path
from string import Template

from machine import HERE, SUITE, Machine, built, output_of

QEMU = ["qemu-system-arm", "-cpu", "cortex-a15", "-m", 512, "-nodefaults", "-display", "none"]
MACHINE = "virt,highmem=off"
# The guest's clock counts instructions, 500 million a second, so a busy host does not change how
# long things take in it.
GUEST_CLOCK = ["-icount", "shift=1"]
KERNEL_OPTIONS = "console=ttyAMA0 rw systemd.debug_shell=ttyS3 systemd.mask=getty.target"

CLOCK_PIN, DATA_PIN, SELECT_PIN = 4, 5, 7
TRACING = "/sys/kernel/tracing"


def make_device_tree(folder):
    stock, tree = folder / "virt.dtb", folder / "board.dtb"
    output_of(*QEMU, "-machine", f"{MACHINE},dumpdtb={stock}")
    source = output_of("dtc", "-q", "-O", "dts", stock) + (HERE / "board.dts").read_text()
    output_of("dtc", "-q", "-O", "dtb", "-o", tree, "-", input=source)
    return tree


class Board(Machine):
    """
    ttyS0 leads to `sensor_line`, ttyS1 to `scada_line`, and ttyS3 to the shell. TCP port 502 is
    `modbus_port` on this machine's loopback; the guest can reach nothing.
    """

    def __init__(self, folder, sensor_line, modbus_port):
        self.folder, self.sensor_line, self.modbus_port = folder, sensor_line, modbus_port
        self.image = Path(output_of(HERE / "make-root", "board", SUITE).strip())
        self.device_tree = make_device_tree(folder)
        self.disk = folder / "disk.img"
        self.qemu = None
        output_of("cp", "--sparse=always", self.image / "disk.img", self.disk)
        for package in "aquad", "aquad-bridge":
            output_of("debugfs", "-w", "-R",
                      f"write {built('armhf', '.deb', package)} {package}.deb", self.disk)

    def command_line(self, shell_fd):
        return [
            *QEMU, *GUEST_CLOCK, "-machine", MACHINE, "-dtb", self.device_tree,
            "-kernel", self.image / "vmlinuz", "-initrd", self.image / "initrd",
            "-append", KERNEL_OPTIONS, "-serial", f"file:{self.folder}/console.log",
            "-drive", f"if=none,id=disk,format=raw,file={self.disk}",
            "-device", "virtio-blk-device,drive=disk",
            "-netdev", f"user,id=lan,restrict=on,hostfwd=tcp:127.0.0.1:{self.modbus_port}-:502",
            "-device", "virtio-net-device,netdev=lan",
            "-chardev", f"serial,id=sensors,path={self.sensor_line}",
            "-chardev", "pty,id=scada", "-chardev", f"socket,id=shell,fd={shell_fd}",
            "-device", "pci-serial-4x,chardev1=sensors,chardev2=scada,chardev4=shell",
            "-trace", "pl061_set_output", "-D", self.folder / "pins.log",
        ]

    def boot(self):
        self.connection, far_end = socket.socketpair()
        with far_end:
            self.qemu = subprocess.Popen(list(map(str, self.command_line(far_end.fileno()))),
                                         pass_fds=[far_end.fileno()], stdin=subprocess.DEVNULL,
                                         stdout=subprocess.PIPE, text=True)
        self.scada_line = Path(re.search(r"/dev/pts/\d+", self.qemu.stdout.readline())[0])
        self.expect("# ")
        # Behind a pipe the shell neither prompts nor edits lines.
        self.send("stty raw -echo; echo ready; cat | sh | cat")
        self.expect("ready\n")
        self.wait(lambda: self.attempt("systemctl is-system-running --wait")[1] in
                  ("running", "degraded"), "systemd to finish booting")
        self.run("udevadm settle")

    def cut_power(self):
        if self.qemu:
            with self.qemu, self.connection:
                self.qemu.kill()
        self.qemu = None

    close = cut_power

    def write_config(self, config, **values):
        self.write("/etc/aquad/aquad.conf", Template(config).substitute(values))

    def start(self, config, **values):
        self.write_config(config, **values)
        self.run("systemctl restart aquad")

    def reload(self, config, **values):
        """Returns once the new settings are in force."""
        self.write_config(config, **values)
        self.run("systemctl reload aquad; aquactl status")

    def service(self, key):
        return self.run(f"systemctl show --value --property {key} aquad")

    def journal(self):
        """What the running aquad has logged."""
        return self.run("journalctl --sync; journalctl --output cat "
                        f"_SYSTEMD_INVOCATION_ID={self.service('InvocationID')}")

    # Seen from outside.

    def edges(self):
        """Every (pin, level) that the GPIO chip has put out since power-on."""
        found = re.findall(r"setting output (\d) to (\d)", (self.folder / "pins.log").read_text())
        return [(int(pin), int(level)) for pin, level in found]

    def relay_edges(self):
        return [(pin, level) for pin, level in self.edges() if pin < CLOCK_PIN]

    def pin(self, pin):
        """An undriven pin is pulled low."""
        return dict(self.edges()).get(pin, 0)

    def wait_pin(self, pin, level):
        self.wait(lambda: self.pin(pin) == level, f"pin {pin} to be {level}")

    def spi_words(self):
        """What an AD5755 takes in: a bit at each falling clock edge, until it is deselected."""
        words, bits, data = [], "", 0
        for pin, level in self.edges():
            if pin == DATA_PIN:
                data = level
            elif (pin, level) == (CLOCK_PIN, 0):
                bits += str(data)
            elif pin == SELECT_PIN:
                if level == 1 and len(bits) == 24:
                    words.append(int(bits, 2))
                bits = ""
        return words

    # Timed by the guest's kernel.

    def start_stopwatch(self):
        self.run(f"cd {TRACING}; echo mono >trace_clock; echo >trace; "
                 "echo 1 >events/gpio/gpio_value/enable; "
                 "echo 'sig == 9 && comm == \"aquad\"' >events/signal/signal_generate/filter; "
                 "echo 1 >events/signal/signal_generate/enable")

    def stopwatch(self, *patterns):
        """The guest's time at the first event that fits each pattern, one after the other."""
        events = iter(self.run(f"cat {TRACING}/trace").splitlines())
        return [float(re.search(r" (\d+\.\d+): ", next(e for e in events if re.search(p, e)))[1])
                for p in patterns]

    def pin_event(self, pin, level):
        """A pattern for stopwatch(). The kernel numbers its pins from the chip's base."""
        base = int(self.run("cat /sys/class/gpio/gpiochip*/base"))
        return rf"gpio_value: {base + pin} set {level}"
