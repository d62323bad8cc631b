"""Check that abcplay installs from wheels alone on each system and each Python.

    python .ci/wheels.py [PART OF A SYSTEM'S NAME]

It prints what docs/sound.md sums up, and fails if anything wanted lacks a wheel. pip reads
environment markers from the running interpreter, so they are evaluated here for each target,
both the project's and those of every wheel that comes down.
"""

import email
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]
PYTHONS = ("3.11", "3.12", "3.13", "3.14")


class System(NamedTuple):
    name: str
    sys_platform: str
    machine: str
    tags: list[str]


def linux(name: str, machine: str) -> list[System]:
    """pip takes each of these tags as it stands, and not as the older ones too."""
    glibc = ["manylinux2014", *(f"manylinux_2_{minor}" for minor in range(17, 29))]
    libraries = {"glibc 2.28": glibc, "musl 1.2": ["musllinux_1_1", "musllinux_1_2"]}
    return [
        System(f"Linux, {name}, {library}", "linux", machine, [f"{tag}_{machine}" for tag in tags])
        for library, tags in libraries.items()
    ]


SYSTEMS = [
    *linux("x86-64", "x86_64"),
    *linux("ARM64", "aarch64"),
    System("macOS 13, Intel", "darwin", "x86_64", ["macosx_13_0_x86_64"]),
    System("macOS 13, Apple Silicon", "darwin", "arm64", ["macosx_13_0_arm64"]),
    System("Windows, x86-64", "win32", "AMD64", ["win_amd64"]),
    System("Windows, ARM64", "win32", "ARM64", ["win_arm64"]),
]


def wanted(lines: list[str], system: System, python: str) -> set[str]:
    """The requirements that apply there, without their markers."""
    environment = {
        "extra": "",
        "os_name": "nt" if system.sys_platform == "win32" else "posix",
        "sys_platform": system.sys_platform,
        "platform_system": system.sys_platform.replace("win32", "windows").title(),
        "platform_machine": system.machine,
        "platform_version": "#1-Alpine SMP" if "musl" in system.name else "#1 SMP",
        "python_version": python,
        "python_full_version": f"{python}.0",
        "implementation_name": "cpython",
        "platform_python_implementation": "CPython",
    }
    return {
        f"{canonicalize_name(requirement.name)}{requirement.specifier}"
        for requirement in map(Requirement, lines)
        if not requirement.marker or requirement.marker.evaluate(environment)
    }


def download(requirements: set[str], system: System, python: str, folder: str) -> bool:
    command = [sys.executable, "-m", "pip", "download", "--only-binary", ":all:", "--no-deps"]
    command += ["--python-version", python, *(f"--platform={tag}" for tag in system.tags)]
    done = subprocess.run([*command, "-d", folder, *requirements], capture_output=True, text=True)
    if done.returncode and "No matching distribution" not in done.stderr:
        sys.exit(done.stderr)
    return not done.returncode


def dependencies(wheel: Path) -> list[str]:
    with zipfile.ZipFile(wheel) as archive:
        name = next(n for n in archive.namelist() if n.endswith(".dist-info/METADATA"))
        return email.message_from_bytes(archive.read(name)).get_all("Requires-Dist", [])


def fetch_all(lines: list[str], system: System, python: str) -> tuple[list[str], list[str]]:
    """The wheels of these requirements and of theirs, and the requirements that have none."""
    tried: set[str] = set()
    missing = []
    with tempfile.TemporaryDirectory() as folder:
        while new := wanted(lines, system, python) - tried:
            tried |= new
            if not download(new, system, python, folder):
                missing += [one for one in new if not download({one}, system, python, folder)]
            lines = [line for wheel in Path(folder).iterdir() for line in dependencies(wheel)]
        return [wheel.name for wheel in Path(folder).iterdir()], missing


def findings(system: System, python: str) -> list[str]:
    wheels, missing = fetch_all(PROJECT["dependencies"], system, python)
    extras, missing_extras = fetch_all(PROJECT["optional-dependencies"]["all"], system, python)
    missing += missing_extras
    files = {canonicalize_name(wheel.partition("-")[0]): wheel for wheel in wheels}
    is_bare = files.get("soundfile", "").endswith("-any.whl")
    return [
        f"**lacks {', '.join(missing)}**" if missing else "yes",
        next((name for name in ("python-rtmidi", "supriya-midi") if name in files), "no"),
        "yes" if "miniaudio" in files else "no",
        "with the system's libsndfile" if is_bare else "yes" if "soundfile" in files else "no",
        ", ".join(sorted(wheel.partition("-")[0] for wheel in extras)) or "nothing",
    ]


def summary(by_python: tuple[str, ...]) -> str:
    """One value, or each with the Pythons that it holds for."""
    pythons: dict[str, list[str]] = {}
    for python, value in zip(PYTHONS, by_python, strict=True):
        pythons.setdefault(value, []).append(python)
    if len(pythons) == 1:
        return by_python[0]
    return "; ".join(f"{value} ({', '.join(some)})" for value, some in pythons.items())


def main(part: str = "") -> int:
    print("| System | Installs | MIDI ports | Sound device | MP3, FLAC, Ogg | In the extra `all` |")
    print("|---|---|---|---|---|---|")
    installs = []
    for system in (system for system in SYSTEMS if part in system.name):
        columns = list(zip(*(findings(system, python) for python in PYTHONS), strict=True))
        print("|", " | ".join([system.name, *map(summary, columns)]), "|", flush=True)
        installs += columns[0]
    return 0 if set(installs) == {"yes"} else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:2]))
