"""Pseudo-terminals: aquad opens one end as a serial port, and the test holds the other."""

import os
import select
import threading
import time
import tty

from .waiting import DEADLINE_S


class Stream:
    """Timed reads on anything with a fileno()."""

    def read_some(self, timeout):
        ready = select.select([self], [], [], max(timeout, 0))[0]
        try:
            return os.read(self.fileno(), 65536) if ready else b""
        except ConnectionResetError:
            return b""

    def read(self, count=None, timeout=DEADLINE_S, quiet=0.1):
        """At least `count` bytes, or without it all up to a silence. Less at a timeout or EOF."""
        deadline = time.monotonic() + timeout
        data = b""
        while count is None or len(data) < count:
            left = deadline - time.monotonic()
            more = self.read_some(quiet if data and count is None else left)
            data += more
            if not more or left < 0:
                break
        return data

    def exchange(self, request, count=None, timeout=DEADLINE_S):
        self.write(request)
        return self.read(count, timeout)


class Terminal(Stream):
    """`path` is a link to a new pseudo-terminal; with create=False, a port that exists."""

    def __init__(self, path, create=True):
        self.path = path
        self.descriptors = ()
        self.created = create
        self.open()

    def open(self):
        if self.created:
            # The slave stays open too, or the master would read EIO while aquad is away.
            self.descriptors = os.openpty()
            tty.setraw(self.descriptors[1])
            os.symlink(os.ttyname(self.descriptors[1]), self.path)
        else:
            self.descriptors = (os.open(self.path, os.O_RDWR | os.O_NOCTTY),)

    def close(self):
        """As pulling out a USB adapter; open() puts it back."""
        if self.descriptors and self.created:
            os.unlink(self.path)
        for descriptor in self.descriptors:
            os.close(descriptor)
        self.descriptors = ()

    def fileno(self):
        return self.descriptors[0]

    def write(self, data):
        while data:
            data = data[os.write(self.fileno(), data):]


class Peer:
    """
    A scripted device on a terminal. `script` maps a request's bytes to a reply, or is a function
    of them, and may be replaced at any time. A reply is None (silence), bytes, or a list of bytes
    and pauses in seconds. `requests` collects all that was heard.
    """

    def __init__(self, terminal, script):
        self.terminal = terminal
        self.path = terminal.path
        self.script = script
        self.requests = []
        self._failure = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def _serve(self):
        try:
            while not self._closing.is_set():
                if request := self.terminal.read(timeout=0.05, quiet=0.003):
                    self.requests.append(request)
                    script = self.script
                    self._send(script(request) if callable(script) else script.get(request))
        except Exception as failure:
            self._failure = failure

    def _send(self, reply):
        for part in reply if isinstance(reply, list) else [reply or b""]:
            if isinstance(part, bytes):
                self.terminal.write(part)
            else:
                self._closing.wait(part)

    def close(self):
        self._closing.set()
        self._thread.join()
        self.terminal.close()
        if self._failure:
            raise self._failure
