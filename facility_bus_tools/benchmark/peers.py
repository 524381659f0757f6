"""Home Assistant's own Modbus integration on a CC500, in two forms."""

import json

from ..simulators.ports import HOST
from .sizes import Size

FIRST_OUTPUT_COIL = 0x100
OUTPUTS_PER_MODULE = 8
DIMMER_REGISTERS = range(0x200, 0x208)
_FIRST_GROUP_COIL = 0x001


def light_id(form: str, coil: int) -> str:
    """Return the entity id of a peer's light."""
    return f"light.{form}_{coil}"


def configuration(size: Size, *, plain_port: int, tuned_port: int) -> str:
    """Return the YAML of both forms, each on a gateway of its own."""
    blocks = _blocks(size)
    rate = {"scan_interval": size.plain_interval} if size.plain_interval else {}
    lights = [_plain_light(coil) | rate for block in blocks for coil in block]
    hubs = [
        _hub("plain", plain_port) | {"lights": lights},
        _hub("tuned", tuned_port) | {"binary_sensors": [*map(_block_read, blocks)]},
    ]
    templates = [_template_light(block, coil) for block in blocks for coil in block]
    return _yaml(hubs, templates)


def crowd_configuration(size: Size, *, lamps_port: int, dimmers_port: int) -> str:
    """Return the YAML of the tuned form, and of a second gateway with dimmers."""
    blocks = _blocks(size)
    levels = {
        "name": "levels",
        "address": DIMMER_REGISTERS.start,
        "virtual_count": len(DIMMER_REGISTERS) - 1,
        "scan_interval": 1,
    }
    # That gateway's outputs and groups take their share of its line too.
    others = [_block_read(each) | {"name": f"other {each.start}"} for each in blocks]
    hubs = [
        _hub("tuned", lamps_port) | {"binary_sensors": [*map(_block_read, blocks)]},
        _hub("dimmers", dimmers_port) | {"sensors": [levels], "binary_sensors": others},
    ]
    templates = [_template_light(block, coil) for block in blocks for coil in block]
    return _yaml(hubs, [*templates, *map(_template_dimmer, DIMMER_REGISTERS)])


def _blocks(size: Size) -> tuple[range, range]:
    """Return the coils of the outputs and of the groups."""
    outputs = size.modules * OUTPUTS_PER_MODULE
    return (
        range(FIRST_OUTPUT_COIL, FIRST_OUTPUT_COIL + outputs),
        range(_FIRST_GROUP_COIL, _FIRST_GROUP_COIL + size.groups),
    )


def _yaml(hubs: list[dict[str, object]], lights: list[dict[str, object]]) -> str:
    # JSON is YAML too.
    return f"modbus: {json.dumps(hubs)}\ntemplate: {json.dumps([{'light': lights}])}\n"


def _hub(name: str, port: int) -> dict[str, object]:
    return {"name": name, "type": "rtuovertcp", "host": HOST, "port": port}


def _plain_light(coil: int) -> dict[str, object]:
    # Without `verify` it would never be read.
    return {
        "name": f"plain {coil}",
        "address": coil,
        "write_type": "coil",
        "verify": {},
    }


def _block_read(block: range) -> dict[str, object]:
    return {
        "name": f"block {block.start}",
        "address": block.start,
        "input_type": "coil",
        "virtual_count": len(block) - 1,
        "scan_interval": 1,
    }


def _template_light(block: range, coil: int) -> dict[str, object]:
    def write(on: bool) -> dict[str, object]:
        data = {"hub": "tuned", "slave": 1, "address": coil, "state": on}
        return {"action": "modbus.write_coil", "data": data}

    suffix = f"_{coil - block.start}" if coil > block.start else ""
    sensor = f"binary_sensor.block_{block.start}{suffix}"
    return {
        "name": f"tuned {coil}",
        "state": f"{{{{ is_state('{sensor}', 'on') }}}}",
        "turn_on": [write(True)],
        "turn_off": [write(False)],
    }


def _template_dimmer(register: int) -> dict[str, object]:
    def write(value: object) -> dict[str, object]:
        data = {"hub": "dimmers", "slave": 1, "address": register, "value": value}
        return {"action": "modbus.write_register", "data": data}

    index = register - DIMMER_REGISTERS.start
    level = f"states('sensor.levels{f'_{index}' if index else ''}') | int(0)"
    return {
        "name": f"dimmer {register}",
        "state": f"{{{{ {level} > 0 }}}}",
        "level": f"{{{{ ({level} * 2.55) | round }}}}",
        "turn_on": [write(100)],
        "turn_off": [write(0)],
        "set_level": [write("{{ (brightness / 2.55) | round }}")],
    }
