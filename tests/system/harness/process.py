"""Runs the built programs, and notices when one crashes or a sanitizer speaks."""

import os
import re
import signal
import subprocess
from pathlib import Path

from .waiting import DEADLINE_S, wait_until

TOP = Path(__file__).resolve().parents[3]
BUILD = TOP / os.environ.get("AQUAD_BUILD", "build")

SANITIZER_REPORT = re.compile(r"(Address|Leak|Thread|UndefinedBehavior)Sanitizer|runtime error:")
# Under a service manager these would send the log to the journal, and readiness to systemd.
NOT_INHERITED = ("JOURNAL_STREAM", "NOTIFY_SOCKET", "WATCHDOG_USEC", "AQUAD_SOCKET")


def program(name):
    return BUILD / "src" / name / name


def environment(extra=None):
    inherited = {name: value for name, value in os.environ.items() if name not in NOT_INHERITED}
    return {**inherited, "AQUAD_DATA_DIR": str(TOP), "UBSAN_OPTIONS": "print_stacktrace=1",
            **{name: str(value) for name, value in (extra or {}).items()}}


def run(name, *args, env=None, input="", timeout=2 * DEADLINE_S):
    """Runs one of our programs to its end, and returns the CompletedProcess."""
    done = subprocess.run([program(name), *map(str, args)], env=environment(env), input=input,
                          capture_output=True, text=True, errors="replace", timeout=timeout)
    assert not SANITIZER_REPORT.search(done.stderr), done.stderr
    assert done.returncode >= 0, f"{name} died of signal {-done.returncode}\n{done.stderr}"
    return done


class Process:
    """A program in the background. Its standard error collects in one file, across restarts."""

    def __init__(self, name, log_path):
        self.name = name
        self.log_path = log_path
        self.process = None
        log_path.touch()

    def launch(self, command, env=None, stdin=subprocess.DEVNULL, stdout=None):
        with open(self.log_path, "ab") as log:
            self.process = subprocess.Popen(list(map(str, command)), env=environment(env),
                                            stdin=stdin, stdout=stdout or log, stderr=log,
                                            bufsize=0)

    @property
    def pid(self):
        return self.process.pid

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def log_lines(self, pattern):
        """The lines of the log that match a regular expression."""
        return [line for line in self.log.splitlines() if re.search(pattern, line)]

    def wait_log(self, pattern, count=1, timeout=DEADLINE_S):
        wait_until(lambda: len(self.log_lines(pattern)) >= count,
                   f"{pattern!r} in the log of {self.name}", timeout)
        return self.log_lines(pattern)

    def assert_running(self):
        code = self.process.poll()
        assert code is None, f"{self.name} ended with status {code}:\n{self.log}"

    def wait_exit(self, timeout=DEADLINE_S):
        """For an end that the test expects. Returns the exit status."""
        process, self.process = self.process, None
        with process:
            try:
                return process.wait(timeout)
            finally:
                process.kill()

    def stop(self):
        """SIGTERM, which must end in status 0."""
        self.process.send_signal(signal.SIGCONT)
        self.process.terminate()
        code = self.wait_exit()
        assert code == 0, f"{self.name} ended with status {code}:\n{self.log}"

    def kill(self):
        """SIGKILL: a crash."""
        self.process.kill()
        self.wait_exit()

    def close(self):
        if self.process:
            self.stop()
        assert not SANITIZER_REPORT.search(self.log), self.log
