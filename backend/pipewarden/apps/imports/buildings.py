"""Imports points as a layer of buildings."""

import numpy as np

from pipewarden.apps.imports.plan import Options, Plan, Report
from pipewarden.apps.inspections.models import BuildingLayer
from pipewarden.apps.network.models import Network
from pipewarden.formats.geodata import Geodata

BUILDING = "building"


class BuildingsPlan(Plan):
    def __init__(self, geodata: Geodata, options: Options, name: str) -> None:
        super().__init__(options, [])
        options["mapping"] = []
        points = np.concatenate([part.lon_lat_deg for feature in geodata.features for part in feature.parts])
        self._layer = BuildingLayer(
            network_id=options.get("network") or 0,
            name=name,
            count=len(points),
            content=points.astype("<f8").tobytes(),
        )
        self.counts = {"rows": len(geodata.features), "buildings": len(points)}
        if not Network.objects.filter(pk=self._layer.network_id).exists():
            self.problems.append("Choose the network that the buildings stand along.")

    def commit(self, report: Report) -> int:
        self._layer.save()
        return self._layer.network_id
