import numpy as np
import pandas as pd
import pytest

from climcal.declarations.lazy import BATCH
from climcal.models.transition import MODEL
from climcal.models.transition.economy import Economy, initial_state
from climcal.models.transition.optimum import TOLERANCE, Search, optimise
from climcal.models.transition.parameters import TransitionParameters
from climcal.models.transition.run import solve_nearby
from climcal.models.transition.together import FEWEST, climb_together
from climcal.numerics.parallel import use_workers
from climcal.uncertainty.outcomes import figures, solve_rows, solve_tables

BASE = TransitionParameters()


def drawn(count, spread):
    random = np.random.default_rng(0)
    names = "damage_coefficient", "tcre", "learning_elasticity", "time_preference"
    return pd.DataFrame({n: getattr(BASE, n) * random.lognormal(0, spread, count) for n in names})


def test_problems_solved_together_have_the_optima_that_they_have_alone():
    draws = [BASE.replace(each) for each in drawn(40, 0.1).to_dict("records")]
    searches, near = [Search(p, Economy.of(p), initial_state(p)) for p in draws], optimise(BASE)
    found = climb_together(searches, [near] * len(draws))
    done = [(p, each) for p, each in zip(draws, found, strict=True) if each.residual < TOLERANCE]
    assert len(done) > len(draws) - FEWEST
    for p, together in done:
        alone = optimise(p, near=near)
        np.testing.assert_allclose(together.controls, alone.controls, atol=1e-5)
        np.testing.assert_allclose(together.costates[:100], alone.costates[:100], 1e-5, 1e-7)
        np.testing.assert_allclose(together.values, alone.values, rtol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("policy", [{}, {"policy_start": 2030}])
def test_a_batch_gives_each_draw_its_own_outcome_even_beside_bad_ones(policy):
    centre, rows = BASE.replace(policy), drawn(BATCH + 2, 0.4)
    rows["horizon_years"] = BASE.horizon_years
    rows.loc[0, "tcre"], rows.loc[1, "tcre"], rows.loc[2, "time_preference"] = np.nan, -1, 0
    rows.loc[3, "damage_coefficient"], rows.loc[4, "horizon_years"] = 0, 250
    rows.loc[5, "damage_coefficient"], rows.loc[6] = 0.5, rows.loc[7]
    together, alone = (
        solve_rows(solver, centre, "transition", "draws", rows)
        for solver in (MODEL.solve_nearby, solve_nearby)
    )
    assert [each[:2] for each in together] == [each[:2] for each in alone]
    assert [each.status for each in together[:2]] == ["failed", "infeasible"]
    pd.testing.assert_frame_equal(figures(together), figures(alone), rtol=1e-5, atol=1e-5)


@pytest.mark.slow
def test_the_workers_do_not_change_a_digit_of_a_batch():
    found = []
    for workers in 1, 2:
        with use_workers(workers):
            rows = drawn(BATCH + 20, 0.3)
            found.append(figures(solve_rows(MODEL.solve_nearby, BASE, "transition", "draws", rows)))
    assert found[0].equals(found[1])


@pytest.mark.slow
def test_other_tables_do_not_change_a_digit_of_the_draws():
    """A variant solves its draws without the experts' answers, and is compared draw by draw."""
    rows, problem = drawn(BATCH // 2, 0.3), (MODEL.solve_nearby, BASE, "transition", "draws")
    beside = solve_tables(*problem, {"experts": drawn(20, 0.5), "draws": rows})
    assert figures(beside["draws"]).equals(figures(solve_rows(*problem, rows)))
