export function saveFile(name: string, content: Blob) {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/** Unlike a link, it can say why the server refused. */
export async function downloadFrom(address: string) {
  const response = await fetch(address);
  if (!response.ok) {
    const body = (await response.json().catch(() => ({}))) as { error?: { message: string } };
    throw new Error(body.error?.message ?? `The server answered with status ${response.status}.`);
  }
  const name = /filename="(.*)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1];
  saveFile(name ?? "download", await response.blob());
}
