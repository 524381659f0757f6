"""The DAE CC500, a Modbus gateway to LT lighting modules."""
