// Undoes what mail programs and editors do to a patch when it is saved.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { decode as decodeWindows1252 } from 'windows-1252';
import { badInput, BranchwiseError, explain } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { splitMails } from '../../git/mail';
import { resolveRev } from '../../git/refs';
import { decodeText } from '../../util/decode';

export interface Patch {
  subject: string;
  /** The mail up to its patch, in UTF-8. */
  head: string;
  /** The ways to read the patch, the untouched one first. */
  readings: { bytes: Buffer; latin1: boolean }[];
  /** Text between a line of `---` and the patch, which git takes for remarks and not for the message. */
  remarks: string;
}

/** Mail that is not UTF-8 is nearly always Latin-1, or the Windows code page that extends it. */
const asText = (bytes: Buffer): string => (isUtf8(bytes) ? bytes.toString() : decodeWindows1252(bytes));

const withoutCr = (bytes: Buffer): Buffer => Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');

function readMailbox(file: string): Buffer {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw badInput(`${file} cannot be read: ${explain(error)}.`).causedBy(error);
  }
  const isUtf16 = bytes.subarray(0, 4).includes(0);
  if (isUtf16) bytes = Buffer.from(decodeText(bytes));
  // Byte-order marks also stand in the middle of files that were joined.
  let text = bytes
    .toString('latin1')
    .replace(/^\xef\xbb\xbf(?=From[ :])/gm, '')
    .replace(/^(\xef\xbb\xbf)?\s*/, '');
  if (!text.includes('\n')) text = text.replaceAll('\r', '\n');
  bytes = Buffer.from(text.endsWith('\n') ? text : `${text}\n`, 'latin1');
  // A carriage return in a header was added on saving. One only in the patch belongs to the patched file.
  return /^[^\n]*\r\n/.test(text) ? withoutCr(bytes) : bytes;
}

export interface Series {
  /** The subject of its cover letter, or else of its first patch. */
  title: string;
  patches: Patch[];
  /** The commit that its `base-commit` line names, if this clone has it. */
  baseCommit?: Oid;
}

/** Takes off `[PATCH v2 1/3]` and what a list has put before it. Git would take off a `[core]` after it too. */
const withoutPatchTag = (subject: string): string =>
  subject.replace(/^(re: *)*(\[[^\]]*\]\s*)*\[[^\]]*\b(PATCH|RFC|RESEND)[^\]]*\]\s*/i, '');

const NO_REMARK =
  /^(---\s*| .* \| +(\d+.*|Bin.*)| \d+ files? changed.*| (create|delete|rename|copy|mode|rewrite) .*|\s*)$/;

function remarksIn(patch: string): string {
  const before = patch.slice(0, patch.search(/^(diff --git |--- \S.*\n\+\+\+ )/m));
  const lines = before
    .split(/\r?\n/)
    .filter((line) => !NO_REMARK.test(line) && !/^(diff -\S+ |Index: |={20})/.test(line));
  return lines.join(' ').trim();
}

export async function readSeries(git: Git, files: string[]): Promise<Series> {
  const patches: Patch[] = [];
  let title: string | undefined;
  let base: string | undefined;
  for (const file of files) {
    const refuse = (why: string): BranchwiseError =>
      badInput(`${basename(file)} ${why}.`, 'Save the mail as raw source, or make the file with "git format-patch".');
    const mailbox = readMailbox(file);
    const mails = mailbox.length > 1 ? await splitMails(git, mailbox, true) : [];
    if (!mails.some(({ info, patch }) => patch.length || /^Subject: \S/m.test(asText(info))))
      throw refuse('holds no patch');
    for (const { info, message, patch } of mails) {
      const field = (name: string): string | undefined => new RegExp(`^${name}: (.+)$`, 'm').exec(asText(info))?.[1];
      const [author, email, date] = ['Author', 'Email', 'Date'].map(field);
      const subject = withoutPatchTag(field('Subject') ?? '') || undefined;
      base ??= /^base-commit: ([0-9a-f]{7,64})\s*$/m.exec(`${asText(message)}\n${asText(patch)}`)?.[1];
      // Until its author replaces it, a cover letter has git's stand-in for a subject.
      if (!subject?.startsWith('***')) title ??= subject;
      // A cover letter has no patch, and needs no complaint.
      if (!/^(diff -|--- \S)/m.test(patch.toString('latin1'))) continue;
      if (!email || !subject) throw refuse('is a plain diff, with no author or subject');
      const headers = [
        `From: "${(author ?? email).replace(/["\\]/g, '\\$&')}" <${email}>`,
        ...(date ? [`Date: ${date}`] : []),
        `Subject: ${subject}`,
        'Content-Type: text/plain; charset=UTF-8',
      ];
      const forms = patch.includes('\r\n') ? [patch, withoutCr(patch)] : [patch];
      const readings = [
        ...forms.map((bytes) => ({ bytes, latin1: false })),
        ...(isUtf8(patch) ? [] : forms.map((bytes) => ({ bytes: Buffer.from(asText(bytes)), latin1: true }))),
      ];
      const head = `${headers.join('\n')}\n\n${asText(withoutCr(message))}`;
      patches.push({ subject, head, readings, remarks: remarksIn(asText(withoutCr(patch))) });
    }
  }
  if (!patches.length)
    throw badInput('These mails hold no patch.', 'Choose the numbered patches as well as the cover letter.').offering(
      'retry',
    );
  return { title: title ?? '', patches, baseCommit: base && (await resolveRev(git, `${base}^{commit}`)) };
}
