"""Adapters can take each other's port when they are replugged."""

from custom_components.facility_bus.core.lines import async_use_line


def serial(path):
    return {"connection": "serial", "device": str(path), "baudrate": 9600}


async def test_an_adapter_does_not_join_the_line_that_had_its_port(hass, tmp_path):
    relays, signs = tmp_path / "by-id-relays", tmp_path / "by-id-signs"
    relays.symlink_to(tmp_path / "ttyUSB0")

    async with async_use_line(hass, serial(relays)) as line:
        relays.unlink()
        relays.symlink_to(tmp_path / "ttyUSB1")
        signs.symlink_to(tmp_path / "ttyUSB0")

        async with (
            async_use_line(hass, serial(signs)) as other,
            async_use_line(hass, serial(relays)) as again,
            async_use_line(hass, serial(tmp_path / "ttyUSB1")) as by_port,
        ):
            assert other is not line
            assert again is by_port is line
