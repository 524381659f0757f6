"""The Home Assistant that the demo and the tests start stays on this machine."""

import psutil


async def test_every_socket_is_on_loopback(home):
    sockets = psutil.Process(home.pid).net_connections("inet")
    addresses = {end.ip for each in sockets for end in (each.laddr, each.raddr) if end}
    assert addresses == {"127.0.0.1"}
