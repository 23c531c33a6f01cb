"""Fingerprints of code, which let DVC see an edit to a module that a stage imports.

Nothing is imported to take one, so a study's plug-ins are read but not run.
"""

import functools
import hashlib
import importlib.util
import re
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path

PLUGIN_GROUP = "climcal.plugins"
"""The entry points through which an installed package offers its models and topics."""

_SOURCE_ROOT = Path(__file__).parents[2]
# Several times quicker than parsing, which matters because this runs on every `dvc repro`.
_IMPORT = re.compile(
    r"^[ \t]*(?:from (\.*)([\w.]*) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE
)
_LAZY = re.compile(r"Lazy\(\s*f?\"([\w.{}]+):")
# Results show themselves in a notebook through this module, which no stage runs.
_DISPLAY = "climcal.reporting.display"
# Beside a module, these are not its data. A default spec acts only through a study's copy.
_NOT_DATA = ("*.py", "*.pyc", "*.md", "*~", ".*", "py.typed", "default.yaml")
# The libraries whose version can change a result, by the name under which they are imported.
_LIBRARIES = {
    "casadi": ("casadi",),
    "linearmodels": ("linearmodels",),
    "matplotlib": ("matplotlib",),
    "numpy": ("numpy",),
    "pandas": ("pandas",),
    "pyarrow": ("pyarrow",),
    "pycountry": ("pycountry",),
    "pypdfium2": ("pypdfium2",),
    "python_calamine": ("python-calamine",),
    "scipy": ("scipy",),
    "statsmodels": ("statsmodels",),
    "tensorflow": ("tensorflow-cpu", "tensorflow"),
}


def fingerprint(modules: Iterable[str], plugins: Mapping[str, Path] | None = None) -> str:
    """Return a checksum of `modules`, all that they import, and the data files beside those.

    `plugins` are further files, by name. What they import is followed too.
    """
    digest = hashlib.sha256()
    modules = set(modules)
    for name, path in sorted((plugins or {}).items()):
        content = path.read_bytes()
        digest.update(f"{name}\0{_checksum(content)}\0".encode())
        if path.suffix == ".py":
            modules |= _named_in(content.decode(errors="replace"), "") | {"climcal.__init__"}
    reached = imported_by(modules)
    sources = {source for name in reached if (source := _source(name))}
    beside = {file for folder in {path.parent for path in sources} for file in _data_files(folder)}
    digest.update("".join(sorted(map(_signature, sources | beside))).encode())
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


def files_of(plugins: Iterable[Path]) -> dict[str, Path]:
    """Return the code and data of plug-ins, by their path from the folder that holds each.

    A plug-in of one file may import or read its neighbours in a study's plugins/ folder.
    """
    files = {}
    for plugin in (path.resolve() for path in plugins):
        shared = plugin.is_file() and plugin.parent.name == "plugins"
        for path in [plugin, *(plugin.parent if shared else plugin).rglob("*")]:
            name = path.relative_to(plugin.parent)
            if path.is_file() and not any(part.startswith((".", "__pyc")) for part in name.parts):
                files[name.as_posix()] = path
    return files


def installed_plugins() -> list[Path]:
    """Return the file or folder of each installed package that offers a plug-in."""
    packages = {each.module.partition(".")[0] for each in metadata.entry_points(group=PLUGIN_GROUP)}
    specs = (importlib.util.find_spec(name) for name in sorted(packages))
    return [
        Path(place)
        for spec in specs
        if spec
        for place in spec.submodule_search_locations or [str(spec.origin)]
    ]


def library_versions() -> dict[str, str]:
    """Return the installed version of each library that can change a result."""
    return {library: _version(library) for library in _LIBRARIES}


@functools.cache
def _imports(module: str) -> frozenset[str]:
    if not (path := _source(module)):
        return frozenset()
    text = path.read_text(encoding="utf-8")
    package = ".".join(path.relative_to(_SOURCE_ROOT).parts[:-1])
    names = _named_in(text, package)
    # A package's __init__ declares its part. Each stage follows only the references that it uses.
    if path.name != "__init__.py":
        for target in _LAZY.findall(text):
            names.add(target.replace("{__name__}", module).replace("{__package__}", package))
    return frozenset(names - {_DISPLAY})


def _named_in(text: str, package: str) -> set[str]:
    names = set()
    for dots, origin, members, plain in _IMPORT.findall(text):
        if dots:
            parents = package.split(".")
            origin = ".".join([*parents[: len(parents) + 1 - len(dots)], origin]).strip(".")
        names.add(origin or plain)
        if origin.startswith("climcal"):
            names.update(f"{origin}.{member}" for member in re.findall(r"\w+", members))
    return names


@functools.cache
def _source(module: str) -> Path | None:
    if not module.startswith("climcal."):
        return None
    place = _SOURCE_ROOT.joinpath(*module.split("."))
    return next((p for p in (place.with_suffix(".py"), place / "__init__.py") if p.is_file()), None)


@functools.cache
def _data_files(folder: Path) -> list[Path]:
    files = (path for path in folder.iterdir() if path.suffix != ".py" and path.is_file())
    return [path for path in files if not any(map(path.match, _NOT_DATA))]


@functools.cache
def _signature(path: Path) -> str:
    return f"{path.relative_to(_SOURCE_ROOT).as_posix()}\0{_checksum(path.read_bytes())}\0"


def _checksum(content: bytes) -> str:
    # Git may check text out with other line ends on a co-author's system.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


@functools.cache
def _version(library: str) -> str:
    for distribution in _LIBRARIES[library]:
        try:
            return metadata.version(distribution)
        except metadata.PackageNotFoundError:
            continue
    return "not installed"
