"""Home Assistant's own Modbus integration on a CC500, in two forms."""

import json

from ..simulators.ports import HOST
from .sizes import Size

FIRST_OUTPUT_COIL = 0x100
OUTPUTS_PER_MODULE = 8
_FIRST_GROUP_COIL = 0x001


def light_id(form: str, coil: int) -> str:
    """Return the entity id of a peer's light."""
    return f"light.{form}_{coil}"


def configuration(size: Size, *, plain_port: int, tuned_port: int) -> str:
    """Return the YAML of both forms, each on a gateway of its own."""
    outputs = size.modules * OUTPUTS_PER_MODULE
    blocks = (
        range(FIRST_OUTPUT_COIL, FIRST_OUTPUT_COIL + outputs),
        range(_FIRST_GROUP_COIL, _FIRST_GROUP_COIL + size.groups),
    )
    rate = {"scan_interval": size.plain_interval} if size.plain_interval else {}
    lights = [_plain_light(coil) | rate for block in blocks for coil in block]
    hubs = [
        _hub("plain", plain_port) | {"lights": lights},
        _hub("tuned", tuned_port) | {"binary_sensors": [*map(_block_read, blocks)]},
    ]
    templates = [_template_light(block, coil) for block in blocks for coil in block]
    # JSON is YAML too.
    return (
        f"modbus: {json.dumps(hubs)}\ntemplate: {json.dumps([{'light': templates}])}\n"
    )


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
