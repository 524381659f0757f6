"""The rules on imports that import-linter cannot state."""

from graphlib import TopologicalSorter
from pkgutil import resolve_name

import grimp
import pytest

from custom_components.facility_bus.systems import SYSTEMS

PROTOCOLS = "custom_components.facility_bus.protocols"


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


@pytest.mark.parametrize("system", SYSTEMS)
def test_no_client_imports_another(imports, system):
    own = [each for each in imports if each.startswith(f"{PROTOCOLS}.{system}.")]
    imported = {each for module in own for each in imports[module]}
    others = tuple(f"{PROTOCOLS}.{each}" for each in SYSTEMS if each != system)

    assert own
    assert not [each for each in imported if each.startswith(others)]


@pytest.mark.parametrize(
    ("released", "current"),
    [
        ("chores:Chores", "background:BackgroundTasks"),
        ("chores:quietly", "background:ignoring_bus_errors"),
        ("mipick.roster:Roster", "mipick.member_tracker:MemberTracker"),
        ("mipick.inspector:Inspector", "mipick.lit_tag_checker:LitTagChecker"),
    ],
)
def test_a_renamed_part_keeps_its_released_name(released, current):
    assert resolve_name(f"{PROTOCOLS}.{released}") is resolve_name(
        f"{PROTOCOLS}.{current}"
    )
