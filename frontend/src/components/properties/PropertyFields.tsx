import BackspaceOutlined from "@mui/icons-material/BackspaceOutlined";
import Undo from "@mui/icons-material/Undo";
import Box from "@mui/material/Box";
import Button from "@mui/material/Button";
import NativeSelect from "@mui/material/NativeSelect";
import Typography from "@mui/material/Typography";
import { useState } from "react";

import { Field, IconAction, SelectField } from "@/components/Fields";
import { isMistyped, NOT_A_NUMBER, unitName } from "@/lib/entry";
import { useUnits } from "@/lib/units";

import { defaultUnit, showValue, type Entries, type Property, type Values } from "./propertyEntry";

const MAIN = [
  ...["outside_diameter_mm", "wall_thickness_mm", "maop_mpa", "grade"],
  ...["install_year", "coating", "soil", "class_location"],
];

interface PropertyFieldsProps {
  catalogue: Property[];
  entries: Entries;
  onChange: (entries: Entries) => void;
  /** What the range has now, shown in the fields that are left blank. */
  current?: Values;
  /** Those to show first. */
  main?: string[];
  problem?: (name: string) => string | undefined;
}

export function PropertyFields(props: PropertyFieldsProps) {
  const { catalogue, current = {}, main: first = MAIN } = props;
  const [showsAll, setShowsAll] = useState(false);
  const main = first.flatMap((name) => catalogue.filter((property) => property.name === name));
  const rest = catalogue.filter(
    ({ name }) => !first.includes(name) && (showsAll || name in current),
  );
  const grid = (properties: Property[]) => (
    <Box
      sx={{ display: "grid", gap: 2, gridTemplateColumns: "repeat(auto-fill, minmax(11rem, 1fr))" }}
    >
      {properties.map((property) => (
        <PropertyField key={property.name} {...props} property={property} />
      ))}
    </Box>
  );
  return (
    <Box sx={{ display: "grid", gap: 2 }}>
      {grid(main)}
      {[...new Set(rest.map(({ group }) => group))].map((group) => (
        <Box key={group} role="group" aria-label={group}>
          <Typography variant="h3" sx={{ mb: 1.5 }}>
            {group}
          </Typography>
          {grid(rest.filter((property) => property.group === group))}
        </Box>
      ))}
      {!showsAll && (
        <Button size="small" onClick={() => setShowsAll(true)} sx={{ justifySelf: "start" }}>
          Show all properties
        </Button>
      )}
    </Box>
  );
}

function PropertyField(props: PropertyFieldsProps & { property: Property }) {
  const { property, entries, current } = props;
  const { name, label, choices } = property;
  const units = useUnits();
  const entry = { text: "", unit: defaultUnit(property, units), ...entries[name] };
  const change = (part: Partial<Entries[string]>) =>
    props.onChange({ ...entries, [name]: { ...entry, ...part } });
  const known = current?.[name] == null ? undefined : showValue(property, current[name], units);
  const shared = {
    label,
    value: entry.isCleared ? "" : entry.text,
    disabled: entry.isCleared,
    onChange: (text: string) => change({ text }),
    problem: props.problem?.(name),
    helperText: entry.isCleared
      ? "Will be cleared"
      : known
        ? `Now ${known}`
        : property.required && !props.main && "Needed for a forecast",
    sx: { flex: 1 },
  };
  return (
    <Box sx={{ display: "flex", alignItems: "flex-start", gap: 0.5 }}>
      {choices.length > 0 ? (
        <SelectField {...shared} options={[{ value: "", label: "" }, ...choices]} />
      ) : (
        <Field
          {...shared}
          problem={isMistyped(shared.value) ? NOT_A_NUMBER : shared.problem}
          end={
            property.units.length > 1 ? (
              <NativeSelect
                disableUnderline
                value={entry.unit}
                onChange={(event) => change({ unit: event.target.value })}
                inputProps={{ "aria-label": `Unit of ${label}` }}
                sx={{ fontSize: "0.8125rem", mr: -1, flex: "none", "& select": { width: "auto" } }}
              >
                {property.units.map((unit) => (
                  <option key={unit} value={unit}>
                    {unitName(unit)}
                  </option>
                ))}
              </NativeSelect>
            ) : (
              unitName(entry.unit)
            )
          }
        />
      )}
      {known && (
        <Box sx={{ mt: 0.5 }}>
          <IconAction
            label={`${entry.isCleared ? "Keep" : "Clear"} ${label}`}
            onClick={() => change({ isCleared: !entry.isCleared })}
          >
            {entry.isCleared ? <Undo /> : <BackspaceOutlined />}
          </IconAction>
        </Box>
      )}
    </Box>
  );
}
