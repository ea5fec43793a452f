import { isUtf8 } from 'node:buffer';

/**
 * Whether bytes are text in a single-byte or other legacy encoding. An editor recognises UTF-8, UTF-16 and binary
 * data by itself, but would show these as replacement characters.
 */
export function isLegacyText(bytes: Uint8Array): boolean {
  const utf16 = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] === 0xfe && bytes[1] === 0xff);
  return !utf16 && !bytes.subarray(0, 8000).includes(0) && !isUtf8(bytes);
}
