import Autocomplete from "@mui/material/Autocomplete";
import TextField from "@mui/material/TextField";
import Typography from "@mui/material/Typography";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { errorMessage } from "@/api/client";
import { useDebounced } from "@/lib/time";

export interface Named {
  id: number;
  name: string;
  /** Tells apart two of one name. */
  detail?: string;
}

interface SearchSelectProps {
  label: string;
  value: Named | null;
  onChange: (value: Named | null) => void;
  queryKey: unknown[];
  find: (search: string, signal: AbortSignal) => Promise<{ count: number; results: Named[] }>;
  /** Said when there is nothing at all to choose from. */
  none: string;
}

/** Picks one row of a list that is too long to load, by searching on the server. */
export function SearchSelect({ label, value, onChange, queryKey, find, none }: SearchSelectProps) {
  const [typed, setTyped] = useState("");
  const search = useDebounced(typed);
  const { data, error, isPending } = useQuery({
    queryKey: [...queryKey, search],
    queryFn: ({ signal }) => find(search, signal),
    placeholderData: keepPreviousData,
  });
  const hasNone = data?.count === 0 && !search && !value;
  const hasMore = data && data.count > data.results.length;
  return (
    <Autocomplete
      autoHighlight
      options={data?.results ?? []}
      loading={isPending}
      noOptionsText="No match"
      value={value}
      onChange={(_, next) => onChange(next)}
      onInputChange={(_, text, reason) => setTyped(reason === "input" ? text : "")}
      filterOptions={(options) => options}
      getOptionLabel={({ name }) => name}
      getOptionKey={({ id }) => id}
      isOptionEqualToValue={(a, b) => a.id === b.id}
      renderOption={({ key, ...item }, { name, detail }) => (
        <li key={key} {...item}>
          <span style={{ flex: 1 }}>{name}</span>{" "}
          <Typography variant="caption" color="textSecondary">
            {detail}
          </Typography>
        </li>
      )}
      renderInput={(input) => (
        <TextField
          {...input}
          label={label}
          placeholder={hasMore ? "Type to search them all" : "Choose"}
          error={Boolean(error)}
          helperText={error ? errorMessage(error) : hasNone ? none : value?.detail}
          slotProps={{
            ...input.slotProps,
            inputLabel: { ...input.slotProps.inputLabel, shrink: true },
          }}
        />
      )}
    />
  );
}
