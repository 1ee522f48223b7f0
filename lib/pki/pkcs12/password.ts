import { equalBytes } from '../../core/bytes.js';
import { type Asn1Error } from '../../index.js';
import { fieldError } from '../../support/errors.js';

/** PKCS #12's own schemes take a password as a BMPString (RFC 7292 B.1), and those of PKCS #5 take it as UTF-8. */
export type PasswordEncoding = 'bmp' | 'utf8';

/** Buffer.alloc keeps the text out of the pool that small Buffers share. */
export function toUtf16(text: string): Uint8Array {
  const bytes = Buffer.alloc(2 * text.length);
  bytes.write(text, 'utf16le');
  return bytes.swap16();
}

export function encodePassword(password: string, encoding: PasswordEncoding): Uint8Array {
  if (encoding === 'bmp') return toUtf16(`${password}\0`);
  const bytes = Buffer.alloc(Buffer.byteLength(password));
  bytes.write(password);
  return bytes;
}

/** The bytes that the writer of a file may have made of a password, with the standard's own first. */
function formsOf(password: string, encoding: PasswordEncoding): Uint8Array[] {
  // An accented letter may be typed as one character or as two.
  const spellings = [password, password.normalize('NFC'), password.normalize('NFD')];
  const forms = spellings.map((spelling) => encodePassword(spelling, encoding));
  if (encoding === 'utf8') {
    forms.push(encodePassword(password, 'bmp')); // older NSS, and the letter of RFC 9579
  } else if (password === '') {
    forms.push(new Uint8Array(0)); // no password at all, which differs from an empty one by the terminator
  } else {
    const byteByByte = Array.from(encodePassword(password, 'utf8'), (byte) => String.fromCharCode(byte)).join('');
    forms.push(encodePassword(byteByByte, 'bmp')); // OpenSSL before 1.1
  }
  return forms.filter((form, index) => forms.findIndex((other) => equalBytes(form, other)) === index);
}

/** The password of a file that is being read. */
export class Password {
  private readonly given: string | undefined;
  private readonly forms: Record<PasswordEncoding, Uint8Array[]>;

  constructor(given: string | undefined) {
    this.given = given;
    this.forms = { bmp: formsOf(given ?? '', 'bmp'), utf8: formsOf(given ?? '', 'utf8') };
  }

  /** What `attempt` gives for the first form that fits. That form is tried first from then on. */
  tryForms<Result>(encoding: PasswordEncoding, attempt: (form: Uint8Array) => Result | undefined): Result | undefined {
    const forms = this.forms[encoding];
    for (const form of forms) {
      const result = attempt(form);
      if (result === undefined) continue;
      this.forms[encoding] = [form, ...forms.filter((other) => other !== form)];
      return result;
    }
    return undefined;
  }

  /** The error for a password that does not fit. No check can tell that from a damaged file. */
  wrong(): Asn1Error {
    if (this.given === undefined) {
      return fieldError('KEY_MISMATCH', 'password', 'the file needs a password, or else it is damaged');
    }
    const hint = /[\r\n]$/.test(this.given) ? ' (it ends in a line break)' : '';
    return fieldError('KEY_MISMATCH', 'password', `wrong password${hint}, or else the file is damaged`);
  }
}
