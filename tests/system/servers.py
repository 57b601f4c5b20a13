"""The servers that aquad-bridge talks to, each on a loopback port."""

import contextlib
import email
import email.policy
import http.server
import json
import os
import shutil
import socket
import ssl
import subprocess
import threading
import time
import urllib.request
from typing import NamedTuple

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from harness import Process, wait_until

NTFY = shutil.which("ntfy")
needs_ntfy = pytest.mark.skipif(not NTFY, reason="needs ntfy, which Debian has from 13 on")
MOSQUITTO = shutil.which("mosquitto") or "/usr/sbin/mosquitto"


class Certificate:
    """Signed by itself."""

    def __init__(self, stem, names="IP:127.0.0.1"):
        self.path, self.key = stem.with_suffix(".crt"), stem.with_suffix(".key")
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-nodes", "-subj", f"/CN={stem.name}",
                        "-addext", f"subjectAltName={names}", "-keyout", self.key,
                        "-out", self.path], check=True, capture_output=True)

    def context(self):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.path, self.key)
        return context


def wait_listening(process, port):
    def listening():
        process.assert_running()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    wait_until(listening, f"{process.name} to listen", interval=0.02)


class Request(NamedTuple):
    method: str
    path: str
    headers: dict
    body: dict
    status: int
    at: float


class WebServer:
    """Answers with `status` and `reply`, which a test may change, and keeps each request."""

    def __init__(self, port=0, certificate=None, status=200):
        self.status, self.reply, self.requests = status, b"OK", []
        server = self

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                status = server.status
                server.requests.append(Request(self.command, self.path, dict(self.headers),
                                               json.loads(body or "{}"), status, time.monotonic()))
                self.send_response(status)
                self.send_header("Location", "/elsewhere")
                self.end_headers()
                self.wfile.write(server.reply)

            do_GET = do_POST

            def log_message(self, *args):
                pass

        self.http = http.server.ThreadingHTTPServer(("127.0.0.1", port), Handler)
        if certificate:
            self.http.socket = certificate.context().wrap_socket(self.http.socket, server_side=True)
        self.url = f"http{'s' if certificate else ''}://127.0.0.1:{self.http.server_port}"
        threading.Thread(target=self.http.serve_forever, args=[0.05]).start()

    @property
    def taken(self):
        return [request.body for request in self.requests[:] if request.status == 200]

    def news(self):
        return [(body["event"], body["name"], body["subject"]) for body in self.taken]

    def wait(self, event, name, subject, count=1, timeout=60):
        """Returns the last such message."""
        wait_until(lambda: self.news().count((event, name, subject)) >= count,
                   lambda: f"{event} {name} {subject} in {self.news()}", timeout, interval=0.01)
        return [body for body in self.taken
                if (body["event"], body["name"], body["subject"]) == (event, name, subject)][-1]

    def wait_taken(self, count):
        wait_until(lambda: len(self.taken) >= count, lambda: f"{count} in {self.taken}", 60)
        return self.taken

    def close(self):
        self.http.shutdown()
        self.http.server_close()


class RawServer:
    """Accepts, sends `greeting` to whoever speaks, and then reads no more; or hangs up."""

    def __init__(self, greeting=b"", hangs_up=False):
        self.greeting, self.hangs_up, self.connections = greeting, hangs_up, []
        self.socket = socket.create_server(("127.0.0.1", 0))
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        self.port = self.socket.getsockname()[1]
        self.thread = threading.Thread(target=self.serve)
        self.thread.start()

    def serve(self):
        while True:
            try:
                connection, _ = self.socket.accept()
            except OSError:
                return
            self.connections.append(connection)
            with contextlib.suppress(OSError):
                if self.greeting:
                    connection.recv(4096)
                    connection.sendall(self.greeting)
            if self.hangs_up:
                connection.close()

    def close(self):
        self.socket.shutdown(socket.SHUT_RDWR)
        self.thread.join()
        for connection in [self.socket, *self.connections]:
            connection.close()


class MailServer:
    """aiosmtpd. With a certificate it demands STARTTLS; or with `smtps`, TLS from the start."""

    def __init__(self, port, certificate=None, smtps=False, login=None):
        self.envelopes = []
        options = {}
        if certificate:
            options = ({"ssl_context": certificate.context()} if smtps else
                       {"tls_context": certificate.context(), "require_starttls": True})
        if login:
            options.update(auth_required=not smtps, auth_require_tls=not smtps, authenticator=(
                lambda server, session, envelope, mechanism, given: AuthResult(
                    success=(given.login.decode(), given.password.decode()) == login,
                    handled=False)))
        self.url = f"smtp{'s' if smtps else ''}://127.0.0.1:{port}"
        self.controller = Controller(self, "127.0.0.1", port, server_hostname="localhost",
                                     ready_timeout=30, **options)
        self.controller.start()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody@"):
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.envelopes.append(envelope)
        return "250 OK"

    def wait(self, count=1):
        wait_until(lambda: len(self.envelopes) >= count, f"{count} emails", 60)
        return [email.message_from_bytes(envelope.content, policy=email.policy.strict)
                for envelope in self.envelopes]

    def close(self):
        self.controller.stop()


