"""What the forms of an import show, and what it leaves behind."""

import csv
from io import StringIO
import re

from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
)

from .common import entity_ids


def label(hass, entry, point):
    entity = er.async_get(hass).async_get(entity_ids(hass, entry)[point])
    area = entity.area_id and ar.async_get(hass).async_get_area(entity.area_id).name
    return entity.name, area, er.async_get_entity_aliases(hass, entity)


def snapshot(hass, entry):
    return (
        entry.options,
        list(er.async_get(hass).entities.values()),
        dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id),
        list(ar.async_get(hass).async_list_areas()),
    )


async def answer(hass, step, **answers):
    """Answer a form, and return the step that follows."""
    step = await hass.config_entries.options.async_configure(step["flow_id"], answers)
    await hass.async_block_till_done()
    return step


def shown(step, placeholder):
    return step["description_placeholders"][placeholder]


def report_path(step):
    return re.search('href="([^"]+)"', shown(step, "report"))[1]


async def download_report(client, step):
    """Return the rows of the file that a form links to."""
    response = await client.get(report_path(step).partition("?")[0])
    return list(csv.reader(StringIO(await response.text("utf-8-sig"))))
