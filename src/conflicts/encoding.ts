import { isUtf8 } from 'node:buffer';
import { BINARY_TEST_BYTES } from '../util/bytes';
import { utf16Mark } from '../util/decode';

/**
 * Whether bytes are text in a single-byte or other legacy encoding. An editor recognises UTF-8, UTF-16 and binary
 * data by itself, but would show these as replacement characters.
 */
export function isLegacyText(bytes: Uint8Array): boolean {
  return !utf16Mark(bytes) && !bytes.subarray(0, BINARY_TEST_BYTES).includes(0) && !isUtf8(bytes);
}
