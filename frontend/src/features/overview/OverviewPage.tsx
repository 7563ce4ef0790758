import { NetworkMap } from "@/components/map/NetworkMap";
import { useSelection } from "@/lib/selection";

export default function OverviewPage() {
  const { year } = useSelection();
  return <NetworkMap label="Map of pipeline health" year={year} />;
}
