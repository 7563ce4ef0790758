import { useState } from "react";

import { api, fieldError, unwrap } from "@/api/client";
import { CheckField, Field, NumberField } from "@/components/Fields";
import { FormDialog } from "@/components/FormDialog";
import { useChange } from "@/lib/change";
import { isMistyped, parseNumber } from "@/lib/entry";

import type { AnomalyDetail, Inspection } from "./queries";
import { formatDepth, isLoss } from "./wording";

export interface AnomalyDialogProps {
  run: Inspection;
  anomaly: AnomalyDetail;
  onClose: () => void;
}

export function DigDialog({ run, anomaly, onClose }: AnomalyDialogProps) {
  const [date, setDate] = useState("");
  const [depth, setDepth] = useState("");
  const [error, setError] = useState("2");
  const [repaired, setRepaired] = useState(false);
  const [note, setNote] = useState("");
  const [found, spread] = [depth, error].map(parseNumber);
  const save = useChange(() => {
    const measured =
      found === undefined ? {} : { depth: found / 100, error: (spread ?? NaN) / 100 };
    return unwrap(
      api.POST("/api/v1/digs/", {
        body: { inspection: run.id, row: anomaly.row, date, repaired, note, ...measured },
      }),
    );
  }, onClose);
  const isOutOfRange = found !== undefined && (found < 0 || found > 100);
  return (
    <FormDialog
      title={`Record a dig of anomaly ${anomaly.row}`}
      submitLabel="Save"
      request={save}
      fields={["date"]}
      canSubmit={Boolean(date) && !isMistyped(depth) && !isOutOfRange && spread !== undefined}
      onSubmit={save.mutate}
      onClose={onClose}
    >
      <Field
        type="date"
        label="Date"
        value={date}
        onChange={setDate}
        problem={fieldError(save.error, "date")}
      />
      {isLoss(anomaly) && (
        <>
          <NumberField
            label="Depth found"
            unit="% of wall"
            value={depth}
            onChange={setDepth}
            helperText={`The tool reported ${formatDepth(anomaly)}.`}
            problem={isOutOfRange ? "Give 0 to 100." : undefined}
          />
          <NumberField
            label="Error"
            unit="% of wall"
            value={error}
            onChange={setError}
            helperText="One standard deviation."
          />
        </>
      )}
      <CheckField
        label="Sleeved or cut out, with all that it interacts with"
        checked={repaired}
        onChange={setRepaired}
      />
      <Field label="Note" value={note} onChange={setNote} />
    </FormDialog>
  );
}
