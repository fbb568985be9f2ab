/** A word that a POSIX shell takes literally. */
export function posixWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Double quotes are the only ones that cmd.exe and PowerShell share. */
export function windowsWord(word: string): string {
  // PowerShell splits a bare -a.b in two.
  if (/^[\w+=:./\\-]+$/.test(word) && !/^-.*[.:]/.test(word)) return word;
  // A program takes backslashes before a quote in pairs.
  return `"${word.replace(/(\\+)(?="|$)/g, "$1$1").replaceAll('"', '""')}"`;
}
