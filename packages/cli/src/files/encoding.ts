// From the bytes of a file to its text, and back to bytes of the same kind.
import { isUtf8 } from 'node:buffer';

export interface Decoded {
  /** Without a byte-order mark. */
  readonly text: string;
  /** Bytes for an edited text, as the file had them. None if its encoding lacks a character. */
  encode(text: string): Buffer | undefined;
}

interface Codec {
  readonly mark: Buffer;
  decode(bytes: Buffer): Decoded;
}

/** Windows-1252 is Latin-1 but for these, from 0x80 on. Some releases of Node 20 and 22 decode them wrongly. */
const WINDOWS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const NOT_ASCII = /[\x80-\uffff]+/g;

function fromWindows(bytes: string): string {
  return bytes.replace(/[\x80-\x9f]/g, (byte) => WINDOWS[byte.charCodeAt(0) - 0x80]);
}

function toWindows(text: string): string {
  return text.replace(/[\u0100-\uffff]/g, (it) =>
    WINDOWS.includes(it) ? String.fromCharCode(0x80 + WINDOWS.indexOf(it)) : it,
  );
}

/**
 * Text that is not valid UTF-8 is usually Latin-1, or UTF-8 with a Latin-1 comment pasted in. So each run of high bytes
 * is read by itself, and is written back as it came, which also keeps comments in any other code page intact.
 * Here a string of characters below 256 stands for bytes.
 */
function decodeMixed(bytes: Buffer): Decoded {
  const bytesOf = new Map<string, string>();
  let hasUtf8 = false;
  const text = bytes.toString('latin1').replace(NOT_ASCII, (run) => {
    const raw = Buffer.from(run, 'latin1');
    const decoded = isUtf8(raw) ? raw.toString() : fromWindows(run);
    hasUtf8 ||= isUtf8(raw);
    bytesOf.set(decoded, run);
    return decoded;
  });
  const encodeNew = (run: string): string => (hasUtf8 ? Buffer.from(run).toString('latin1') : toWindows(run));
  return {
    text,
    encode(edited) {
      const encoded = edited.replace(NOT_ASCII, (run) => bytesOf.get(run) ?? encodeNew(run));
      return /[\u0100-\uffff]/.test(encoded) ? undefined : Buffer.from(encoded, 'latin1');
    },
  };
}

function swapped(bytes: Buffer): Buffer {
  return Buffer.from(bytes).swap16();
}

const UTF8: Codec = {
  mark: Buffer.of(0xef, 0xbb, 0xbf),
  decode: (bytes) =>
    isUtf8(bytes) ? { text: bytes.toString(), encode: (text) => Buffer.from(text) } : decodeMixed(bytes),
};

const UTF16LE: Codec = {
  mark: Buffer.of(0xff, 0xfe),
  decode: (bytes) => ({ text: bytes.toString('utf16le'), encode: (text) => Buffer.from(text, 'utf16le') }),
};

const UTF16BE: Codec = {
  mark: Buffer.of(0xfe, 0xff),
  decode: (bytes) => ({
    text: swapped(bytes).toString('utf16le'),
    encode: (text) => swapped(Buffer.from(text, 'utf16le')),
  }),
};

function startsWith(bytes: Buffer, mark: Buffer): boolean {
  return bytes.subarray(0, mark.length).equals(mark);
}

/** In UTF-16 an ASCII character has a zero byte, always on the same side. Any program has many; other text has none. */
function guessCodec(bytes: Buffer): Codec {
  if (!bytes.includes(0)) return UTF8;
  const zeros = [0, 0];
  bytes.forEach((byte, i) => byte === 0 && zeros[i % 2]++);
  if (Math.max(...zeros) < bytes.length / 8) return UTF8;
  return zeros[1] > zeros[0] ? UTF16LE : UTF16BE;
}

const UTF32_MARKS = [Buffer.of(0xff, 0xfe, 0, 0), Buffer.of(0, 0, 0xfe, 0xff)];
const BINARY = 'it is a binary file, not text';

/** Returns why not, if the bytes are no text. */
export function decode(bytes: Buffer): Decoded | string {
  if (UTF32_MARKS.some((mark) => startsWith(bytes, mark))) return 'it is in UTF-32; save it as UTF-8';
  const marked = [UTF8, UTF16LE, UTF16BE].find(({ mark }) => startsWith(bytes, mark));
  const codec = marked ?? guessCodec(bytes);
  if (codec !== UTF8 && bytes.length % 2 === 1) return marked ? 'it is UTF-16 that ends in half a character' : BINARY;
  const mark = marked?.mark ?? Buffer.of();
  const { text, encode } = codec.decode(bytes.subarray(mark.length));
  if (text.includes('\0')) return BINARY;
  return {
    text,
    encode(edited) {
      const encoded = encode(edited);
      return encoded && Buffer.concat([mark, encoded]);
    },
  };
}
