"""Works out the wear of every compressor station and valve of some networks."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np
from django.db.models import QuerySet
from django.utils import timezone

from pipewarden.apps.common.origins import Origin
from pipewarden.apps.equipment.models import DegradationLink, EquipmentRecord
from pipewarden.apps.network.models import Asset, AssetKind
from pipewarden.apps.telemetry import summaries
from pipewarden.engine.equipment import Degradation, Link, RatedCurve, Unit, UnitKind, degrade, measured_loss
from pipewarden.engine.errors import InputError
from pipewarden.engine.prognosis import DAYS_PER_YEAR

UNIT_KINDS: dict[str, UnitKind] = {
    AssetKind.COMPRESSOR_STATION: UnitKind.COMPRESSOR,
    AssetKind.VALVE: UnitKind.VALVE,
}
TAG_QUANTITIES = {
    "flow_tag": ("flow",),
    "inlet_tag": ("pressure", "other_pressure"),
    "outlet_tag": ("pressure", "other_pressure"),
}
_ASSUMED_AGE_YEARS = {UnitKind.COMPRESSOR: 5.0, UnitKind.VALVE: 20.0}
_ASSUMED_LOSS_PERCENT_PER_YEAR = {UnitKind.COMPRESSOR: 1.0, UnitKind.VALVE: 0.1}
_MEASURED_DAYS = 30
_SURPRISING_GAIN = 0.05


@dataclass(frozen=True)
class State:
    asset: Asset
    record: EquipmentRecord  # unsaved, if there is none
    wear: Degradation
    basis: Origin
    notes: list[str]

    @property
    def changes_flow(self) -> bool:
        """Wear that is wholly assumed is kept out of the corrosion forecast."""
        return self.basis != Origin.ASSUMED or self.wear.linked_per_year > 0


def units() -> QuerySet[Asset]:
    return Asset.objects.filter(kind__in=UNIT_KINDS)


def curve_of(record: EquipmentRecord, kind: UnitKind) -> RatedCurve | None:
    if not record.rated_curve:
        return None
    duties, flows = (tuple(point[name] for point in record.rated_curve) for name in ("duty", "flow_sm3_s"))
    return RatedCurve(kind=kind, duties=duties, flows_sm3_s=flows, inlet_mpa=record.rated_inlet_mpa)


def load(network_ids: Collection[int], as_of: date) -> dict[int, State]:
    """By asset."""
    assets = list(units().filter(pipeline__network__in=network_ids).defer("point", "attributes"))
    stored = EquipmentRecord.objects.filter(asset__pipeline__network__in=network_ids)
    records = {record.pk: record for record in stored.select_related(*TAG_QUANTITIES)}
    found, notes = {}, {asset.pk: list[str]() for asset in assets}
    for asset in assets:
        record = records.setdefault(asset.pk, EquipmentRecord(asset_id=asset.pk))
        found[asset.pk] = _unit(asset, record, as_of, notes[asset.pk])
    links = [
        Link(*row)
        for row in DegradationLink.objects.filter(source__pipeline__network__in=network_ids).values_list(
            "source", "target", "strength"
        )
        if row[0] in found and row[1] in found
    ]
    wear = degrade(found, links)
    return {
        asset.pk: State(
            asset,
            records[asset.pk],
            wear[asset.pk],
            _basis(found[asset.pk], records[asset.pk]),
            notes[asset.pk],
        )
        for asset in assets
    }


def _basis(unit: Unit, record: EquipmentRecord) -> Origin:
    if unit.measured_loss is not None:
        return Origin.MEASURED
    return Origin.ENTERED if record.overhauled_on or record.loss_percent_per_year else Origin.ASSUMED


def age_years(asset: Asset, record: EquipmentRecord, as_of: date) -> float:
    """Since its last overhaul."""
    if record.overhauled_on is None:
        return _ASSUMED_AGE_YEARS[UNIT_KINDS[asset.kind]]
    return max((as_of - record.overhauled_on).days / DAYS_PER_YEAR, 0)


def _unit(asset: Asset, record: EquipmentRecord, as_of: date, notes: list[str]) -> Unit:
    kind = UNIT_KINDS[asset.kind]
    years, percent = age_years(asset, record, as_of), record.loss_percent_per_year
    if not record.overhauled_on:
        notes.append(f"Its last overhaul is assumed to be {years:g} years ago.")
    if percent is None:
        percent = _ASSUMED_LOSS_PERCENT_PER_YEAR[kind]
        notes.append(f"By itself it is assumed to lose {percent:g} % of its rated flow a year.")
    return Unit(
        name=asset.name,
        loss_per_year=percent / 100,
        age_years=years,
        age_is_known=record.overhauled_on is not None,
        measured_loss=_measured(record, kind, notes),
    )


def _measured(record: EquipmentRecord, kind: UnitKind, notes: list[str]) -> float | None:
    if not record.rated_curve:
        return None
    tags = [getattr(record, name) for name in TAG_QUANTITIES]
    if not all(
        tag and tag.quantity in wanted for tag, wanted in zip(tags, TAG_QUANTITIES.values(), strict=True)
    ):
        notes.append("The rated curve is not used until a flow tag and two pressure tags are chosen.")
        return None
    try:
        curve = curve_of(record, kind)
    except InputError as error:  # a station was made a valve, or the reverse
        notes.append(f"The rated curve is not used. {error}")
        return None
    assert curve is not None
    # What was read before an overhaul, or on its day, is the old machine.
    hours = summaries.latest_together([tag.pk for tag in tags], _MEASURED_DAYS, after=record.overhauled_on)
    flows, inlets, outlets = np.array([means for _, means in hours]).reshape(-1, 3).T
    if (loss := measured_loss(curve, flows_sm3_s=flows, inlets_mpa=inlets, outlets_mpa=outlets)) is None:
        notes.append("Less than a day of readings lies within the rated curve, so its loss is from its age.")
        return None
    if (timezone.now() - hours[-1][0]).days > _MEASURED_DAYS:
        notes.append(f"Its readings end on {hours[-1][0].date()}.")
    if loss < -_SURPRISING_GAIN:
        notes.append(f"It passes {-loss:.0%} more than its rated flow. Check the curve and the tags' units.")
    return round(loss, 3)
