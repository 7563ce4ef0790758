import { usePalette } from "@/lib/palette";

import { ASSET_SYMBOLS, type AssetKind } from "./symbols";

/** An asset's map symbol, for legends and lists. */
export function AssetSymbol({ kind, size = 18 }: { kind: AssetKind; size?: number }) {
  const palette = usePalette();
  const { outline, mark } = ASSET_SYMBOLS[kind];
  return (
    <svg viewBox="0 0 24 24" width={size} height={size} aria-hidden style={{ flex: "none" }}>
      <path
        d={outline}
        fill={palette.surface}
        stroke={palette.text}
        strokeWidth={1.5}
        strokeLinejoin="round"
      />
      <path d={mark} fill={palette.text} />
    </svg>
  );
}
