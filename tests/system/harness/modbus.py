"""Modbus from outside: raw frames, mbpoll and pymodbus. Frames are bytes or hexadecimal text."""

import inspect
import re
import socket
import struct
import subprocess

from .terminal import Stream
from .waiting import DEADLINE_S


def as_bytes(data):
    return bytes.fromhex(data) if isinstance(data, str) else bytes(data)


def crc16(data):
    crc = 0xFFFF
    for byte in as_bytes(data):
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return crc


def rtu(message):
    """A message is the address and the PDU: rtu("01 04 00 03 00 03")."""
    return as_bytes(message) + struct.pack("<H", crc16(message))


def ascii_frame(message):
    message = as_bytes(message)
    return b":" + (message + bytes([-sum(message) & 0xFF])).hex().upper().encode() + b"\r\n"


def mbap(message, transaction=1):
    message = as_bytes(message)
    return struct.pack(">HHH", transaction, 0, len(message)) + message


class RawTcp(Stream):
    """A connection to a loopback port, for bytes exactly as given."""

    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), DEADLINE_S)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def fileno(self):
        return self.socket.fileno()

    def write(self, data):
        self.socket.sendall(data)

    def transact(self, message, transaction=1):
        """Sends a message in MBAP framing, and returns the reply's message."""
        frame = self.exchange(mbap(message, transaction), 6)
        assert len(frame) >= 6, f"no reply: {frame.hex(' ')}"
        frame += self.read(6 + int.from_bytes(frame[4:6], "big") - len(frame))
        assert frame == mbap(frame[6:], transaction), frame.hex(" ")
        return frame[6:]

    def close(self):
        self.socket.close()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()


class ModbusError(AssertionError):
    """`code` is the exception code, or None when there was no such reply."""

    def __init__(self, text, code=None):
        super().__init__(text)
        self.code = code


def mbpoll(target, *options, unit=1, write=()):
    """
    One poll of a TCP port (a number) or a serial port (a path), with addresses counted from 0.
    mbpoll(port, "-t", 3, "-r", 0, "-c", 3) gives [0, 830, 250].
    """
    if isinstance(target, int):
        line = ["-m", "tcp", "-p", target, *options, "127.0.0.1"]
    else:
        line = ["-m", "rtu", "-b", 9600, "-P", "none", *options, target]
    command = ["mbpoll", "-1", "-0", "-o", 10, "-a", unit, *line, *write]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True,
                          timeout=DEADLINE_S)
    if done.returncode != 0:
        raise ModbusError(done.stderr.strip())
    return [int(text, 0) if re.fullmatch(r"-?\d+|0x\w+", text) else float(text)
            for text in re.findall(r"^\[\d+\]:\s+(\S+)", done.stdout, re.MULTILINE)]


def pymodbus_framer(framing):
    import pymodbus

    if hasattr(pymodbus, "FramerType"):
        kinds = pymodbus.FramerType
        return {"rtu": kinds.RTU, "ascii": kinds.ASCII, "mbap": kinds.SOCKET}[framing]
    from pymodbus import transaction

    return {"rtu": transaction.ModbusRtuFramer, "ascii": transaction.ModbusAsciiFramer,
            "mbap": transaction.ModbusSocketFramer}[framing]


class ModbusClient:
    """pymodbus 3.0 and later behind one interface. A refusal raises ModbusError."""

    def __init__(self, target, unit=1, framing=None, timeout=10):
        from pymodbus.client import ModbusSerialClient, ModbusTcpClient

        self.unit = unit
        if isinstance(target, int):
            self.client = ModbusTcpClient("127.0.0.1", port=target, timeout=timeout,
                                          framer=pymodbus_framer(framing or "mbap"))
        else:
            self.client = ModbusSerialClient(str(target), baudrate=9600, timeout=timeout,
                                             framer=pymodbus_framer(framing or "rtu"))
        assert self.client.connect(), f"cannot reach {target}"

    def call(self, method, *args, unit=None, **keys):
        """Calls one of pymodbus's methods, and returns its response."""
        function = getattr(self.client, method)
        unit_key = "device_id" if "device_id" in inspect.signature(function).parameters else "slave"
        response = function(*args, **keys, **{unit_key: self.unit if unit is None else unit})
        if response.isError():
            raise ModbusError(str(response), getattr(response, "exception_code", None))
        return response

    def coils(self, address, count=1, unit=None):
        return self.call("read_coils", address, count=count, unit=unit).bits[:count]

    def discrete_inputs(self, address, count=1, unit=None):
        return self.call("read_discrete_inputs", address, count=count, unit=unit).bits[:count]

    def input_registers(self, address, count=1, unit=None):
        return self.call("read_input_registers", address, count=count, unit=unit).registers

    def holding_registers(self, address, count=1, unit=None):
        return self.call("read_holding_registers", address, count=count, unit=unit).registers

    def write_coil(self, address, value, unit=None):
        self.call("write_coil", address, value, unit=unit)

    def write_register(self, address, value, unit=None):
        self.call("write_register", address, value, unit=unit)

    def write_registers(self, address, values, unit=None):
        self.call("write_registers", address, values, unit=unit)

    def close(self):
        self.client.close()
