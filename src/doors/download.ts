// Door: downloads. Backups, copies of this page, and exports that asked for the passphrase leave here.

/** Hands a file to the browser. A page cannot tell whether it was kept. */
export function download(name: string, parts: BlobPart[], type: string): void {
  const address = URL.createObjectURL(new Blob(parts, { type }));
  const link = document.createElement("a");
  link.href = address;
  link.download = name;
  link.click();
  // The browser may ask the user first.
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
