"""What system tests build on. The fixtures are in conftest.py."""

from .bridge import Bridge
from .daemon import Aquad, Refused
from .modbus import (ModbusClient, ModbusError, RawTcp, ascii_frame, crc16, mbap, mbpoll, rtu)
from .process import BUILD, TOP, Process, environment, program, run
from .simulator import Aquasim
from .terminal import Peer, Terminal
from .waiting import stays, wait_until

__all__ = [
    "Aquad", "Aquasim", "BUILD", "Bridge", "ModbusClient", "ModbusError", "Peer", "Process",
    "RawTcp", "Refused", "TOP", "Terminal", "ascii_frame", "crc16", "environment", "mbap", "mbpoll",
    "program", "rtu", "run", "stays", "wait_until",
]
