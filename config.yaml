# A yoshin study. Edit anything here or in mesh_data/, then run `snakemake` or `yoshin run`.
# Paths are relative to this folder. Wherever a file is named, a glob or a list of files serves too.

# The heading of the map and the figure, in English and in Japanese.
title: 2004 Niigata Chuetsu earthquake
title_ja: 2004年 新潟県中越地震

# The size of a cell: 1km, 500m or 250m.
mesh: 1km

# A table of earthquakes, JMA's bulletins, a ShakeMap rupture.json, or a J-SHIS fault file. The largest is the mainshock.
events: mesh_data/events.csv
# Where bulletins hold several sequences, the id of an event in the one to map. null is the one that shook hardest.
sequence_of: null
# The code of the fault to take from a J-SHIS fault file.
fault: null
# The type of events whose file states none: crustal, interface, intraslab, or auto (by place and depth).
event_type: auto
# How many aftershocks to use, largest first, or all.
aftershocks: 3
# A large event with no plane: a point, or finite (sized by its magnitude, placed by aftershocks or stations).
extent: finite
# The order in which they strike: magnitude (the published method) or time.
order: time

# Polygons with code and name, N03 as downloaded, or atlas (built in, for all Japan). They define the region.
boundaries: mesh_data/municipalities.geojson
# With atlas: names or codes, such as [Kumamoto, Oita]. null takes every municipality, in any prefecture, where the
# model's median or a station reaches region_intensity (4.5 is the start of 5-).
prefectures: null
region_intensity: 4.5
# The wards of N03 or the atlas: merge them into their city, or keep them.
wards: merge

# AVS30 in m/s: tables, J-SHIS files or GeoTIFFs; atlas; or one number for everywhere.
ground: mesh_data/towns.csv

# Buildings or households by mesh code, point or municipality, or atlas. null gives ratios only, averaged by area.
exposure: atlas
# A point of exposure this near the region, in km, goes to the nearest municipality.
snap_km: 1.0
# For exposure that gives no class. national turns households into dwellings (a block of flats is one), and divides
# them by structure and era from the place and the year. Or give each class its share, as in
# {wood_pre1971: 0.4, wood_post1980: 0.6}; a household then counts as one building.
stock: national
# The year of the national stock; null is the mainshock's.
year: null
# The people in a household, for exposure that gives no population.
household_size: 2.4
# A table of your own shares of classes by municipality, in place of the national ones, or null.
stock_shares: null

# Named points to report on, or null.
sites: mesh_data/sites.csv

# Observed PGV or intensity, or null. Give all the stations that recorded an event: the strongest alone
# would raise the shaking of the whole region.
stations: mesh_data/town_intensity.csv
# JMA's list of stations (code_p.dat, or a table of names and positions), for bulletins that give no positions.
station_list: null
# Whether to use the felt reports in ShakeMap's and OpenQuake's station files.
felt_reports: false

# The tables whose mesh codes and positions are on the old Tokyo datum, such as [ground, exposure].
tokyo_datum: []

# A set of curves (see `yoshin curves`), response, or a table. In a list, later ones win.
fragility: japan
# For a class of the stock, the class of curves that it takes, such as {wood_pre1971: wood_1952_61}.
class_map: {}

# Damage that municipalities have counted so far, or null. It corrects the estimate for the others.
reports: null

# What the coming days may add, or null. For example, {catalogue: shocks.csv, start: null, days: 7}: the
# shocks so far (null uses what is usual in Japan), when it starts (null is the last shock), and how far it looks.
forecast: null

uncertainty:
  # Random fields of shaking, for the ranges. 0 gives the median field only, which greatly underestimates damage.
  fields: 200
  # The same seed gives the same result.
  seed: 1
  # How far the buildings of one earthquake, and of one town, may differ from the curves, in ln median.
  # null takes the spreads that were measured with the curves.
  earthquake_spread: null
  town_spread: null

shaking:
  # The ground-motion model: si_midorikawa_1999 or morikawa_fujiwara_2013.
  model: si_midorikawa_1999
  # For the first of those, PGV from AVS30: matsuoka_midorikawa_1994 or fujimoto_midorikawa_2006.
  amplification: matsuoka_midorikawa_1994
  # Residuals h km apart correlate as exp(-h / this).
  correlation_km: 25
  # The share of the variance that is common to a whole event.
  between_event_share: 0.25
  # The error of an observation in ln PGV: as PGV, and as intensity.
  pgv_error: 0.2
  intensity_error: 0.35
  # With ground: atlas, the error of a cell's ln AVS30. The curves are widened by it, to allow for unseen soft ground.
  atlas_ground_error: 0.2
  # A class such as 6+ is its centre, or an interval. With interval, silent and unlisted stations count too.
  intensity_classes: interval
  # The share of the within-event variance that belongs to the place, so that one shock's stations correct the others.
  recurring_share: 0.3

