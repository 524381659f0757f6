"""The install command."""

import subprocess
import sys

from facility_bus_tools.paths import BLUEPRINTS, PROJECT


def install(folder):
    return subprocess.run(
        [sys.executable, "-m", "facility_bus_tools", "install", folder],
        cwd=PROJECT,
        capture_output=True,
        text=True,
        check=False,
    )


def test_it_replaces_an_older_copy_and_nothing_else(tmp_path):
    (tmp_path / "configuration.yaml").touch()
    ours, other = (
        tmp_path / "custom_components" / name for name in ("facility_bus", "other")
    )
    for folder in (ours, other):
        folder.mkdir(parents=True)
        (folder / "old.py").touch()

    assert install(tmp_path).returncode == 0
    assert (ours / "manifest.json").exists()
    assert not (ours / "old.py").exists()
    assert sorted(ours.parent.iterdir()) == [ours, other]
    assert (other / "old.py").exists()


def test_it_keeps_a_blueprint_that_the_user_edited(tmp_path):
    (tmp_path / "configuration.yaml").touch()
    install(tmp_path)
    edited = next((tmp_path / "blueprints").rglob("*.yaml"))
    edited.write_text("mine")

    result = install(tmp_path)

    assert result.returncode == 0
    assert edited.read_text() == "mine"
    assert result.stdout.count("Kept ") == 1
    assert f"Kept {edited}" in result.stdout


def test_it_updates_the_blueprint_of_an_earlier_release(tmp_path):
    (tmp_path / "configuration.yaml").touch()
    name = "automation/facility_bus/button_recalls_pattern.yaml"
    (copy := tmp_path / "blueprints" / name).parent.mkdir(parents=True)
    copy.write_bytes((PROJECT / "tests/fixtures/first_blueprint.yaml").read_bytes())

    assert install(tmp_path).returncode == 0
    assert copy.read_bytes() == (BLUEPRINTS / name).read_bytes()


def test_it_refuses_a_folder_that_is_no_configuration(tmp_path):
    result = install(tmp_path)

    assert result.returncode == 1
    assert "holds no configuration.yaml" in result.stderr
    assert not list(tmp_path.iterdir())
