# Data flows one way: raw -> processed -> results -> calibration -> reports.
# Each stage depends on a fingerprint of the code that it imports, which 'prepare' writes.
stages:
  # Fetches or generates missing raw files, and fingerprints them and the code.
  prepare:
    cmd: climcal stage prepare
    outs:
      - .climcal/fingerprints: {persist: true}
    always_changed: true

  # DVC deletes a stage's outputs before it runs, so bad settings and bad files must stop here
  # and in 'ingest', which keeps its outputs until the new ones are whole.
  check:
    cmd: climcal stage check
    deps:
      - .climcal/fingerprints/check
    params:
      - overrides
      - uncertainty.assumptions
      - estimation/stranding.yaml:
      - estimation/technical_change.yaml:
      - estimation/ces.yaml:
      - estimation/damages.yaml:
      - estimation/carbon_intensity.yaml:
    outs:
      - .climcal/checked

  ingest:
    cmd: climcal stage ingest
    deps:
      - .climcal/fingerprints/ingest
      - .climcal/fingerprints/inputs.json
      - .climcal/checked
    params:
      - data.options
    outs:
      - processed/firms.parquet: {persist: true}
      - processed/plants.parquet: {persist: true}
      - processed/scenarios.parquet: {persist: true}
      - processed/wealth.parquet: {persist: true}
      - processed/energy.parquet: {persist: true}
      - processed/gdp.parquet: {persist: true}
      - processed/arable_land.parquet: {persist: true}
      - processed/temperature.parquet: {persist: true}
      - processed/precipitation.parquet: {persist: true}
      - processed/carbon_intensity.parquet: {persist: true}
      - processed/national_accounts.parquet: {persist: true}
      - processed/accounts: {persist: true}

  estimate_stranding:
    cmd: climcal stage estimate_stranding
    deps:
      - .climcal/fingerprints/estimate_stranding
      - processed/firms.parquet
      - processed/plants.parquet
    params:
      - seed
      - draws
      - estimation/stranding.yaml:
    outs:
      - estimation/results/stranding

  estimate_technical_change:
    cmd: climcal stage estimate_technical_change
    deps:
      - .climcal/fingerprints/estimate_technical_change
      - processed/scenarios.parquet
    params:
      - seed
      - draws
      - estimation/technical_change.yaml:
    outs:
      - estimation/results/technical_change

  estimate_ces:
    cmd: climcal stage estimate_ces
    deps:
      - .climcal/fingerprints/estimate_ces
      - processed/wealth.parquet
      - processed/energy.parquet
      - processed/gdp.parquet
    params:
      - seed
      - draws
      - estimation/ces.yaml:
    outs:
      - estimation/results/ces

  estimate_damages:
    cmd: climcal stage estimate_damages
    deps:
      - .climcal/fingerprints/estimate_damages
      - processed/wealth.parquet
      - processed/energy.parquet
      - processed/arable_land.parquet
      - processed/temperature.parquet
      - processed/precipitation.parquet
    params:
      - seed
      - draws
      - estimation/damages.yaml:
    outs:
      - estimation/results/damages

  estimate_carbon_intensity:
    cmd: climcal stage estimate_carbon_intensity
    deps:
      - .climcal/fingerprints/estimate_carbon_intensity
      - processed/carbon_intensity.parquet
      - processed/national_accounts.parquet
    params:
      - seed
      - draws
      - estimation/carbon_intensity.yaml:
    outs:
      - estimation/results/carbon_intensity

  calibrate:
    cmd: climcal stage calibrate
    deps:
      - .climcal/fingerprints/calibrate
      - estimation/results/stranding
      - estimation/results/technical_change
      - estimation/results/ces
      - estimation/results/damages
      - estimation/results/carbon_intensity
    params:
      - overrides
    outs:
      - estimation/calibration/transition.yaml
      - estimation/calibration/technical_change.yaml
      - estimation/calibration/natural_capital.yaml
      - estimation/calibration/carbon_intensity.yaml
      - estimation/calibration/carbon_tax.yaml
      - estimation/calibration/published
      - estimation/calibration/reconstructed

  solve_transition:
    cmd: climcal stage solve_transition
    deps:
      - .climcal/fingerprints/solve_transition
      - estimation/calibration/transition.yaml
      - estimation/calibration/published/transition.yaml
    outs:
      - reports/models/transition

  solve_technical_change:
    cmd: climcal stage solve_technical_change
    deps:
      - .climcal/fingerprints/solve_technical_change
      - estimation/calibration/technical_change.yaml
      - estimation/calibration/published/technical_change.yaml
    outs:
      - reports/models/technical_change

  solve_natural_capital:
    cmd: climcal stage solve_natural_capital
    deps:
      - .climcal/fingerprints/solve_natural_capital
      - estimation/calibration/natural_capital.yaml
      - estimation/calibration/published/natural_capital.yaml
      - estimation/calibration/reconstructed/natural_capital.yaml
    outs:
      - reports/models/natural_capital

  solve_carbon_intensity:
    cmd: climcal stage solve_carbon_intensity
    deps:
      - .climcal/fingerprints/solve_carbon_intensity
      - estimation/calibration/carbon_intensity.yaml
      - estimation/calibration/published/carbon_intensity.yaml
    outs:
      - reports/models/carbon_intensity

  solve_carbon_tax:
    cmd: climcal stage solve_carbon_tax
    deps:
      - .climcal/fingerprints/solve_carbon_tax
      - estimation/calibration/carbon_tax.yaml
      - estimation/calibration/published/carbon_tax.yaml
    outs:
      - reports/models/carbon_tax

  propagate_transition:
    cmd: climcal stage propagate_transition
    deps:
      - .climcal/fingerprints/propagate_transition
      - estimation/calibration/transition.yaml
      - estimation/results/stranding
      - estimation/results/technical_change
    params:
      - seed
      - draws
      - uncertainty.max_failed_share
      - uncertainty.assumptions.transition
    outs:
      - reports/uncertainty/transition

  propagate_technical_change:
    cmd: climcal stage propagate_technical_change
    deps:
      - .climcal/fingerprints/propagate_technical_change
      - estimation/calibration/technical_change.yaml
      - estimation/results/technical_change
    params:
      - seed
      - draws
      - uncertainty.max_failed_share
      - uncertainty.assumptions.technical_change
    outs:
      - reports/uncertainty/technical_change

  propagate_natural_capital:
    cmd: climcal stage propagate_natural_capital
    deps:
      - .climcal/fingerprints/propagate_natural_capital
      - estimation/calibration/natural_capital.yaml
      - estimation/results/ces
      - estimation/results/damages
    params:
      - seed
      - draws
      - uncertainty.max_failed_share
      - uncertainty.assumptions.natural_capital
    outs:
      - reports/uncertainty/natural_capital

  propagate_carbon_intensity:
    cmd: climcal stage propagate_carbon_intensity
    deps:
      - .climcal/fingerprints/propagate_carbon_intensity
      - estimation/calibration/carbon_intensity.yaml
      - estimation/results/carbon_intensity
    params:
      - seed
      - draws
      - uncertainty.max_failed_share
      - uncertainty.assumptions.carbon_intensity
    outs:
      - reports/uncertainty/carbon_intensity

  propagate_carbon_tax:
    cmd: climcal stage propagate_carbon_tax
    deps:
      - .climcal/fingerprints/propagate_carbon_tax
      - estimation/calibration/carbon_tax.yaml
      - estimation/results/carbon_intensity
    params:
      - seed
      - draws
      - uncertainty.max_failed_share
      - uncertainty.assumptions.carbon_tax
    outs:
      - reports/uncertainty/carbon_tax

  report:
    cmd: climcal stage report
    deps:
      - .climcal/fingerprints/report
      - .climcal/fingerprints/inputs.json
      - .climcal/fingerprints/stochastic.json
      - .climcal/fingerprints/solve_stochastic_transition
      - stochastic/params.yaml
      - processed/accounts
      - estimation/results
      - estimation/calibration
      - reports/models
      - reports/uncertainty
    params:
      - seed
      - draws
      - data.example_seed
      - report
    outs:
      - reports/index.html
      - reports/replication.csv
      - reports/replication.md
      - reports/data-availability.md
      - reports/iamc.csv
      - reports/calibration.xlsx
      - reports/tables
      - reports/figures
      - reports/plots
    metrics:
      - reports/metrics.json: {cache: false}

plots:
  - carbon_price_usd_per_t:
      x: year
      y:
        reports/plots/transition.csv: carbon_price_usd_per_t
        reports/plots/technical_change.csv: carbon_price_usd_per_t
      y_label: Carbon price ($/t)
  - emissions_gt:
      x: year
      y:
        reports/plots/transition.csv: emissions_gt
        reports/plots/technical_change.csv: emissions_gt
      y_label: Emissions (Gt a year)
  - temperature_c:
      x: year
      y:
        reports/plots/transition.csv: temperature_c
        reports/plots/technical_change.csv: temperature_c
      y_label: Warming (C)
