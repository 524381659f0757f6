from typing import NamedTuple

class _CpuTimes(NamedTuple):
    user: float
    system: float

class _Memory(NamedTuple):
    rss: int

class Process:
    def __init__(self, pid: int) -> None: ...
    def cpu_times(self) -> _CpuTimes: ...
    def memory_info(self) -> _Memory: ...
