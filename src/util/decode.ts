/** Reads a file that a person saved: UTF-8, or UTF-16 with or without a byte-order mark. */
export function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  const bigEndian = utf16Mark(bytes) === 'big-endian' || first === 0;
  const littleEndian = utf16Mark(bytes) === 'little-endian' || second === 0;
  const even = (): Buffer => Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = bigEndian ? even().swap16().toString('utf16le') : bytes.toString(littleEndian ? 'utf16le' : 'utf8');
  return text.replace(/^\uFEFF+/, '');
}

/** The byte order that a UTF-16 byte-order mark at the start announces. */
export function utf16Mark([first, second]: Uint8Array): 'big-endian' | 'little-endian' | undefined {
  if (first === 0xfe && second === 0xff) return 'big-endian';
  return first === 0xff && second === 0xfe ? 'little-endian' : undefined;
}
