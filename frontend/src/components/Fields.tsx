import Search from "@mui/icons-material/Search";
import Checkbox from "@mui/material/Checkbox";
import FormControlLabel from "@mui/material/FormControlLabel";
import IconButton from "@mui/material/IconButton";
import InputAdornment from "@mui/material/InputAdornment";
import TextField, { type TextFieldProps } from "@mui/material/TextField";
import Tooltip from "@mui/material/Tooltip";
import Typography from "@mui/material/Typography";
import type { ReactNode } from "react";

import { isMistyped, NOT_A_NUMBER } from "@/lib/entry";

interface FieldProps extends Pick<
  TextFieldProps,
  "autoComplete" | "autoFocus" | "disabled" | "helperText" | "placeholder" | "sx" | "type"
> {
  label: string;
  /** Keeps the label for screen readers only, as in a table's cell. */
  hideLabel?: boolean;
  value: string;
  onChange: (value: string) => void;
  /** What is wrong with the value. It takes the place of the helper text. */
  problem?: string;
}

function common({ label, hideLabel, onChange, problem, helperText, ...rest }: FieldProps) {
  return {
    autoComplete: "off",
    ...rest,
    label: hideLabel ? undefined : label,
    error: Boolean(problem),
    helperText: problem ?? helperText,
    onChange: (event) => onChange(event.target.value),
  } satisfies TextFieldProps;
}

function slots({ label, hideLabel }: FieldProps) {
  return { inputLabel: { shrink: true }, htmlInput: hideLabel ? { "aria-label": label } : {} };
}

/** `end` stands inside the field, at its right: a unit, or a button. */
export function Field({ end, ...props }: FieldProps & { end?: ReactNode }) {
  const endAdornment = end ? <InputAdornment position="end">{end}</InputAdornment> : undefined;
  return <TextField {...common(props)} slotProps={{ ...slots(props), input: { endAdornment } }} />;
}

/** Holds text: read it with `parseNumber`. */
export function NumberField({ unit, ...props }: FieldProps & { unit: string }) {
  const problem = isMistyped(props.value) ? NOT_A_NUMBER : props.problem;
  return <Field {...props} problem={problem} end={unit} />;
}

export interface Option {
  value: string;
  label: string;
  disabled?: boolean;
}

/** `placeholder` is shown while the value is empty, and cannot be chosen. */
export function SelectField({
  options,
  placeholder,
  ...props
}: FieldProps & { options: readonly Option[] }) {
  const all = placeholder
    ? [{ value: "", label: placeholder, disabled: true }, ...options]
    : options;
  return (
    <TextField
      select
      {...common(props)}
      slotProps={{
        ...slots(props),
        select: { native: true },
        input: { sx: { color: props.value === "" ? "text.secondary" : undefined } },
      }}
    >
      {all.map(({ value, label, disabled }) => (
        <option key={value} value={value} disabled={disabled}>
          {label}
        </option>
      ))}
    </TextField>
  );
}

export function optionsOf(labels: Record<string, string>): Option[] {
  return Object.entries(labels).map(([value, label]) => ({ value, label }));
}

/** Makes a field as low as a table's row or a toolbar. */
export const COMPACT = { "& .MuiInputBase-input": { py: 0.5, fontSize: "0.8125rem" } } as const;

export function SearchField({ label, value, onChange }: FieldProps) {
  return (
    <TextField
      type="search"
      placeholder={label}
      value={value}
      onChange={(event) => onChange(event.target.value)}
      slotProps={{
        htmlInput: { "aria-label": label },
        input: {
          startAdornment: <Search fontSize="small" color="action" sx={{ mr: 0.5, ml: -0.75 }} />,
        },
      }}
      sx={{ ...COMPACT, width: "12rem" }}
    />
  );
}

interface CheckFieldProps {
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function CheckField({ label, checked, onChange }: CheckFieldProps) {
  return (
    <FormControlLabel
      control={<Checkbox size="small" sx={{ py: 0.5 }} />}
      label={<Typography variant="body2">{label}</Typography>}
      checked={checked}
      onChange={(_, next) => onChange(next)}
    />
  );
}

interface IconActionProps {
  label: string;
  onClick: () => void;
  children: ReactNode;
}

export function IconAction({ label, onClick, children }: IconActionProps) {
  return (
    <Tooltip title={label} disableInteractive>
      <IconButton size="small" onClick={onClick} sx={{ "& svg": { fontSize: "1.125rem" } }}>
        {children}
      </IconButton>
    </Tooltip>
  );
}
