"""What the installer asks for on each system. `.ci/wheels.py` checks it against the real wheels."""

import runpy
from types import SimpleNamespace

import pytest
from support.process import ROOT

wheels = SimpleNamespace(**runpy.run_path(str(ROOT / ".ci" / "wheels.py")))


def compiled(system, python):
    wanted = wheels.wanted(wheels.PROJECT["dependencies"], system, python)
    names = {requirement.partition("<")[0].partition(">")[0] for requirement in wanted}
    return names & {"python-rtmidi", "supriya-midi", "miniaudio"}


@pytest.mark.parametrize("system", wheels.SYSTEMS, ids=lambda system: system.name)
def test_each_system_gets_a_sound_device_and_the_one_binding_that_has_its_wheels(system):
    has_older = "musl" not in system.name and system.name != "Windows, ARM64"
    for python in wheels.PYTHONS:
        binding = "python-rtmidi" if has_older and python < "3.13" else "supriya-midi"
        assert compiled(system, python) == {binding, "miniaudio"}


@pytest.mark.parametrize(
    ("platform", "machine", "python", "expected"),
    [
        ("linux", "riscv64", "3.12", set()),
        ("linux", "armv7l", "3.11", {"miniaudio"}),
        ("win32", "x86", "3.13", {"miniaudio"}),
        ("freebsd14", "amd64", "3.11", set()),
        ("linux", "x86_64", "3.16", set()),
    ],
)
def test_nothing_is_asked_for_where_it_has_no_wheel(platform, machine, python, expected):
    assert compiled(wheels.System("", platform, machine, []), python) == expected
