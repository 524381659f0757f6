"""The one entity class that only mipick has."""

from typing import override

from ....entities.inputs import Flag


class AnyDisplayError(Flag):
    """On while any tag reports a display error. Its value is those tags' addresses."""

    @property
    @override
    def extra_state_attributes(self) -> dict[str, list[int]]:
        return {"tags": sorted(self.reported or ())}
