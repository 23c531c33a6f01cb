"""Fingerprints of code, which let DVC see an edit to a module that a stage imports."""

import functools
import hashlib
import re
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

_SOURCE_ROOT = Path(__file__).parents[2]
# Several times quicker than parsing, which matters because this runs on every `dvc repro`.
_IMPORT = re.compile(
    r"^[ \t]*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE
)
_DATA_SUFFIXES = (".yaml", ".csv", ".jinja", ".css")
# The libraries whose version can change a result, by the name under which they are imported.
_LIBRARIES = {
    "casadi": ("casadi",),
    "linearmodels": ("linearmodels",),
    "matplotlib": ("matplotlib",),
    "numpy": ("numpy",),
    "pandas": ("pandas",),
    "pyarrow": ("pyarrow",),
    "pycountry": ("pycountry",),
    "python_calamine": ("python-calamine",),
    "scipy": ("scipy",),
    "statsmodels": ("statsmodels",),
    "tensorflow": ("tensorflow-cpu", "tensorflow"),
}


def fingerprint(modules: Iterable[str]) -> str:
    """Return a checksum of `modules`, all that they import, and the data files beside those."""
    reached = imported_by(modules)
    sources = {path for name in reached if (path := _source(name))}
    beside = {file for folder in {path.parent for path in sources} for file in _data_files(folder)}
    digest = hashlib.sha256()
    for name, path in sorted((p.relative_to(_SOURCE_ROOT).as_posix(), p) for p in sources | beside):
        digest.update(f"{name}\0{_text(path)}\0".encode())
    for library in sorted({name.partition(".")[0] for name in reached} & _LIBRARIES.keys()):
        digest.update(f"{library} {_version(library)}\0".encode())
    return digest.hexdigest()


def imported_by(modules: Iterable[str]) -> set[str]:
    """Return `modules` and every name that they import, following the package's own modules."""
    reached: set[str] = set()
    pending = set(modules)
    while pending:
        reached |= pending
        pending = {each for name in pending for each in _imports(name)} - reached
    return reached


def library_versions() -> dict[str, str]:
    """Return the installed version of each library that can change a result."""
    return {library: _version(library) for library in _LIBRARIES}


@functools.cache
def _imports(module: str) -> frozenset[str]:
    path = _source(module)
    names = set()
    for package, members, plain in _IMPORT.findall(_text(path)) if path else []:
        names.add(package or plain)
        if package.startswith("climcal"):
            names.update(f"{package}.{member}" for member in re.findall(r"\w+", members))
    return frozenset(names)


@functools.cache
def _source(module: str) -> Path | None:
    if not module.startswith("climcal."):
        return None
    path = _SOURCE_ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path if path.is_file() else None


@functools.cache
def _data_files(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if path.suffix in _DATA_SUFFIXES]


@functools.cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@functools.cache
def _version(library: str) -> str:
    for distribution in _LIBRARIES[library]:
        try:
            return metadata.version(distribution)
        except metadata.PackageNotFoundError:
            continue
    return "not installed"
