/** Reads a file that a person saved: UTF-8, or UTF-16 with or without a byte-order mark. */
export function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  const bigEndian = (first === 0xfe && second === 0xff) || first === 0;
  const littleEndian = (first === 0xff && second === 0xfe) || second === 0;
  const even = (): Buffer => Buffer.from(bytes.subarray(0, bytes.length & ~1));
  const text = bigEndian ? even().swap16().toString('utf16le') : bytes.toString(littleEndian ? 'utf16le' : 'utf8');
  return text.replace(/^\uFEFF+/, '');
}
