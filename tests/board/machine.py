"""A Debian system other than this one, driven through a root shell."""

import base64
import json
import os
import re
import select
import subprocess
from pathlib import Path

from harness import TOP, wait_until

HERE = Path(__file__).resolve().parent
SUITE = os.environ.get("AQUAD_SUITE", "bookworm")

# Only a hang should reach these, even with the emulator on a busy machine.
PATIENCE_S = 180
COMMAND_S = 1200


def output_of(*command, **how):
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True,
                          **how).stdout


def built(architecture, suffix, package="aquad"):
    """A file that tests/board/build-package made."""
    [path] = (TOP / "build-packages" / f"{SUITE}-{architecture}").glob(f"{package}_*{suffix}")
    return path


class Machine:
    """A subclass sets `connection`, a socket with a shell at its other end."""

    def send(self, text):
        self.connection.sendall(text.encode() + b"\n")

    def expect(self, pattern):
        """Reads until the pattern matches, and returns the match."""
        heard = b""
        while not (match := re.search(pattern, heard.decode(errors="replace"), re.DOTALL)):
            assert select.select([self.connection], [], [], COMMAND_S)[0], f"stuck after {heard}"
            more = self.connection.recv(65536)
            assert more, f"the shell ended after {heard}"
            heard += more
        return match

    def attempt(self, script):
        """The exit status and output of a script, which stops at its first failure."""
        self.send(f"(set -e\n{script}\n) </dev/null 2>&1; echo \"<<$?>>\"")
        match = self.expect(r"\A(.*)<<(\d+)>>\n\Z")
        return int(match[2]), match[1].strip()

    def run(self, script):
        status, output = self.attempt(script)
        assert status == 0, f"{script[:500]}\nended with status {status}:\n{output}"
        return output

    def succeeds(self, script):
        return self.attempt(script)[0] == 0

    def write(self, path, content):
        data = content.encode() if isinstance(content, str) else content
        self.run(f"base64 -d >{path} <<END\n{base64.encodebytes(data).decode()}END")

    def ask(self, command):
        return json.loads(self.run(f"aquactl {command} --json"))

    def status(self, path):
        part = self.ask("status")
        for key in path.split("."):
            part = part[key]
        return part

    def wait(self, condition, what):
        return wait_until(condition, what, PATIENCE_S, interval=0.2)

    def wait_status(self, path, expected):
        self.wait(lambda: self.status(path) == expected,
                  lambda: f"{path} to be {expected!r} in {self.ask('status')}")
