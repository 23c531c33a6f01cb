"""Which raw files each role uses, and making sure that they are there."""

import importlib
from pathlib import Path

from climcal.errors import InputError
from climcal.files import remove, replacing, sha256, write_text
from climcal.provenance import EXAMPLE, OPEN, OWN, Provenance
from climcal.registry import EXAMPLE_GENERATORS, EXAMPLE_PREFIX, ROLES
from climcal.sources.catalogue import open_files
from climcal.sources.download import fetch
from climcal.sources.listing import list_files
from climcal.study.fingerprint import fingerprint
from climcal.study.layout import Study
from climcal.study.settings import Data

_ASSET_ROLES = {"firms", "plants"}


def source_of(data: Data, role: str) -> str:
    """Say where a role's files come from: `own`, `open`, `example` or `none`."""
    if role in data.own:
        return "own"
    if data.source == "open":
        return "open" if open_files(role) else "none"
    # Firms and plants are alternatives, so example assets must not outrank the user's own.
    return "none" if role in _ASSET_ROLES and _ASSET_ROLES & set(data.own) else "example"


def gather_inputs(study: Study, data: Data) -> dict[str, Provenance]:
    """Fetch or generate what is missing, and return each role's files with their checksums."""
    sources = {role: source_of(data, role) for role in ROLES}
    for name, roles in EXAMPLE_GENERATORS.items():
        if any(sources[role] == "example" for role in roles):
            _generate(study, name, data.example_seed)
    return {role: _gather(study, data, role, source) for role, source in sources.items()}


def _gather(study: Study, data: Data, role: str, source: str) -> Provenance:
    if source == "none":
        return Provenance()
    if source == "open":
        checksums = {}
        for entry in open_files(role):
            name = f"raw/open/{role}/{Path(entry.file).name}"
            fetch(entry, study.root / name)
            checksums[name] = entry.sha256
        return Provenance(data=OPEN, files=checksums)
    paths = [study.root / Path(name).expanduser() for name in data.own.get(role, [])]
    for path in paths:
        if not path.exists():
            raise InputError(
                f"{study.params}: data.own.{role} names '{path}', which does not exist. Restore "
                f"it, add the files again, or run 'climcal data reset {role}'."
            )
    files = list_files(paths or [study.raw / "example" / role])
    generated = source == "example" or any(file.name.startswith(EXAMPLE_PREFIX) for file in files)
    names = [file.relative_to(study.root) if _within(file, study) else file for file in files]
    checksums = {name.as_posix(): sha256(file) for name, file in zip(names, files, strict=True)}
    return Provenance(data=EXAMPLE if generated else OWN, files=checksums)


def _within(file: Path, study: Study) -> bool:
    return file.is_absolute() == study.root.is_absolute() and file.is_relative_to(study.root)


def _generate(study: Study, name: str, seed: int) -> None:
    """Write one generator's files, unless the same code and seed wrote them already."""
    module = f"climcal.sources.example.{name}"
    folder = study.raw / "example"
    stamp = folder / f".{name}"
    recipe = f"{fingerprint([module])} {seed}\n"
    roles = EXAMPLE_GENERATORS[name]
    complete = stamp.is_file() and all((folder / role).is_dir() for role in roles)
    if complete and stamp.read_text() == recipe:
        return
    remove(stamp)
    scratch = folder / f".partial-{name}-files"
    remove(scratch)
    try:
        importlib.import_module(module).write(scratch, seed)
        for role in roles:
            with replacing(folder / role) as draft:
                (scratch / role).replace(draft)
    finally:
        remove(scratch)
    write_text(stamp, recipe)
