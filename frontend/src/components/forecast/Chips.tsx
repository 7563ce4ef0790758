import ScienceOutlined from "@mui/icons-material/ScienceOutlined";
import Update from "@mui/icons-material/Update";
import Chip from "@mui/material/Chip";
import Tooltip from "@mui/material/Tooltip";

export function SimulatedChip() {
  return (
    <Tooltip
      describeChild
      title="This rests on simulated data, and says nothing of a real pipeline."
    >
      <Chip variant="outlined" icon={<ScienceOutlined />} label="Simulated" />
    </Tooltip>
  );
}

export function UpdatingChip() {
  return (
    <Tooltip
      describeChild
      title="An input has changed. These are the previous results, until the new forecast is ready."
    >
      <Chip variant="outlined" color="primary" icon={<Update />} label="Update pending" />
    </Tooltip>
  );
}
