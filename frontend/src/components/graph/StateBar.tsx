import ButtonBase from "@mui/material/ButtonBase";
import { alpha } from "@mui/material/styles";

import { formatProbability } from "@/lib/format";
import { usePalette } from "@/lib/palette";

interface StateBarProps {
  label: string;
  probability: number | undefined;
  isObserved: boolean;
  disabled: boolean;
  height: number;
  onClick: () => void;
}

/** One state of a Bayesian network's node. Pressing it makes it evidence. */
export function StateBar({ label, probability, isObserved, height, ...button }: StateBarProps) {
  const palette = usePalette();
  const share = `${100 * (probability ?? 0)}%`;
  return (
    <ButtonBase
      className="nopan"
      aria-pressed={isObserved}
      {...button}
      sx={{
        display: "flex",
        justifyContent: "space-between",
        width: "100%",
        height,
        px: 0.75,
        font: "inherit",
        whiteSpace: "nowrap",
        background: `linear-gradient(to right, ${alpha(palette.accent, 0.22)} ${share}, transparent ${share})`,
        "&:hover, &:focus-visible": { outline: `1px solid ${palette.accent}`, outlineOffset: -1 },
      }}
    >
      <span style={{ overflow: "hidden", textOverflow: "ellipsis" }}>{label}</span>{" "}
      <span>{probability === 1 ? "100 %" : formatProbability(probability)}</span>
    </ButtonBase>
  );
}
