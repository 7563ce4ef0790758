import { useMemo } from "react";

import type { Schemas } from "@/api/client";
import { FormError } from "@/components/FormDialog";
import { NetworkMap, type MapClick, type MapOverlay } from "@/components/map/NetworkMap";
import { useLocate, usePipeline } from "@/lib/networks";
import { useSelection, type Scope } from "@/lib/selection";
import { useUnits } from "@/lib/units";

/** The routes in grey. A click selects a pipeline and a measure on it. */
export function RouteMap({ overview, scope }: { overview: Schemas["Overview"]; scope: Scope }) {
  const units = useUnits();
  const { at, select } = useSelection();
  const pipeline = usePipeline(scope.pipeline).data;
  const locate = useLocate();
  const overlays = useMemo<MapOverlay[]>(() => {
    if (!pipeline || at === undefined) return [];
    const geometry = { type: "Point", coordinates: positionAt(pipeline, at) } as const;
    const properties = { name: units.format(at, "measure_m") };
    return [{ id: "place", kind: "preview", data: { type: "Feature", properties, geometry } }];
  }, [pipeline, at, units]);
  const choose = ({ lon, lat, onPipeline, asset, pipeline: under }: MapClick) => {
    if (!onPipeline && !asset) return;
    locate.mutate(
      { lon, lat, network: scope.network, pipeline: under },
      {
        onSuccess: (place) =>
          select({ network: place.network, pipeline: place.pipeline, at: place.measure_m }),
      },
    );
  };
  return (
    <NetworkMap
      label="Map of the routes"
      tiles={{ version: overview.map_version, network: scope.network }}
      highlightPipeline={scope.pipeline}
      bounds={overview.bounds}
      overlays={overlays}
      onClick={choose}
    >
      <FormError error={locate.error} sx={{ position: "absolute", bottom: 10, left: 10 }} />
    </NetworkMap>
  );
}

function positionAt({ geometry, measures_m }: Schemas["PipelineDetail"], at: number): number[] {
  const found = measures_m.findIndex((measure) => measure > at);
  const next = found === -1 ? measures_m.length - 1 : Math.max(found, 1);
  const [from = 0, to = 0] = measures_m.slice(next - 1);
  const [start = [], end = []] = geometry.coordinates.slice(next - 1);
  const share = to > from ? (at - from) / (to - from) : 0;
  return start.map((degrees, axis) => degrees + share * ((end[axis] ?? 0) - degrees));
}
