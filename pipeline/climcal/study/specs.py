"""The spec files in estimation/."""

from climcal.declarations.lazy import loaded
from climcal.files import read_yaml
from climcal.registry import TOPICS
from climcal.study.layout import Study
from climcal.validation import Settings, validate


def read_spec(study: Study, topic: str) -> Settings:
    """Read and check what a study estimates for one topic. Some topics have nothing to choose."""
    if not (kind := TOPICS[topic].spec):
        return Settings()
    path = study.spec(topic)
    return validate(loaded(kind), read_yaml(path), str(path))
