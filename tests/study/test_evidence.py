"""Evidence, links and variants, on a plug-in that costs nothing to run."""

import io
import math
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

import climcal
from climcal.errors import InputError
from climcal.stages.runner import run_stage
from climcal.storage.files import read_yaml, write_yaml
from climcal.study.layout import Study
from climcal.study.plugins import load_study
from climcal.study.scope import stock_variants
from climcal.workflow.create import create_study
from climcal.workflow.plan import GATHERING, stage_definitions
from climcal.workflow.sync import sync

pytestmark = pytest.mark.filterwarnings("ignore:This result is out of date")

PLUGIN = Path(__file__).with_name("evidence_plugin.py")
OTHER_ANSWERS = "survey,answer\nsecret-a,4\nsecret-b,5\nsecret-c,9\n"
WEAR = {"topic": "poll", "parameter": "rate", "scale": 0.01}
CHANGES = {
    "data": {"data": {"own": {"surveys": "other.csv"}}},
    "specs": {"specs": {"poll": {"shift": 1.5}}},
    "evidence": {"evidence": {"damages": "poll/doubled"}},
    "links": {"links": {"share": {"decay": WEAR}}},
    "overrides": {"overrides": {"factor": {"wear": 0.1}}},
    "more_draws": {"overrides": {"factor": {"wear": 0.1}}, "draws": 40},
}


def edit(study, **changes):
    content = read_yaml(study.params)
    for key, value in changes.items():
        content[key] = content[key] | value if key == "data" else value
    write_yaml(study.params, content)


def made(folder, **changes):
    create_study(folder, ["share", "factor"], [PLUGIN])
    study = Study(folder)
    (folder / "other.csv").write_text(OTHER_ANSWERS)
    usual = {"price_drivers": False, "draws": 20, "evidence": {"damages": "poll"}, "variants": {}}
    edit(study, **usual | changes, compute={"workers": 1})
    return study


def computed(study):
    """Run the stages in this process, which is quicker than through DVC."""
    sync(study)
    for name in stage_definitions(load_study(study)[1]):
        if name not in (*GATHERING, "report"):
            run_stage(study, name)
    return climcal.open_study(study.root)


def test_each_model_converts_the_damages_to_its_own_form(tmp_path):
    opened = computed(made(tmp_path))
    factor, share = (opened.calibration(model).parameters["loss"] for model in ("factor", "share"))
    assert (factor.value, factor.topic) == (pytest.approx(0.03), "poll")
    assert 9 * share.value == pytest.approx(1 - math.exp(-0.5 * 0.03 * 9))
    assert "Matches the loss at 3 °C" in share.source and share.inputs
    interval = opened.intervals("share").iloc[0]
    assert interval["ci_low"] < interval["central"] < interval["ci_high"]
    assert opened.estimates("poll").labels["rate"] == ("Rate of wear", "% per year")


def test_an_override_outranks_a_link_and_a_link_the_evidence(tmp_path):
    ties = {"loss": WEAR | {"scale": 0.001}, "wear": WEAR}
    study = made(tmp_path, links={"factor": ties}, overrides={"factor": {"wear": 0.2}})
    calibration = computed(study).calibration("factor")
    assert calibration.parameters["loss"].value == pytest.approx(0.003)
    assert calibration.parameters["wear"].value == 0.2
    assert sum("outranks" in each for each in calibration.warnings) == 2


def test_a_gain_is_priced_at_zero_and_counted(tmp_path):
    study = made(tmp_path)
    write_yaml(study.spec("poll"), {"shift": -2.6})
    opened = computed(study)
    gains = (opened.estimates("poll").draws_of("main", "gamma") < 0).sum()
    assert 0 < gains < 20
    assert f"{gains} of 20 draws imply a gain" in " ".join(opened.calibration("share").warnings)
    assert opened.intervals("share").iloc[0][["draws", "ci_low"]].tolist() == [20, 0]