damage:
  # The share of its strength that a building keeps after a partial and a half loss.
  residual:
    wood: {partial: 0.90, half: 0.85}
    rc: {partial: 0.95, half: 0.90}
    steel: {partial: 0.95, half: 0.90}
  # Unless the curves say otherwise, a damaged building's median is the intact one's times residual ^ this.
  residual_exponent: 0.9
  # The share of the variance of strength that stays with a building from shock to shock. 0 is the published method.
  kept_strength: 0
  # The share of its value that each state pays: earthquake insurance until 2016. Or name one:
  # insurance_2016, insurance_2017 (100, 60, 30 and 5 %), or official (nothing for a partial loss).
  payout:
    partial: 0.05
    half: 0.50
    total: 1.00

consequences:
  # The time of day, for casualties. null is the mainshock's, or 5 if it has none.
  hour: null
  # calibrated (on ten earthquakes), or official (Tokyo's damage estimate of 2022).
  casualties: calibrated
  # The share of the people in half losses who cannot stay.
  displaced_from_half: 0.503
  # The debris of one total loss, and of one half loss, in tonnes.
  debris_total_t: 117
  debris_half_t: 23
  # For exposure that gives no value: a household's floor area, the cost of building it anew, and that cost's year.
  floor_m2: 95
  yen_per_m2: {wood: 233000, steel: 371000, rc: 410000}
  price_year: 2025
  # Where the ground has J-SHIS's landforms, households are counted on ground of this class or above (low, high or
  # very_high) that reached this instrumental intensity (5.0 is the start of 5+). Both are assumed.
  liquefaction_susceptibility: high
  liquefaction_intensity: 5.0

# omit leaves out of the GeoPackage the cells with nothing to show: no buildings or no damage, and for the shaking,
# under intensity 4 as well. keep writes every cell. The rasters always have them all.
empty_cells: omit

# Scenarios to compare, besides the study: a table of sequences, or a J-SHIS fault file.
scenarios: null
# How many jobs they are spread over.
scenario_batches: 8

# Only `exposure: census`, `ground: jshis` and `yoshin update` use the network.
downloads:
  # Where they fetch from. {mesh} stands for a first-order mesh code.
  census: https://www.e-stat.go.jp/gis/statmap-search/data?statsId=T001142&code={mesh}&downloadType=2
  jshis: https://www.j-shis.bosai.go.jp/map/JSHIS2/data/Z/V4/JAPAN/AMP/VS400_M250/Z-V4-JAPAN-AMP-VS400_M250-{mesh}.zip
  bulletins: https://www.jma.go.jp/bosai/quake/data/list.json
  # The folder that keeps the files for all your studies; null is the user's cache.
  cache: null
  # How long a server may be silent, and the wait between two requests.
  timeout_s: 60
  pause_s: 1

# ---- The other targets. The default run reads none of what follows. ----

# Strong-motion records (AT2, K-NET, JMA's CSV, or a table). null is the 44 far-field components of FEMA P695.
records: null

# `snakemake response_curves`: curves of damaged buildings from time histories.
response:
  # The intact curves that the model buildings are fitted to: a set or a table.
  target: chuetsu
  # The drifts for partial, half and total from which the fit starts, and how firmly it is held to them.
  start_drifts: [0.005, 0.01, 0.02]
  pull: 0.02
  # The stiffness after yield over the initial.
  hardening: 0.001
  # How many strengths, and how many levels of PGV, are run.
  strengths: 32
  levels: 32

# `snakemake back_analysis`: the shaking that explains a building's damage.
back_analysis:
  # The buildings, and their groups of members.
  buildings: mesh_data/back_analysis_buildings.csv
  members: mesh_data/back_analysis_members.csv
  # The bedrock record (a name in `records`, or a file), and the soil above it (null for none).
  record: KOBE/SHI000
  soil: mesh_data/back_analysis_soil.csv
  # Damping, in proportion to the initial stiffness.
  damping: 0.03
  # The free field over the input, where there is a basement.
  basement_factor: 1.2
  # As a station, a building's error in ln PGV beyond the spread over the records.
  model_error: 0.4

# `snakemake drift_hazard`: the yearly risk of a soft first storey.
drift_hazard:
  # The buildings, and the hazard as a table.
  models: mesh_data/piloti_models.csv
  hazard: mesh_data/piloti_hazard.csv
  # Or the hazard as Sa(T1) in gal at 10 % and 2 % in 50 years, which then replaces the table.
  sa_10_in_50: null
  sa_2_in_50: null
