// Bytes and text by the web's own means, which Node has too.

const BASE64 = new TextEncoder().encode("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");

export const utf8Bytes = (text: string): Uint8Array => new TextEncoder().encode(text);
export const utf8Text = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** One letter for each byte. */
export function latin1Text(bytes: Uint8Array): string {
  return new TextDecoder("utf-16le").decode(new Uint16Array(bytes));
}

export function toBase64(bytes: Uint8Array): string {
  const { length } = bytes;
  const letters = new Uint8Array(4 * Math.ceil(length / 3));
  for (let i = 0, k = 0; i < length; i += 3, k += 4) {
    const bits = (bytes[i] << 16) | (i + 1 < length ? bytes[i + 1] << 8 : 0) | (i + 2 < length ? bytes[i + 2] : 0);
    letters[k] = BASE64[bits >> 18];
    letters[k + 1] = BASE64[(bits >> 12) & 63];
    letters[k + 2] = BASE64[(bits >> 6) & 63];
    letters[k + 3] = BASE64[bits & 63];
  }
  return utf8Text(letters.fill("=".charCodeAt(0), Math.ceil((4 * length) / 3)));
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes;
}