class Ntfy(Process):
    def __init__(self, folder, port):
        super().__init__("ntfy", folder / "ntfy.log")
        self.url = f"http://127.0.0.1:{port}"
        (folder / "ntfy.yml").write_text("")
        self.launch([NTFY, "serve", "--config", folder / "ntfy.yml", "--listen-http",
                     f"127.0.0.1:{port}", "--visitor-request-limit-burst", 100000])
        wait_listening(self, port)

    def messages(self, topic):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"{self.url}/{topic}/json?poll=1") as reply:
            return [json.loads(line) for line in reply]

    def wait(self, topic, count):
        wait_until(lambda: len(self.messages(topic)) >= count, f"{count} messages", interval=0.2)
        return self.messages(topic)

    def close(self):
        self.kill()


class Broker(Process):
    """mosquitto. The bridge uses `port`; the tests' own clients have an open port beside it."""

    def __init__(self, folder, port, open_port, certificate=None, login=None):
        folder.mkdir()
        super().__init__("mosquitto", folder / "mosquitto.log")
        self.folder, self.port, self.open_port = folder, port, open_port
        self.address = ["-h", "127.0.0.1", "-p", str(open_port)]
        lines = ["per_listener_settings true", "user root" * (os.geteuid() == 0),
                 "persistence true", f"persistence_location {folder}/",
                 f"listener {open_port} 127.0.0.1", "allow_anonymous true",
                 f"listener {port} 127.0.0.1", f"allow_anonymous {str(not login).lower()}"]
        if certificate:
            lines += [f"certfile {certificate.path}", f"keyfile {certificate.key}"]
        if login:
            subprocess.run(["mosquitto_passwd", "-c", "-b", folder / "users", *login], check=True)
            lines += [f"password_file {folder}/users"]
        (folder / "mosquitto.conf").write_text("\n".join(lines) + "\n")
        self.start()

    def start(self):
        starts = len(self.log_lines(" running$"))
        self.launch([MOSQUITTO, "-c", self.folder / "mosquitto.conf"])
        self.wait_log(" running$", count=starts + 1)

    def publish(self, topic, payload, *options):
        subprocess.run(["mosquitto_pub", *self.address, "-q", "1", "-t", topic, "-m", payload,
                        *options], check=True)


class Message(NamedTuple):
    topic: str
    retained: bool
    payload: str


class Subscriber(Process):
    """mosquitto_sub, on every topic. What is retained has arrived by the time that it is made."""

    def __init__(self, path, broker):
        super().__init__("mosquitto_sub", path)
        self.launch(["mosquitto_sub", *broker.address, "-t", "#", "-F", "%t %r %p"])
        mark = f"ready/{path.name}"
        wait_until(lambda: broker.publish(mark, "yes") or self.on(mark), "the subscription")

    @property
    def messages(self):
        lines = [line.split(" ", 2) for line in self.log.split("\n")[:-1]]
        return [Message(line[0], line[1] == "1", line[2]) for line in lines if len(line) == 3]

    def on(self, topic):
        return [message.payload for message in self.messages if message.topic == topic]

    def retained(self):
        return {message.topic: message.payload for message in self.messages if message.retained}

    def wait(self, topic, fits=lambda payload: True):
        """Waits for the last message of a topic to fit, and returns it, parsed if it is JSON."""
        def last():
            payloads = self.on(topic)[-1:]
            values = [json.loads(text) if text[:1] in ("{", "[") else text for text in payloads]
            return [value for value in values if fits(value)]

        return wait_until(last, lambda: f"{topic}, which is {self.on(topic)[-1:]}", 60)[0]

    def close(self):
        self.kill()


@pytest.fixture(name="web_server")
def web_server_fixture(owned):
    return lambda *args, **options: owned(WebServer(*args, **options))


@pytest.fixture(name="new_broker")
def new_broker_fixture(owned, new_path, free_port):
    return lambda **options: owned(Broker(new_path("broker"), free_port(), free_port(), **options))


@pytest.fixture(name="subscribe")
def subscribe_fixture(owned, new_path):
    return lambda broker: owned(Subscriber(new_path("subscriber"), broker))
