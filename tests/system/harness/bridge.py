"""The real aquad-bridge, with throw-away state and a stand-in for systemd."""

import os
import re
import socket
import threading
from pathlib import Path
from string import Template

from .process import Process, program, run
from .waiting import wait_until


class Bridge(Process):
    """In the config text, $name stands for values[name]. socket and state_dir are added."""

    def __init__(self, folder, daemon, config, env=None, wrapper=(), **values):
        folder.mkdir(parents=True)
        super().__init__("aquad-bridge", folder / "bridge.log")
        self.config_path = folder / "bridge.conf"
        self.state_dir = folder / "state"
        self.monitor_path = daemon.monitor_path if daemon else folder / "no-aquad"
        self.env = {"TZ": "UTC", "NOTIFY_SOCKET": folder / "notify", **(env or {})}
        self.wrapper = wrapper
        self.values = {}
        self.write_config(config, **values)

        self.notifications = []
        self.systemd = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.systemd.bind(str(folder / "notify"))
        self.listener = threading.Thread(target=self._listen)
        self.listener.start()

    def _listen(self):
        while message := self.systemd.recv(4096):
            self.notifications.append(message.decode())

    def write_config(self, config=None, **values):
        self.config = self.config if config is None else config
        self.values.update(values)
        self.config_path.write_text(
            Template(self.config).substitute(self.values) +
            f'\nsocket = "{self.monitor_path}"; state_dir = "{self.state_dir}";\n')

    def run(self, *args):
        """A run that ends by itself, such as --test. Returns the CompletedProcess."""
        return run("aquad-bridge", "--config", self.config_path, *args, env={"TZ": "UTC"})

    def start(self):
        """Returns once it follows aquad, if that is there."""
        self.notifications.clear()
        self.launch([*self.wrapper, program("aquad-bridge"), "--config", self.config_path],
                    self.env)
        self.wait_status("aquad answers" if self.monitor_path.exists() else "aquad")
        return self

    def restart(self):
        self.stop()
        self.start()

    @property
    def status(self):
        """The line of `systemctl status`."""
        self.assert_running()
        lines = [line[7:] for line in self.notifications[:] if line.startswith("STATUS=")]
        return lines[-1] if lines else ""

    def wait_status(self, pattern, timeout=60):
        wait_until(lambda: re.search(pattern, self.status),
                   lambda: f"{pattern!r} in the status {self.status!r}", timeout, interval=0.02)

    def wait_saved(self, name, part):
        path = self.state_dir / f"{name}.json"
        wait_until(lambda: path.exists() and part in path.read_text(), f"{part!r} in {path}")

    def cpu_s(self):
        ticks = Path(f"/proc/{self.pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
        return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")

    def heap_kib(self):
        return int(re.search(r"RssAnon:\s+(\d+)", Path(f"/proc/{self.pid}/status").read_text())[1])

    def close(self):
        try:
            super().close()
        finally:
            self.systemd.shutdown(socket.SHUT_RD)
            self.listener.join()
            self.systemd.close()
