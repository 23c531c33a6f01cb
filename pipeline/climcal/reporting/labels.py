"""Words for the models, and for their headline figures with their units."""

import re

# A name is one of these stems, whose groups fill its label, followed by any of the qualifiers.
_STEMS = {
    r"scc_(\d{4})": ("Social cost of carbon in {}", "$/t"),
    r"emissions_(\d{4})": ("Emissions in {}", "Gt"),
    r"temperature_(\d{4})": ("Warming in {}", "°C"),
    r"learning_subsidy_(\d{4})": ("Learning subsidy in {}", "$/t"),
    "stranded_first_year": ("Capital stranded in the first year", "$tn"),
    "stranded_peak": ("Peak stock of stranded capital", "$tn"),
    "energy_trough": ("Lowest energy use", "2025 = 1"),
    "half_life": ("Time until emissions halve", "years"),
    "clean_overtakes_dirty": ("Clean capital passes dirty capital", "year"),
    "(dirty|clean|final)_capital_0": ("Initial {} capital", "$tn"),
    "tfp_0": ("Initial productivity", "$1,000 a person"),
    "dirty_overlap": ("Dirty capital built while as much is stranded", "$tn"),
    "optimality_residual": ("Largest error in the first-order conditions", "per dollar"),
    "horizon_effect": ("Largest effect of doubling the horizon", "share"),
    r"mac_(\d{4})": ("Marginal abatement cost in {}", "$/t"),
    r"learning_benefit_(\d{4})": ("Benefit of learning in {}", "$/t"),
    r"hotelling_(\d{4})": ("Hotelling price in {} under the ceiling", "$/t"),
    r"ceiling_mac_(\d{4})": ("Marginal abatement cost in {} under the ceiling", "$/t"),
    r"ceiling_learning_benefit_(\d{4})": ("Benefit of learning in {} under the ceiling", "$/t"),
    "scc_gap": ("Steady-state social cost of carbon, full less energy-only model", "$/t"),
    "scc": ("Steady-state social cost of carbon", "$/t"),
    "price_([a-z]+(?:_capital)?)": ("Steady-state shadow price of the {} input", "$ per $"),
    "premium_elasticity": ("Substitution at which the premia are computed", "elasticity"),
    "tfp_premium": ("Premium on the social cost of carbon from productivity risk", "%"),
    "warming_premium": ("Premium on the social cost of carbon from temperature risk", "%"),
    "initial_tax": ("Optimal tax at the start", "$/t"),
    "terminal_tax": ("Optimal tax at the horizon", "$/t"),
    "pigouvian_tax": ("Infinite-horizon tax at the start", "$/t"),
    "horizon_correction": ("Optimal less infinite-horizon tax", "$/t"),
    "value": ("Expected discounted cost", "$tn"),
    "terminal_stock": ("Cumulative emissions at the horizon", "Gt"),
}
_QUALIFIERS = {
    "none": "no technical change",
    "exogenous": "exogenous change",
    "learning": "learning",
    "mixed": "mixed change",
    "energy_only": "energy-only model",
    "habits": "with habits",
    "own_elasticity": "at the calibrated elasticity",
    "no_covariances": "without covariances",
    "usual": "business as usual",
    "boom": "investment boom",
    "zero_growth": "zero growth",
    "backlash": "backlash",
    "custom": "custom scenario",
    "no_shift": "no sectoral shift",
    "no_efficiency": "no efficiency gains",
    "constant_share": "constant abatement share",
}
_QUALIFIER = "|".join(_QUALIFIERS)


def label(name: str) -> str:
    """Describe a headline figure, as in "Warming in 2100, learning (°C)"; or return its name."""
    for stem, (words, unit) in _STEMS.items():
        if found := re.fullmatch(f"{stem}((?:_(?:{_QUALIFIER}))*)", name):
            *groups, rest = found.groups()
            subject = words.format(*(group.replace("_", " ") for group in groups))
            qualifiers = [_QUALIFIERS[each] for each in re.findall(_QUALIFIER, rest)]
            return f"{', '.join([subject, *qualifiers])} ({unit})"
    return name


def model_name(model: str) -> str:
    """Name a model in a table's cell."""
    return model.replace("_", " ").capitalize()


def in_a_sentence(title: str) -> str:
    """Lower a title's first letter, and leave its abbreviations alone."""
    return title[0].lower() + title[1:]
