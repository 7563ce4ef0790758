import { Marker, type Map as MapLibre } from "maplibre-gl";
import { createContext, use, useEffect, useState, type ReactNode } from "react";
import { createPortal } from "react-dom";

export const MapContext = createContext<MapLibre | undefined>(undefined);

interface MapMarkerProps {
  lon: number;
  lat: number;
  zIndex?: number;
  children: ReactNode;
}

/** Page content that stands on a place. Use it as a child of `NetworkMap`. */
export function MapMarker({ lon, lat, zIndex, children }: MapMarkerProps) {
  const map = use(MapContext);
  const [element] = useState(() => document.createElement("div"));
  useEffect(() => {
    if (!map) return;
    const marker = new Marker({ element, anchor: "bottom" }).setLngLat([lon, lat]).addTo(map);
    element.style.setProperty("z-index", String(zIndex ?? 0));
    // A click on the marker is not also a click on the map beneath it.
    const keepFromMap = (event: Event) => event.stopPropagation();
    element.addEventListener("click", keepFromMap);
    // MapLibre labels every marker as a button; the content brings its own role and name.
    for (const name of ["role", "aria-label", "tabindex"]) element.removeAttribute(name);
    return () => {
      element.removeEventListener("click", keepFromMap);
      marker.remove();
    };
  }, [map, element, lon, lat, zIndex]);
  return createPortal(children, element);
}
