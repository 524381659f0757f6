"""What a fade decides, without a wire."""

from custom_components.facility_bus.protocols.cc500.fade import Fade, Ramp


def test_the_worked_example():
    fade = Fade(Ramp(20, 60, began=0.0, duration=4.0), seen=20)
    assert fade.first_level(0.0) == 21
    fade.note_sent(21)
    for now, read, level in ((1.0, 20, 30), (2.0, 21, 40), (4.3, 40, 60)):
        assert not fade.accept_read(75)
        assert fade.accept_read(read)
        assert fade.level_due(now) == level
        fade.note_sent(level)
        fade.note_confirmed()
    assert fade.finished
    assert not fade.accept_read(20)
