"""DVC's own view of a study."""

from contextlib import suppress
from typing import Any

from climcal.errors import InputError
from climcal.storage.files import read_yaml
from climcal.study.layout import Study


def open_repo(study: Study) -> Any:
    """Open a study without git, and without the lock that a run in progress holds."""
    from dvc.exceptions import DvcException
    from dvc.repo import Repo

    try:
        return Repo(
            str(study.root.resolve()), uninitialized=True, config={"core": {"no_scm": True}}
        )
    except DvcException as error:
        raise InputError(f"DVC cannot open the study: {error}") from None


def dvc_stages(repo: Any, study: Study) -> dict[str, Any]:
    """Return the stages of dvc.yaml, each with what dvc.lock records of its last run."""
    from dvc.dvcfile import Lockfile, load_file
    from dvc.exceptions import DvcException

    try:
        file = load_file(repo, str(study.dvc_file.resolve()))
        # DVC's parser takes several times as long. It is left to explain a file that is faulty.
        with suppress(InputError, DvcException):
            file.lockfile_contents = Lockfile.validate(read_yaml(study.root / "dvc.lock"))
        return dict(file.stages)
    except DvcException as error:
        raise InputError(f"DVC cannot read dvc.yaml or dvc.lock: {error}") from None
