"""What each stage hands to the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from yoshin.arrays import BoolArray, FloatArray
from yoshin.damage.tally import Case, Damage
from yoshin.errors import Note
from yoshin.mesh.region import Municipalities, Region
from yoshin.mesh.stock import Stock
from yoshin.readers.values import Fragility, Reports, Stations
from yoshin.shaking.conditioning import LeaveOneOut, Observations, Scatter
from yoshin.shaking.ground import Ground
from yoshin.shaking.median import Shaking
from yoshin.shaking.sites import Sites
from yoshin.source.rupture import Event
from yoshin.study.outlines import Outlines


@dataclass(frozen=True)
class CellsResult:
    municipalities: Municipalities
    region: Region
    ground: Ground | float  # As given; sites and stations take their AVS30 from it too.
    avs30: FloatArray  # (cells,), in m/s
    filled: BoolArray  # (cells,): whether the AVS30 was interpolated or assumed
    outlines: Outlines
    liquefaction_shares: FloatArray | None  # As `class_shares` gives them; None with no landforms.
    atlas_ground: bool = False
    notes: tuple[Note, ...] = ()  # On the ground.


@dataclass(frozen=True)
class StockResult:
    """The classes are spelt as the exposure spells them, so that an edit of the curves does not rerun this stage."""

    stock: Stock
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class ShakingResult:
    """The places of `shaking` are the cells, then the sites; `places` has the positions of those two groups."""

    events: Sequence[Event]
    shaking: Shaking
    places: Sequence[FloatArray]
    scatter: Scatter
    sites: Sites
    model_at_sites: Shaking  # Not conditioned on the stations.
    stations: Stations  # With every AVS30 filled in.
    station_rrup_km: FloatArray
    recorded: Observations  # A row for each row of `stations`, to be shown.
    observed: Observations  # What conditions the fields: intervals made Gaussian, then the unlisted municipalities.
    left_out: LeaveOneOut  # A row for each row of `stations`.
    notes: tuple[Note, ...] = ()
    ground_scatter: Mapping[str, float] = field(default_factory=dict)  # As `ground_scatter` gives it.


@dataclass(frozen=True)
class Learned:
    """The reports, and what they changed."""

    reports: Reports
    before: FloatArray  # (3, municipalities): the estimate of partial, half and total without them
    unexplained: BoolArray  # (municipalities,)
    notes: tuple[Note, ...]
    shifts: FloatArray  # (municipalities,): of the ln shaking that the buildings feel


@dataclass(frozen=True)
class DamageResult:
    """The classes of `damage` are those of the stock once it is renamed by `curves.spelling`."""

    curves: Fragility
    damage: Damage
    sensitivity: Mapping[str, Sequence[Case]]
    spreads: tuple[float, float] = (0.0, 0.0)
    learned: Learned | None = None
