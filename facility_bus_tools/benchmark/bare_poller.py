"""Polls AT1616L boards and does nothing else: the most that this machine allows.

It is a program of its own, which takes a terminal's path and a number of boards.
"""

from itertools import cycle
import os
import sys
import termios

if __name__ == "__main__":
    terminal = os.open(sys.argv[1], os.O_RDWR | os.O_NOCTTY)
    settings = termios.tcgetattr(terminal)
    settings[4:6] = termios.B9600, termios.B9600
    termios.tcsetattr(terminal, termios.TCSANOW, settings)
    for address in cycle(range(1, int(sys.argv[2]) + 1)):
        os.write(terminal, b"G%02X" % address)
        os.read(terminal, 16)
