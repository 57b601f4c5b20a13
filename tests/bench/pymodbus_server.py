"""Usage: pymodbus_server.py PORT. pymodbus's own server, on loopback."""

import importlib
import inspect
import sys

# By name, as not every version of pymodbus has type annotations.
datastore = importlib.import_module("pymodbus.datastore")
server = importlib.import_module("pymodbus.server.async_io")

# Older versions take a reserved port only when told to; newer ones lack the option.
known = inspect.signature(server.ModbusTcpServer).parameters
options = {"allow_reuse_address": True} if "allow_reuse_address" in known else {}
context = datastore.ModbusServerContext(datastore.ModbusSlaveContext(), single=True)
server.StartTcpServer(context=context, address=("127.0.0.1", int(sys.argv[1])), **options)
