from typing import Any

from django.core.management.base import BaseCommand
from django.db import transaction

from pipewarden.apps.demo import feed, kern_river
from pipewarden.apps.network import assets, properties
from pipewarden.apps.network.models import Asset, AssetKind, Network, Pipeline
from pipewarden.apps.network.pipelines import NewPipeline, add_pipelines
from pipewarden.apps.reliability import prognosis
from pipewarden.apps.telemetry import summaries
from pipewarden.apps.telemetry.models import Source, Tag
from pipewarden.engine.segmentation import Span


class Command(BaseCommand):
    help = "Loads the Kern River demo with simulated readings, unless it is already there."

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        source, _ = Source.objects.get_or_create(name=feed.SOURCE_NAME, defaults={"simulated": True})
        if source.tags.exclude(asset=None) or Network.objects.filter(name__iexact=kern_river.NETWORK_NAME):
            return
        pipeline = _add_pipeline()
        for name, measure_m in kern_river.STATIONS_M.items():
            _add_asset(pipeline, AssetKind.COMPRESSOR_STATION, name, measure_m)
        for number, measure_m in enumerate(kern_river.VALVES_M, 1):
            _add_asset(pipeline, AssetKind.VALVE, f"Valve {number}", measure_m)
        for point in kern_river.MONITORING_POINTS:
            asset = _add_asset(pipeline, AssetKind.MONITORING_POINT, point.name, point.measure_m)
            for quantity in point.means:
                mapping = {"asset": asset, "quantity": quantity, "unit": kern_river.SIGNALS[quantity][1]}
                Tag.objects.update_or_create(name=feed.tag_name(point, quantity), defaults=mapping)
        assets.follow_change([pipeline.pk])
        feed.backfill(source)
        # Done here and not left to the workers, so that the first page already has its colours.
        summaries.catch_up()
        prognosis.update([pipeline.pk], lambda fraction, message: None)


def _add_pipeline() -> Pipeline:
    network = Network.objects.create(name=kern_river.NETWORK_NAME, simulated=True)
    route = kern_river.route()
    line = NewPipeline(kern_river.PIPELINE_NAME, route, [Span(route.start_m, route.end_m, kern_river.PIPE)])
    [pk] = add_pipelines(network, [line])
    properties.apply([properties.Edit(pk, *stretch) for stretch in kern_river.WEAK_STRETCHES])
    return Pipeline.objects.get(pk=pk)


def _add_asset(pipeline: Pipeline, kind: AssetKind, name: str, measure_m: float) -> Asset:
    asset = assets.place(Asset(kind=kind, name=name), assets.Location(pipeline, measure_m))
    asset.save()
    return asset
