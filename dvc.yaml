# Data flows one way: raw -> processed -> results -> calibration -> reports.
# 'climcal sync' writes the stages that run 'climcal stage', from the choices in params.yaml.
# It keeps the stages, settings and comments that you add.
stages:
  prepare:
    cmd: climcal stage prepare
    outs:
      - .climcal/fingerprints:
          persist: true
    always_changed: true

  check:
    cmd: climcal stage check
    deps:
      - .climcal/fingerprints/check
      - estimation/stranding.yaml
      - estimation/technical_change.yaml
      - estimation/ces.yaml
      - estimation/damages.yaml
      - estimation/carbon_intensity.yaml
      - estimation/damage_function.yaml
      - estimation/climate_response.yaml
      - estimation/discounting.yaml
    params:
      - seed
      - draws
      - overrides
      - uncertainty.assumptions

  ingest_firms:
    cmd: climcal stage ingest_firms
    deps:
      - .climcal/fingerprints/ingest_firms
    outs:
      - processed/firms.parquet:
          persist: true
      - processed/accounts/firms.json:
          persist: true
      - processed/accounts/firms.csv:
          persist: true

  ingest_plants:
    cmd: climcal stage ingest_plants
    deps:
      - .climcal/fingerprints/ingest_plants
    outs:
      - processed/plants.parquet:
          persist: true
      - processed/accounts/plants.json:
          persist: true
      - processed/accounts/plants.csv:
          persist: true

  ingest_scenarios:
    cmd: climcal stage ingest_scenarios
    deps:
      - .climcal/fingerprints/ingest_scenarios
    outs:
      - processed/scenarios.parquet:
          persist: true
      - processed/accounts/scenarios.json:
          persist: true
      - processed/accounts/scenarios.csv:
          persist: true

  ingest_wealth:
    cmd: climcal stage ingest_wealth
    deps:
      - .climcal/fingerprints/ingest_wealth
    outs:
      - processed/wealth.parquet:
          persist: true
      - processed/accounts/wealth.json:
          persist: true
      - processed/accounts/wealth.csv:
          persist: true

  ingest_energy:
    cmd: climcal stage ingest_energy
    deps:
      - .climcal/fingerprints/ingest_energy
    outs:
      - processed/energy.parquet:
          persist: true
      - processed/accounts/energy.json:
          persist: true
      - processed/accounts/energy.csv:
          persist: true

  ingest_gdp:
    cmd: climcal stage ingest_gdp
    deps:
      - .climcal/fingerprints/ingest_gdp
    outs:
      - processed/gdp.parquet:
          persist: true
      - processed/accounts/gdp.json:
          persist: true
      - processed/accounts/gdp.csv:
          persist: true

  ingest_arable_land:
    cmd: climcal stage ingest_arable_land
    deps:
      - .climcal/fingerprints/ingest_arable_land
    outs:
      - processed/arable_land.parquet:
          persist: true
      - processed/accounts/arable_land.json:
          persist: true
      - processed/accounts/arable_land.csv:
          persist: true

  ingest_temperature:
    cmd: climcal stage ingest_temperature
    deps:
      - .climcal/fingerprints/ingest_temperature
    outs:
      - processed/temperature.parquet:
          persist: true
      - processed/accounts/temperature.json:
          persist: true
      - processed/accounts/temperature.csv:
          persist: true

  ingest_precipitation:
    cmd: climcal stage ingest_precipitation
    deps:
      - .climcal/fingerprints/ingest_precipitation
    outs:
      - processed/precipitation.parquet:
          persist: true
      - processed/accounts/precipitation.json:
          persist: true
      - processed/accounts/precipitation.csv:
          persist: true

  ingest_carbon_intensity:
    cmd: climcal stage ingest_carbon_intensity
    deps:
      - .climcal/fingerprints/ingest_carbon_intensity
    outs:
      - processed/carbon_intensity.parquet:
          persist: true
      - processed/accounts/carbon_intensity.json:
          persist: true
      - processed/accounts/carbon_intensity.csv:
          persist: true

  ingest_national_accounts:
    cmd: climcal stage ingest_national_accounts
    deps:
      - .climcal/fingerprints/ingest_national_accounts
    outs:
      - processed/national_accounts.parquet:
          persist: true
      - processed/accounts/national_accounts.json:
          persist: true
      - processed/accounts/national_accounts.csv:
          persist: true

  ingest_damage_studies:
    cmd: climcal stage ingest_damage_studies
    deps:
      - .climcal/fingerprints/ingest_damage_studies
    outs:
      - processed/damage_studies.parquet:
          persist: true
      - processed/accounts/damage_studies.json:
          persist: true
      - processed/accounts/damage_studies.csv:
          persist: true

  ingest_warming:
    cmd: climcal stage ingest_warming
    deps:
      - .climcal/fingerprints/ingest_warming
    outs:
      - processed/warming.parquet:
          persist: true
      - processed/accounts/warming.json:
          persist: true
      - processed/accounts/warming.csv:
          persist: true

  ingest_global_emissions:
    cmd: climcal stage ingest_global_emissions
    deps:
      - .climcal/fingerprints/ingest_global_emissions
    outs:
      - processed/global_emissions.parquet:
          persist: true
      - processed/accounts/global_emissions.json:
          persist: true
      - processed/accounts/global_emissions.csv:
          persist: true

  ingest_experts:
    cmd: climcal stage ingest_experts
    deps:
      - .climcal/fingerprints/ingest_experts
    outs:
      - processed/experts.parquet:
          persist: true
      - processed/accounts/experts.json:
          persist: true
      - processed/accounts/experts.csv:
          persist: true

  ingest:
    cmd: echo Every role is read.
    deps:
      - processed/accounts

  fit_stranding:
    cmd: climcal stage fit_stranding
    deps:
      - .climcal/fingerprints/fit_stranding
      - processed/firms.parquet
      - processed/plants.parquet
    outs:
      - .climcal/main/stranding
      - .climcal/main/stranding.key

  estimate_stranding:
    cmd: climcal stage estimate_stranding
    deps:
      - .climcal/fingerprints/estimate_stranding
      - .climcal/main/stranding
      - .climcal/main/stranding.key
    outs:
      - estimation/results/stranding

  fit_technical_change:
    cmd: climcal stage fit_technical_change
    deps:
      - .climcal/fingerprints/fit_technical_change
      - processed/scenarios.parquet
    outs:
      - .climcal/main/technical_change
      - .climcal/main/technical_change.key

  estimate_technical_change:
    cmd: climcal stage estimate_technical_change
    deps:
      - .climcal/fingerprints/estimate_technical_change
      - .climcal/main/technical_change
      - .climcal/main/technical_change.key
    outs:
      - estimation/results/technical_change

  fit_ces:
    cmd: climcal stage fit_ces
    deps:
      - .climcal/fingerprints/fit_ces
      - processed/wealth.parquet
      - processed/energy.parquet
      - processed/gdp.parquet
    outs:
      - .climcal/main/ces
      - .climcal/main/ces.key

  estimate_ces:
    cmd: climcal stage estimate_ces
    deps:
      - .climcal/fingerprints/estimate_ces
      - .climcal/main/ces
      - .climcal/main/ces.key
    outs:
      - estimation/results/ces

  fit_damages:
    cmd: climcal stage fit_damages
    deps:
      - .climcal/fingerprints/fit_damages
      - processed/wealth.parquet
      - processed/energy.parquet
      - processed/gdp.parquet
      - processed/arable_land.parquet
      - processed/temperature.parquet
      - processed/precipitation.parquet
    outs:
      - .climcal/main/damages
      - .climcal/main/damages.key

  estimate_damages:
    cmd: climcal stage estimate_damages
    deps:
      - .climcal/fingerprints/estimate_damages
      - .climcal/main/damages
      - .climcal/main/damages.key
    outs:
      - estimation/results/damages

  estimate_carbon_intensity:
    cmd: climcal stage estimate_carbon_intensity
    deps:
      - .climcal/fingerprints/estimate_carbon_intensity
      - processed/carbon_intensity.parquet
      - processed/national_accounts.parquet
    outs:
      - estimation/results/carbon_intensity

  estimate_damage_function:
    cmd: climcal stage estimate_damage_function
    deps:
      - .climcal/fingerprints/estimate_damage_function
      - processed/damage_studies.parquet
    outs:
      - estimation/results/damage_function

  estimate_climate_response:
    cmd: climcal stage estimate_climate_response
    deps:
      - .climcal/fingerprints/estimate_climate_response
      - processed/warming.parquet
      - processed/global_emissions.parquet
    outs:
      - estimation/results/climate_response

  estimate_discounting:
    cmd: climcal stage estimate_discounting
    deps:
      - .climcal/fingerprints/estimate_discounting
      - processed/experts.parquet
    outs:
      - estimation/results/discounting

  calibrate_transition:
    cmd: climcal stage calibrate_transition
    deps:
      - .climcal/fingerprints/calibrate_transition
      - .climcal/main/stranding
      - .climcal/main/technical_change
      - estimation/results/damage_function
      - estimation/results/climate_response
      - estimation/results/discounting
    outs:
      - estimation/calibration/published/transition.yaml
      - estimation/calibration/transition.yaml

  calibrate_technical_change:
    cmd: climcal stage calibrate_technical_change
    deps:
      - .climcal/fingerprints/calibrate_technical_change
      - .climcal/main/technical_change
      - estimation/results/damage_function
      - estimation/results/climate_response
      - estimation/results/discounting
    outs:
      - estimation/calibration/published/technical_change.yaml
      - estimation/calibration/technical_change.yaml

  calibrate_natural_capital:
    cmd: climcal stage calibrate_natural_capital
    deps:
      - .climcal/fingerprints/calibrate_natural_capital
      - .climcal/main/ces
      - .climcal/main/damages
    outs:
      - estimation/calibration/published/natural_capital.yaml
      - estimation/calibration/reconstructed/natural_capital.yaml
      - estimation/calibration/natural_capital.yaml

  calibrate_carbon_intensity:
    cmd: climcal stage calibrate_carbon_intensity
    deps:
      - .climcal/fingerprints/calibrate_carbon_intensity
      - estimation/results/carbon_intensity
    outs:
      - estimation/calibration/published/carbon_intensity.yaml
      - estimation/calibration/carbon_intensity.yaml

  calibrate_carbon_tax:
    cmd: climcal stage calibrate_carbon_tax
    deps:
      - .climcal/fingerprints/calibrate_carbon_tax
      - estimation/results/carbon_intensity
    outs:
      - estimation/calibration/published/carbon_tax.yaml
      - estimation/calibration/carbon_tax.yaml

  calibrate:
    cmd: echo Every model is calibrated.
    deps:
      - estimation/results
      - estimation/calibration

  solve_transition:
    cmd: climcal stage solve_transition
    deps:
      - .climcal/fingerprints/solve_transition
      - estimation/calibration/published/transition.yaml
      - estimation/calibration/transition.yaml
    outs:
      - reports/models/transition

  propagate_transition:
    cmd: climcal stage propagate_transition
    deps:
      - .climcal/fingerprints/propagate_transition
      - estimation/calibration/transition.yaml
      - .climcal/main/stranding
      - .climcal/main/technical_change
      - estimation/results/damage_function
      - estimation/results/climate_response
      - estimation/results/discounting
    outs:
      - reports/uncertainty/transition

  solve_technical_change:
    cmd: climcal stage solve_technical_change
    deps:
      - .climcal/fingerprints/solve_technical_change
      - estimation/calibration/published/technical_change.yaml
      - estimation/calibration/technical_change.yaml
    outs:
      - reports/models/technical_change

  propagate_technical_change:
    cmd: climcal stage propagate_technical_change
    deps:
      - .climcal/fingerprints/propagate_technical_change
      - estimation/calibration/technical_change.yaml
      - .climcal/main/technical_change
      - estimation/results/damage_function
      - estimation/results/climate_response
      - estimation/results/discounting
    outs:
      - reports/uncertainty/technical_change

  solve_natural_capital:
    cmd: climcal stage solve_natural_capital
    deps:
      - .climcal/fingerprints/solve_natural_capital
      - estimation/calibration/published/natural_capital.yaml
      - estimation/calibration/reconstructed/natural_capital.yaml
      - estimation/calibration/natural_capital.yaml
    outs:
      - reports/models/natural_capital

  propagate_natural_capital:
    cmd: climcal stage propagate_natural_capital
    deps:
      - .climcal/fingerprints/propagate_natural_capital
      - estimation/calibration/natural_capital.yaml
      - .climcal/main/ces
      - .climcal/main/damages
    outs:
      - reports/uncertainty/natural_capital

  solve_carbon_intensity:
    cmd: climcal stage solve_carbon_intensity
    deps:
      - .climcal/fingerprints/solve_carbon_intensity
      - estimation/calibration/published/carbon_intensity.yaml
      - estimation/calibration/carbon_intensity.yaml
    outs:
      - reports/models/carbon_intensity

  propagate_carbon_intensity:
    cmd: climcal stage propagate_carbon_intensity
    deps:
      - .climcal/fingerprints/propagate_carbon_intensity
      - estimation/calibration/carbon_intensity.yaml
      - estimation/results/carbon_intensity
    outs:
      - reports/uncertainty/carbon_intensity

  solve_carbon_tax:
    cmd: climcal stage solve_carbon_tax
    deps:
      - .climcal/fingerprints/solve_carbon_tax
      - estimation/calibration/published/carbon_tax.yaml
      - estimation/calibration/carbon_tax.yaml
    outs:
      - reports/models/carbon_tax

  propagate_carbon_tax:
    cmd: climcal stage propagate_carbon_tax
    deps:
      - .climcal/fingerprints/propagate_carbon_tax
      - estimation/calibration/carbon_tax.yaml
      - estimation/results/carbon_intensity
    outs:
      - reports/uncertainty/carbon_tax

  report:
    cmd: climcal stage report
    deps:
      - .climcal/fingerprints/report
      - processed/accounts
      - estimation/results/stranding
      - estimation/results/technical_change
      - estimation/results/ces
      - estimation/results/damages
      - estimation/results/carbon_intensity
      - estimation/results/damage_function
      - estimation/results/climate_response
      - estimation/results/discounting
      - estimation/calibration/transition.yaml
      - estimation/calibration/technical_change.yaml
      - estimation/calibration/natural_capital.yaml
      - estimation/calibration/carbon_intensity.yaml
      - estimation/calibration/carbon_tax.yaml
      - reports/models/transition
      - reports/models/technical_change
      - reports/models/natural_capital
      - reports/models/carbon_intensity
      - reports/models/carbon_tax
      - reports/uncertainty/transition
      - reports/uncertainty/technical_change
      - reports/uncertainty/natural_capital
      - reports/uncertainty/carbon_intensity
      - reports/uncertainty/carbon_tax
    outs:
      - reports/index.html
      - reports/pages
      - reports/replication.csv
      - reports/replication.md
      - reports/data-availability.md
      - reports/iamc.csv
      - reports/calibration.xlsx
      - reports/tables
      - reports/figures
      - reports/plots
    metrics:
      - reports/metrics.json:
          cache: false

params:
  - estimation/stranding.yaml
  - estimation/technical_change.yaml
  - estimation/ces.yaml
  - estimation/damages.yaml
  - estimation/carbon_intensity.yaml
  - estimation/damage_function.yaml
  - estimation/climate_response.yaml
  - estimation/discounting.yaml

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
