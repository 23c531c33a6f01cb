"""Fetching an open file, from a mirror or its pinned address, and checking its checksum."""

import logging
import os
import shutil
from pathlib import Path

from climcal.errors import InputError
from climcal.files import replacing, sha256
from climcal.sources.catalogue import Entry

MIRROR_VARIABLE = "CLIMCAL_MIRROR"
_TIMEOUT_SECONDS = 60


def fetch(entry: Entry, path: Path) -> None:
    """Make sure that `path` holds the catalogued file. A file already there is never replaced."""
    if path.exists():
        remedy = "Delete it to fetch it again, or use it as your own with 'climcal data add'."
        _verify(entry, path, str(path), remedy)
        return
    mirrored = _in_mirror(entry)
    with replacing(path) as draft:
        if mirrored:
            shutil.copyfile(mirrored, draft)
            _verify(entry, draft, str(mirrored), "It is damaged or another edition; replace it.")
        else:
            _download(entry, draft)
            _verify(entry, draft, entry.url, "The download was cut short, or the file has changed.")


def _in_mirror(entry: Entry) -> Path | None:
    folder = os.environ.get(MIRROR_VARIABLE)
    if not folder:
        return None
    if not Path(folder).is_dir():
        raise InputError(f"{MIRROR_VARIABLE} is set to '{folder}', which is not a folder.")
    path = Path(folder, entry.file)
    return path if path.is_file() else None


def _download(entry: Entry, path: Path) -> None:
    import pooch
    import requests

    pooch.get_logger().setLevel(logging.ERROR)
    try:
        pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(entry.url, str(path), None)
    except requests.RequestException as error:
        answer = error.response
        cause = type(error).__name__ if answer is None else f"HTTP status {answer.status_code}"
        raise InputError(
            f"The {entry.role} data could not be downloaded from {entry.url} ({cause}). Check the "
            f"connection, or save the file as '{entry.file}' in a folder and set "
            f"{MIRROR_VARIABLE} to that folder."
        ) from None


def _verify(entry: Entry, path: Path, origin: str, remedy: str) -> None:
    found = sha256(path)
    if found != entry.sha256:
        raise InputError(
            f"{origin} has the wrong checksum for the open {entry.role} data: its SHA-256 is "
            f"{found}, and the catalogue has {entry.sha256}. {remedy}"
        )
