// What a careful user would write for the time types of X.680: check the text, and drop or restore its separators.

const DATE = String.raw`(\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])`;
const CLOCK = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d`;
const PATTERNS = {
  date: new RegExp(`^${DATE}$`),
  timeOfDay: new RegExp(`^${CLOCK}$`),
  dateTime: new RegExp(`^${DATE}T${CLOCK}$`),
  time: new RegExp(String.raw`^${DATE}T${CLOCK}(?:\.\d+)?(?:Z|[+-]\d\d(?::[0-5]\d)?)?$`),
  duration: /^P(?=.)(?:\d+Y)?(?:\d+M)?(?:\d+D)?(?:T(?=.)(?:\d+H)?(?:\d+M)?(?:\d+(?:\.\d+)?S)?)?$/,
};

const isDayOfMonth = (year, month, day) => day <= 28 || day <= new Date(Date.UTC(year, month, 0)).getUTCDate();

function checked(pattern, text) {
  const match = pattern.exec(text);
  if (match && (match.length === 1 || isDayOfMonth(+match[1], +match[2], +match[3]))) return text;
  throw new Error('not a valid time');
}

const packDate = (text) => text.slice(0, 4) + text.slice(5, 7) + text.slice(8, 10);
const unpackDate = (digits) => `${digits.slice(0, 4)}-${digits.slice(4, 6)}-${digits.slice(6, 8)}`;
const packClock = (text, at) => text.slice(at, at + 2) + text.slice(at + 3, at + 5) + text.slice(at + 6);
const unpackClock = (digits, at) =>
  `${digits.slice(at, at + 2)}:${digits.slice(at + 2, at + 4)}:${digits.slice(at + 4)}`;
const unchanged = (text) => text;

const HIGH_TAG = 0x1f;

/** `write` and `read` for asn1, which leaves the first octet of a high tag number to its user. */
function codec(tagNumber, pattern, pack, unpack) {
  function write(w, text) {
    if (tagNumber >= HIGH_TAG) w.writeByte(HIGH_TAG);
    w.writeString(pack(checked(pattern, text)), tagNumber);
  }
  function read(r) {
    if (tagNumber >= HIGH_TAG) r.readByte();
    return checked(pattern, unpack(r.readString(tagNumber)));
  }
  return [write, read];
}

export const isoTimes = {
  date: codec(31, PATTERNS.date, packDate, unpackDate),
  timeOfDay: codec(
    32,
    PATTERNS.timeOfDay,
    (text) => packClock(text, 0),
    (digits) => unpackClock(digits, 0),
  ),
  dateTime: codec(
    33,
    PATTERNS.dateTime,
    (text) => packDate(text) + packClock(text, 11),
    (digits) => `${unpackDate(digits)}T${unpackClock(digits, 8)}`,
  ),
  duration: codec(
    34,
    PATTERNS.duration,
    (text) => text.slice(1),
    (text) => `P${text}`,
  ),
  time: codec(14, PATTERNS.time, unchanged, unchanged),
};