def test_a_linked_spec_is_fitted_even_without_replication(tmp_path):
    study = made(tmp_path, evidence={"damages": "poll/doubled"}, replication=False)
    assert computed(study).calibration("factor").parameters["loss"].value == pytest.approx(0.06)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"evidence": {"damages": "pol"}},
            "'pol' does not exist.*damage_function.*poll, published",
        ),
        ({"evidence": {"damages": "ces"}}, "'ces' offers none"),
        ({"evidence": {"damage": "poll"}}, "no shared quantity 'damage'.*discounting"),
        ({"evidence": {"damages": "poll//x"}}, "TOPIC/SPEC/ESTIMATE"),
        ({"evidence": {"discounting": "discounting"}}, "no model of this study takes discounting"),
        ({"links": {"share": {"ware": WEAR}}}, "'ware' is no parameter.*loss, wear"),
        ({"links": {"share": {"wear": WEAR | {"topic": "x"}}}}, "no topic 'x'.*stranding.*poll"),
        ({"variants": {"a": {"overrides": {"share": {"x": 1}}}}}, "variants.a.overrides.share"),
        ({"variants": {"a": {"specs": {"pol": {}}}}}, "no topic 'pol'"),
        ({"variants": {"a": {"draws": 5}}}, "at least 20"),
        ({"variants": {"main": {}}}, "stands for the study itself"),
        ({"variants": {"../a": {}}}, "letters, digits"),
    ],
)
def test_a_wrong_name_is_refused_before_anything_runs(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        load_study(made(tmp_path, **changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"evidence": {"damages": "poll/tripled"}}, "no spec 'tripled'.*main, doubled"),
        ({"evidence": {"damages": "poll/main/rate"}}, "offers no estimate 'rate'.*gamma"),
        ({"links": {"share": {"wear": WEAR | {"parameter": "x"}}}}, "no estimate 'x'.*gamma, rate"),
        ({"links": {"share": {"wear": WEAR | {"scale": None}}}}, "'% per year'.*'per year'.*scale"),
    ],
)
def test_a_wrong_estimate_is_refused_at_calibration(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        computed(made(tmp_path, **changes))


@pytest.fixture(scope="module")
def varied(tmp_path_factory):
    study = made(tmp_path_factory.mktemp("varied"), variants=CHANGES)
    computed(study)
    return study


@pytest.mark.parametrize("kind", CHANGES)
def test_a_variant_gives_what_a_separate_study_would(varied, tmp_path, kind):
    changes = dict(CHANGES[kind])
    specs = changes.pop("specs", {})
    study = made(tmp_path, **changes)
    for topic, content in specs.items():
        write_yaml(study.spec(topic), content)
    separate, variant = computed(study), climcal.open_study(varied.root, variant=kind)
    main = climcal.open_study(varied.root)
    models = ["share"] if kind == "links" else ["factor"]
    for model in models if kind in ("links", "overrides", "more_draws") else ["share", "factor"]:
        assert variant.calibration(model).parameters == separate.calibration(model).parameters
        assert variant.solution(model).headline == separate.solution(model).headline
        assert variant.solution(model).headline != main.solution(model).headline
        pd.testing.assert_frame_equal(variant.intervals(model), separate.intervals(model))


def test_a_variant_computes_only_what_it_reaches(varied):
    stages = varied.stages()
    assert stages["variant_links"]["meta"]["repeats"] == [
        f"{kind}_share" for kind in ("calibrate", "solve", "propagate")
    ]
    assert not varied.variant("links").calibration("factor").exists()
    assert "ingest_surveys" not in stages["variant_specs"]["meta"]["repeats"]


@pytest.fixture(scope="module")
def through_dvc(tmp_path_factory, run):
    variants = {
        "halved": {"overrides": {"factor": {"wear": 0.1}}},
        "broken": {"overrides": {"factor": {"wear": 2}, "share": {"wear": 0.1}}, "draws": 0},
        "idle": {"specs": {"poll": {"shift": 0}}},
    }
    study = made(tmp_path_factory.mktemp("dvc"), variants=variants)
    return study, run("climcal sync && dvc repro", study.root)


def table(run, study):
    text = run("climcal table variants --format csv 2> /dev/null", study.root)
    return pd.read_csv(io.StringIO(text)).set_index(["variant", "model"])


def test_the_table_marks_what_failed_and_what_changed_nothing(through_dvc, run, browse):
    study, output = through_dvc
    assert "variant idle changes nothing" in output and "Nothing lasts a year" in output
    rows = table(run, study)
    assert rows.loc[("broken", "factor"), "note"] == "FAILED"
    assert pd.isna(rows.loc[("broken", "factor"), "value"])
    assert rows.loc[("broken", "share"), "value"] == rows.loc[("main", "share"), "value"] / 2
    assert pd.isna(rows.loc[("broken", "share"), "ci_low"])
    assert set(rows.loc["idle", "note"]) == {"changes nothing"}
    main, halved = rows.loc[("main", "factor")], rows.loc[("halved", "factor")]
    # Each paired draw is halved, so the change's interval is the main one's, halved and mirrored.
    assert halved["change_ci_low"] == pytest.approx(-main["ci_high"] / 2)
    assert halved["change_ci_high"] == pytest.approx(-main["ci_low"] / 2)
    pages = browse(study.reports / "index.html")
    assert "FAILED" in pages["index"] and "Nothing lasts a year" in pages["variants"]
    assert "“Wear” is 0.1 (per year)" in pages["variants"]


def test_commands_address_a_variant(through_dvc, run):
    study = through_dvc[0]
    assert '"scc_2025": 30' in run("climcal solve factor --variant halved --json", study.root)
    assert "0.1" in run("climcal table calibration factor --variant halved", study.root)
    assert re.search(r"scc_2025 +60 +30", run("climcal diff --variant halved", study.root))
    assert "Nothing lasts" in run("climcal solve factor --variant broken", study.root, fails=True)
    assert "halved, broken" in run("climcal solve factor --variant x", study.root, fails=True)


def test_the_table_asks_for_a_sync_only_where_one_adds_a_variant(through_dvc, run, tmp_path):
    study = Study(shutil.copytree(through_dvc[0].root, tmp_path / "study"))
    variants = read_yaml(study.params)["variants"] | stock_variants()
    edit(study, variants=variants)
    assert "sync" not in run("climcal table variants", study.root)
    edit(study, variants=variants | {"new": CHANGES["overrides"]})
    assert "dvc.yaml lacks variant_new" in run("climcal table variants", study.root)


def test_editing_a_variant_reruns_no_other(through_dvc, run, tmp_path):
    study = Study(shutil.copytree(through_dvc[0].root, tmp_path / "study"))
    variants = read_yaml(study.params)["variants"]
    variants["halved"]["overrides"]["factor"]["wear"] = 0.2
    edit(study, variants=variants)
    assert "out of date" in run("climcal table variants", study.root)
    ran = re.findall(r"Running stage '(\w+)'", run("dvc repro", study.root))
    assert ran == ["prepare", "variant_halved", "report"]
    assert table(run, study).loc[("halved", "factor"), "value"] == pytest.approx(15)
    variants["halved"]["specs"] = {"poll": {"shift": 1}}
    edit(study, variants=variants)
    assert "A sync is due" in run("dvc repro", study.root, fails=True)


def test_a_variants_private_data_stays_private(through_dvc, run, tmp_path):
    study = Study(shutil.copytree(through_dvc[0].root, tmp_path / "study"))
    edit(study, variants={"few": {"specs": {"poll": {"least_rows": 4}}}})
    add = "climcal data add surveys other.csv --variant"
    run(f"{add} mine && dvc repro variant_mine && {add} few --private && dvc repro", study.root)
    assert table(run, study).loc[("mine", "factor"), "value"] == pytest.approx(120)
    assert table(run, study).loc[("few", "factor"), "note"] == "FAILED"
    run("dvc remote add -d far ../remote && dvc push --run-cache", study.root)
    pushed = [path for path in (tmp_path / "remote").rglob("*") if path.is_file()]
    assert pushed and not [path for path in pushed if b"secret-" in path.read_bytes()]
    assert "private throughout" in run(f"{add} third --shared", study.root, fails=True)


def test_a_new_study_gets_the_variants_that_reach_its_models(tmp_path):
    create_study(tmp_path / "tax", ["carbon_tax"])
    assert not read_yaml(tmp_path / "tax/params.yaml")["variants"]
    create_study(tmp_path / "transition", ["transition"])
    study = Study(tmp_path / "transition")
    stock = {"observed", "wider_sample", "same_damages", "growth_panel"}
    assert stock <= load_study(study)[1].variants.keys()
    for changes in {"price_drivers": False}, {"price_drivers": True, "models": ["carbon_tax"]}:
        edit(study, **changes)
        sync(study)
        assert not [name for name in study.stages() if name.startswith("variant_")]
