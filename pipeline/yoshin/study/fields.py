"""The buildings' damage in a study's random fields."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.config import Uncertainty
from yoshin.damage.reach import parts_at_risk
from yoshin.damage.sampling import sample_damage
from yoshin.damage.tally import Damage, Vulnerability
from yoshin.damage.terms import draw_shifts
from yoshin.mesh.stock import Stock
from yoshin.shaking.fields import Fields
from yoshin.source.sequence import by_size
from yoshin.study.progress import Progress, silent
from yoshin.study.stage_results import ShakingResult


@dataclass(frozen=True)
class Simulation:
    """`spreads` are the standard deviations of the earthquake's term and of a town's."""

    settings: Uncertainty
    shaking: ShakingResult
    model: Vulnerability
    stock: Stock
    spreads: tuple[float, float]
    threads: int = 1
    progress: Progress = silent

    def samples(self, mean: Damage) -> FloatArray:
        """As `Damage.samples`. A municipality that is out of danger has its `mean` in every field."""
        stock = self.stock
        parts = parts_at_risk(self.shaking.shaking, self.model, stock, spread=float(np.hypot(*self.spreads)))
        [samples] = self._sample(parts, [self._terms()])
        safe = ~np.isin(np.arange(stock.municipalities), stock.part_municipality[parts])
        samples[..., safe] = mean.counts.sum(axis=2)[..., safe]
        return samples

    def samples_with_and_without_terms(self) -> FloatArray:
        """Two sets from the same fields, for learning from reports. A report can put any municipality in danger."""
        terms = self._terms()
        return self._sample(self.stock.held, [terms, np.zeros_like(terms)])

    def _terms(self) -> FloatArray:
        count, seed = self.settings.fields, self.settings.seed
        return draw_shifts(self.spreads, fields=count, municipalities=self.stock.municipalities, seed=seed)

    def _sample(self, parts: IntArray, shifts: Sequence[FloatArray]) -> FloatArray:
        return sample_damage(
            self.shaking.shaking,
            self.model,
            self.stock,
            by_size=by_size(self.shaking.events),
            parts=parts,
            fields=self._fields(self.stock.cells_of(parts)) if parts.size else (),
            shifts=shifts,
            threads=self.threads,
        )

    def _fields(self, cells: IntArray) -> Iterator[FloatArray]:
        shaking, done = self.shaking, 0
        fields = Fields(
            [event.id for event in shaking.events],
            shaking.shaking.at(cells),
            [shaking.places[0][cells]],
            shaking.scatter,
            observed=shaking.observed,
            seed=self.settings.seed,
            threads=self.threads,
        )
        for batch in fields.batches(self.settings.fields):
            yield batch
            done += batch.shape[1]
            self.progress(done / self.settings.fields)
