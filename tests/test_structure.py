"""The rules on imports that import-linter cannot state."""

from graphlib import TopologicalSorter

import grimp
import pytest

from custom_components.facility_bus.systems import SYSTEMS


@pytest.fixture(scope="module")
def imports():
    """Return what each module imports, also for type checking only."""
    graph = grimp.build_graph(
        "custom_components.facility_bus", "facility_bus_tools", cache_dir=None
    )
    return {
        each: graph.find_modules_directly_imported_by(each) for each in graph.modules
    }


def test_no_module_is_in_a_circle(imports):
    """import-linter compares siblings, and so misses a circle through `__init__`."""
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)


@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
def test_no_coordinator_imports_an_entity(imports, system):
    reached, waiting = set(), [system.coordinator.__module__]
    while waiting:
        found = imports[waiting.pop()] - reached
        reached |= found
        waiting += found

    assert "custom_components.facility_bus.core.coordinator" in reached
    assert "custom_components.facility_bus.entities.base" not in reached
