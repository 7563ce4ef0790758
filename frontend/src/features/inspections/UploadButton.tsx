import Button from "@mui/material/Button";
import { useMutation } from "@tanstack/react-query";
import { useRef } from "react";
import { useNavigate } from "react-router";

import type { Schemas } from "@/api/client";
import { FormError } from "@/components/FormDialog";
import { useSelection } from "@/lib/selection";
import { useHasRole } from "@/lib/session";
import { sendFiles } from "@/lib/upload";

/** Sends a file for this pipeline, and goes on to its preview. */
export function UploadButton({
  line,
  holds,
}: {
  line: Schemas["PipelineDetail"];
  holds: "listing" | "buildings";
}) {
  const input = useRef<HTMLInputElement>(null);
  const navigate = useNavigate();
  const { linkTo } = useSelection();
  const isListing = holds === "listing";
  const scope = { network: line.network, pipeline: line.id };
  const send = useMutation({
    mutationFn: (files: File[]) =>
      sendFiles(files, {
        ...scope,
        ...(isListing ? { table_kind: "inspection" } : { asset_kind: "building" }),
      }),
    onSuccess: ({ id }) => navigate(linkTo(`/network/uploads/${id}`, scope)),
  });
  if (!useHasRole("engineer")) return null;
  return (
    <>
      <FormError error={send.error} />
      <Button
        size={isListing ? "medium" : "small"}
        variant={isListing ? "contained" : "outlined"}
        loading={send.isPending}
        onClick={() => input.current?.click()}
      >
        {isListing ? "Upload a listing" : "Upload buildings"}
      </Button>
      <input
        ref={input}
        hidden
        type="file"
        multiple={!isListing}
        onChange={({ target }) => {
          if (target.files?.length) send.mutate([...target.files]);
          target.value = "";
        }}
      />
    </>
  );
}
