"""The site's orders, as a warehouse system sees them."""

from homeassistant.core import callback

from custom_components.facility_bus.const import DOMAIN

EVENTS = ("line_picked", "line_reopened", "order_finished", "order_cancelled")


async def ask(hass, action, context=None, **data):
    return await hass.services.async_call(
        DOMAIN, action, data, True, context, return_response=True
    )


async def start(hass, order, *lines, **data):
    """Start an order of `(quantity, item)` rows, whose references are their numbers."""
    rows = [
        {"item": item, "quantity": quantity, "reference": f"{order}-{number}"}
        for number, (quantity, item) in enumerate(lines, 1)
    ]
    return await ask(hass, "start_pick", order=order, lines=rows, **data)


async def get_orders(hass, **filters):
    return (await ask(hass, "get_orders", **filters))["orders"]


async def lines_of(hass, name, *keys):
    """Return some keys of each line of the one order with this name."""
    (order,) = await get_orders(hass, order=name)
    return [tuple(line[key] for key in keys) for line in order["lines"]]


class Events(list):
    """Collects the data of all events about picks, with their names as `event`."""

    def __init__(self, hass):
        for name in EVENTS:
            hass.bus.async_listen(f"{DOMAIN}_{name}", self._note)

    @callback
    def _note(self, event):
        name = event.event_type.removeprefix(f"{DOMAIN}_")
        self.append({"event": name, **event.data})

    def of(self, name, *keys):
        """Return some keys of each event of one type."""
        chosen = [each for each in self if each["event"] == name]
        return [tuple(each.get(key) for key in keys) for each in chosen]

    def booked(self):
        """Return what a listener that adds up `picked` has booked."""
        return sum(each.get("picked", 0) for each in self)
