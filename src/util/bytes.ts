export const MB = 1024 * 1024;
export const NEWLINE = 0x0a;
/** Git takes a file for binary when there is a NUL among this many bytes at its start. */
export const BINARY_TEST_BYTES = 8000;
