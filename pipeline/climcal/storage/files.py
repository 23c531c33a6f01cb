"""Reading YAML safely, checksums, and writing so that a failure leaves nothing half-written."""

import fnmatch
import functools
import hashlib
import json
import os
import pickle
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, SafeRepresenter, ScalarNode, YAMLError

from climcal.errors import InputError
from climcal.storage.quick_yaml import parse

LITTER = (".DS_Store", "._*", "Thumbs.db", "ehthumbs.db", "[Dd]esktop.ini", "~$*", ".partial-*")
"""What Finder, Explorer, Office and a killed run leave in a folder."""
_LITTER = re.compile("|".join(map(fnmatch.translate, [*LITTER, "__pycache__"])))


def read_yaml(path: Path, *, keep_comments: bool = False) -> Any:
    """Read a YAML file as plain data. Nothing in it is evaluated."""
    try:
        if keep_comments:
            return YAML(pure=True).load(path.read_bytes())
        return pickle.loads(_parsed(path.read_bytes()))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        cause = getattr(error, "problem", None) or " ".join(str(error).split())
        raise InputError(f"{path}{place}: this is not valid YAML ({cause}).") from None


@functools.lru_cache(maxsize=16)
def _parsed(text: bytes) -> bytes:
    """Each caller needs a copy of its own, and unpickling is the quickest way to one."""
    return pickle.dumps(parse(text))


def write_yaml(path: Path, content: Any, header: str = "") -> None:
    """Write a YAML file whole, keeping the order of its keys. `header` becomes a comment."""
    yaml = YAML()
    yaml.width = 4096
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.representer.ignore_aliases = lambda _: True
    yaml.representer.add_representer(
        type(None), lambda dumper, _: dumper.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    yaml.representer.add_representer(float, _float_with_point)
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"# {line}\n" for line in header.splitlines())
        yaml.dump(content, file)


def _float_with_point(dumper: SafeRepresenter, number: float) -> ScalarNode:
    """Readers of YAML 1.1, such as PyYAML, take 3e-05 for text and 3.0e-05 for a number."""
    node: ScalarNode = dumper.represent_float(number)
    node.value = re.sub(r"^(-?\d+)e", r"\1.0e", node.value)
    return node


def read_json(path: Path) -> Any:
    """Read one of the pipeline's JSON files."""
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be read ({cause}). Run 'dvc repro' to make it.") from None


def write_json(path: Path, content: Any) -> None:
    """Write a JSON file whole."""
    write_text(path, json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def write_text(path: Path, text: str) -> None:
    """Write a text file whole, with the same bytes on every system."""
    with replacing(path) as draft:
        draft.write_bytes(text.encode())


def sha256(path: Path) -> str:
    """Return a file's SHA-256 checksum."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_in(place: Path) -> list[Path]:
    """Return a file itself, or the files at any depth of a folder, less litter."""
    if place.is_file():
        return [place]
    found = []
    for folder, folders, names in os.walk(place):
        folders[:] = [name for name in folders if not _LITTER.match(name)]
        found += [Path(folder, name) for name in names if not _LITTER.match(name)]
    return sorted(found)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a place to write a file or folder, which becomes `path` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".partial-{path.name}")
    remove(draft)
    try:
        yield draft
        if draft.is_dir():
            remove(path)
        draft.replace(path)
    finally:
        remove(draft)


def remove(path: Path) -> None:
    """Delete a generated file or folder, if it exists."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    elif os.path.lexists(path):
        path.unlink()
