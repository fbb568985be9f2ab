/** What leaves the page: files to save, and commands to paste. */

import { posixWord, windowsWord } from "../../base/shell.js";

export const stemOf = (name: string): string => name.replace(/(?<=.)\.[^.]*$/, "");

export function download(name: string, content: string | Uint8Array): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const commandLine = (words: string[]): string =>
  ["fieldgrade", ...words].map(navigator.userAgent.includes("Windows") ? windowsWord : posixWord).join(" ");
