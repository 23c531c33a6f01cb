"""The estimate behind each of a model's parameters.

An override outranks a study's link, which outranks the evidence and the model's own links.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING

from climcal.builtin.registry import TOPICS, model_named
from climcal.calibration.file import parameter_class
from climcal.calibration.wiring import Supplier, Tie, Wiring, wiring_of
from climcal.declarations.link import Link
from climcal.declarations.quantities import Damages, Quantity
from climcal.errors import InputError, choices

if TYPE_CHECKING:
    from climcal.core.results import Estimates

    Results = Mapping[str, Estimates]


def links_for(
    model: str, estimates: "Results", overrides: Collection[str], wiring: Wiring | None = None
) -> dict[str, Link]:
    """Return the estimate behind each estimated parameter that the user has not overridden."""
    wiring = wiring or wiring_of(model, estimates)
    ties = parameter_class(model).by_own_names(wiring.ties)
    tied = {name: _tied(model, name, tie, estimates) for name, tie in ties.items()}
    links = _supplied(model, estimates, wiring, {*overrides, *tied})
    taken = {*overrides, *tied, *(name for name in links if _is_chosen(model, name, wiring))}
    links |= _own(model, estimates, wiring, taken) | tied
    return {name: link for name, link in links.items() if name not in overrides}


def displaced_links(
    model: str, estimates: "Results", overrides: Collection[str], wiring: Wiring
) -> dict[str, Link]:
    """Return the links that `overrides` displace, where their estimates exist."""
    everything = set(parameter_class(model).model_fields)
    links = _supplied(model, estimates, wiring, everything)
    links |= _own(model, estimates, wiring, everything, keep=True)
    for name, tie in parameter_class(model).by_own_names(wiring.ties).items():
        links[name] = _tied(model, name, tie, estimates)
    return {
        name: link
        for name, link in links.items()
        if name in overrides and estimates[link.topic].has(link.spec, link.parameter)
    }


def remarks_on_choices(
    model: str, estimates: "Results", overrides: Collection[str], wiring: Wiring
) -> Iterator[str]:
    """Warn of a choice that is outranked, or that mixes the two forms of damages."""
    ties = parameter_class(model).by_own_names(wiring.ties)
    for taken in model_named(model).takes:
        for name in taken.units:
            if wiring.chosen.get(taken.key) and name in (*overrides, *ties):
                by = "an override" if name in overrides else "a link"
                yield f"{name}: It is set by {by}, which outranks evidence.{taken.key}."
            if name in ties and name not in overrides and _mixes_forms(taken, ties[name]):
                yield (
                    f"{name}: It is linked to damages of the other form, with no conversion. "
                    "To convert them, choose the topic under evidence.damages."
                )
    for name in (name for name in ties if name in overrides):
        yield f"{name}: It is set by an override, which outranks links.{model}."


def _own(
    model: str, estimates: "Results", wiring: Wiring, skipped: Collection[str], keep: bool = False
) -> dict[str, Link]:
    """Return the model's own links, less the `skipped` ones unless they are to be kept."""
    declared, own = model_named(model).links, {topic: estimates[topic] for topic in wiring.own}
    try:
        links = dict(declared(own)) if declared else {}
        for name, link in links.items():
            if not isinstance(link, Link) or link.topic not in own:
                raise InputError(f"Its link for '{name}' is no Link to one of {list(own)}.")
            if name not in skipped:
                own[link.topic].row(link.spec, link.parameter)
    except InputError as error:
        raise InputError(
            f"The {model} model needs an estimate that its topics did not give. {error} Restore "
            f"the main specs in {' and '.join(f'estimation/{topic}.yaml' for topic in own)}."
        ) from None
    return {name: link for name, link in links.items() if keep or name not in skipped}


def _supplied(
    model: str, estimates: "Results", wiring: Wiring, unchecked: Collection[str]
) -> dict[str, Link]:
    links: dict[str, Link] = {}
    for taken in model_named(model).takes:
        if supplier := wiring.suppliers.get(taken.key):
            where = f"params.yaml, evidence.{taken.key}"
            found = taken.links(offer_for(taken, supplier, where), supplier.topic, supplier.spec)
            for name, link in found.items():
                if name not in unchecked or taken.key in wiring.chosen:
                    _require(estimates[link.topic], link, where)
            links |= found
    return links


def _is_chosen(model: str, name: str, wiring: Wiring) -> bool:
    return any(name in t.units and t.key in wiring.chosen for t in model_named(model).takes)


def offer_for(taken: Quantity, supplier: Supplier, where: str) -> Quantity:
    """Return the one of a supplier's offers that a model gets."""
    offers = {each.label: each for each in TOPICS[supplier.topic].offers if each.key == taken.key}
    if supplier.estimate and supplier.estimate not in offers:
        raise InputError(
            f"{where}: {supplier.topic} offers no estimate '{supplier.estimate}' as {taken.key}. "
            f"{choices(supplier.estimate, offers)}"
        )
    return offers.get(supplier.estimate or taken.reading, next(iter(offers.values())))


def _tied(model: str, name: str, tie: Tie, estimates: "Results") -> Link:
    where = f"params.yaml, links.{model}.{name}"
    scale = 1.0 if tie.scale is None else tie.scale
    note = f"Linked in params.yaml{'' if scale == 1 else f', and multiplied by {scale:g}'}."
    link = Link(tie.topic, tie.spec, tie.parameter, scale, note)
    _require(estimates[tie.topic], link, where)
    theirs = estimates[tie.topic].labels.get(tie.parameter, ("", ""))[1]
    ours = parameter_class(model)().described()[name].unit
    if tie.scale is None and theirs and theirs.casefold().split() != ours.casefold().split():
        raise InputError(
            f"{where}: the estimate {tie.parameter} is in '{theirs}', and the parameter is in "
            f"'{ours}'. Add the 'scale' that turns the first into the second, even if it is 1."
        )
    return link


def _require(estimates: "Estimates", link: Link, where: str) -> None:
    """Refuse an estimate that its topic did not give, with the topic's own reasons."""
    if estimates.has(link.spec, link.parameter):
        return
    table = estimates.table
    if estimates.has(link.spec):
        fault = f"the spec '{link.spec}' of {link.topic} has no estimate '{link.parameter}'"
        hint = choices(link.parameter, table.loc[table["spec"] == link.spec, "parameter"])
    else:
        fault, hint = f"{link.topic} has no spec '{link.spec}'", choices(link.spec, table["spec"])
    reasons = [flag.message for flag in estimates.flags if flag.subject in (link.spec, "")]
    raise InputError(" ".join([f"{where}: {fault}.", hint, *reasons]))


def _mixes_forms(taken: Quantity, tie: Tie) -> bool:
    return isinstance(taken, Damages) and any(
        isinstance(offer, Damages) and offer.name == tie.parameter and offer.form != taken.form
        for offer in TOPICS[tie.topic].offers
    )
