"""The spec files in estimation/."""

import importlib

from climcal.files import read_yaml
from climcal.study.layout import Study
from climcal.validation import Settings, check_format_version, validate


def read_spec(study: Study, topic: str) -> Settings:
    """Read and check what a study estimates for one topic."""
    path = study.spec(topic)
    content = read_yaml(path)
    check_format_version(content, str(path))
    kind: type[Settings] = importlib.import_module(f"climcal.estimators.{topic}.spec").Spec
    return validate(kind, content, str(path))
