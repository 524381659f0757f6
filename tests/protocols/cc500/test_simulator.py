"""The simulator is as strict as the manual, and its page works."""

from hypothesis import given, strategies as st
import pytest

from facility_bus_tools.demo.sites.cc500 import CC500
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway
from facility_bus_tools.simulators.cc500.line import crc
from tests.common import pieces

GROUP_ON = bytes.fromhex("0105001bff00fc3d")
TCP_GROUP_ON = bytes.fromhex("0007000000060105001bff00")


def replies_to(*chunks, modbus_tcp=False):
    simulator, replies = CC500Simulator(Gateway(), modbus_tcp=modbus_tcp), []
    simulator.transmit = lambda data, delay: replies.append((data, delay))
    for chunk in chunks:
        simulator.receive(chunk)
    return replies


def test_the_crc_of_the_manuals_example():
    assert list(crc(bytes([1, 3, 0, 141, 0, 5]))) == [21, 226]


@pytest.mark.parametrize(
    "message",
    [
        pytest.param("020300a80001", id="another unit"),
        pytest.param("010400a80001", id="function code 4"),
        pytest.param("010300000021", id="across a gap"),
        pytest.param("010300a80004", id="modules that it lacks"),
        pytest.param("010301000000", id="no register"),
        pytest.param("01030100007e", id="126 registers"),
        pytest.param("010100000001", id="group 0"),
        pytest.param("010500400000", id="a pattern off"),
        pytest.param("010501001234", id="neither on nor off"),
        pytest.param("010602000065", id="101 percent"),
        pytest.param("01060b000006", id="an upper limit of 6"),
        pytest.param("01060d900040", id="group 64"),
        pytest.param("010600200000", id="a write to an input"),
        pytest.param("0110020000050a" + "00" * 10, id="five registers"),
        pytest.param("011002000002020000", id="a wrong byte count"),
    ],
)
def test_an_invalid_request_meets_silence(message):
    frame = bytes.fromhex(message)
    assert replies_to(frame + crc(frame), GROUP_ON) == [(GROUP_ON, 0.1)]


@given(st.booleans(), st.lists(st.integers(0, 100), max_size=8))
def test_any_split_gives_the_same_replies(tcp, cuts):
    frame = TCP_GROUP_ON if tcp else GROUP_ON
    assert replies_to(*pieces(frame * 3, cuts), modbus_tcp=tcp) == [(frame, 0.1)] * 3


@given(st.booleans(), st.binary(max_size=60))
def test_it_finds_its_place_after_arbitrary_bytes(tcp, noise):
    frame = TCP_GROUP_ON if tcp else GROUP_ON
    assert replies_to(noise, frame * 4, modbus_tcp=tcp)[-1] == (frame, 0.1)


def test_the_page_operates_the_building():
    simulator = CC500.build()
    (gateway,) = simulator.gateways

    def widget(title, row, label):
        card = next(card for card in simulator.cards() if card.title == title)
        widgets = next(each for each in card.rows if each.label == row).widgets
        return next(each for each in widgets if each.label == label)

    widget("Wall panel", "Groups", "2").act(True)
    widget("Module 2", "Outputs", "1").act()
    widget("Module 2", "Press briefly", "3").act()
    widget("Module 4", "Analog inputs", "1").act(12)
    widget("Module 3", "Faults", "Dead").act(True)

    assert gateway.modules[2].outputs == {2}
    assert widget("Module 2", "Outputs", "2").color == "amber"
    assert widget("Module 2", "Latched", "3").color == "red"
    assert gateway.modules[4].analog_inputs == {1: 12}
    assert [card.title for card in simulator.cards() if not card.powered] == [
        "Module 3"
    ]
