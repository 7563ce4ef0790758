import { api, unwrap } from "@/api/client";

export function filesForm(files: File[]): FormData {
  const form = new FormData();
  for (const file of files) form.append("files", file);
  return form;
}

export function sendFiles(files: File[], options: Record<string, string | number> = {}) {
  const form = filesForm(files);
  for (const [name, value] of Object.entries(options)) form.append(name, String(value));
  return unwrap(api.POST("/api/v1/imports/", { body: { files: [] }, bodySerializer: () => form }));
}
