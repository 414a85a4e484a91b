import { formatLiteral, type Member, ModelError } from "@sppa/core";
import { textOf } from "../compile/typed.js";
import { memberOf } from "../data/scanner.js";
import { MAX_FIELD_WIDTH } from "../limits.js";

const DIRECTIVE = /\\(.)|%%|%([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?(.?)/gsu;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t" };
const RADIXES: ReadonlyMap<string, number> = new Map(Object.entries({ d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 }));
/** JavaScript writes a number in full below this size, with up to this many decimals. */
const NATIVE_SIZE = 1e21;
const NATIVE_DECIMALS = 100;

/** The digits of `size · 10^decimals`, rounded from the exact binary value with ties to even, as C rounds. */
function scaledDigits(size: number, decimals: number): string {
  let whole = size;
  let denominator = 1n;
  for (; !Number.isInteger(whole); whole *= 2) denominator *= 2n;
  const power = 10n ** BigInt(Math.abs(decimals));
  const numerator = BigInt(whole) * (decimals > 0 ? power : 1n);
  if (decimals < 0) denominator *= power;
  const quotient = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return String(excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient);
}

/**
 * JavaScript also rounds from the exact value, but a tie upward. With one more digit a tie ends in 5, so where
 * `longer` does not, its rounding is that of C.
 */
function mayTie(longer: string): boolean {
  return /5(e|$)/.test(longer);
}

function fixed(size: number, decimals: number): string {
  if (size < NATIVE_SIZE && decimals < NATIVE_DECIMALS && !mayTie(size.toFixed(decimals + 1)))
    return decimals === 0 ? `${size.toFixed(0)}.` : size.toFixed(decimals);
  const digits = scaledDigits(size, decimals).padStart(decimals + 1, "0");
  return `${digits.slice(0, digits.length - decimals)}.${digits.slice(digits.length - decimals)}`;
}

function scientific(size: number, decimals: number): { mantissa: string; exponent: number } {
  if (decimals < NATIVE_DECIMALS && !mayTie(size.toExponential(decimals + 1))) {
    const [mantissa, exponent] = size.toExponential(decimals).split("e");
    return { mantissa: decimals === 0 ? `${mantissa}.` : mantissa, exponent: Number(exponent) };
  }
  let exponent = Number(size.toExponential(30).split("e")[1]);
  if (scaledDigits(size, decimals - exponent).length > decimals + 1) exponent++;
  const digits = scaledDigits(size, decimals - exponent).padEnd(decimals + 1, "0");
  return { mantissa: `${digits[0]}.${digits.slice(1)}`, exponent };
}

/** `%f`, `%e` or `%g` of a finite number that is not negative. */
function decimal(size: number, style: string, precision: number, keepsPoint: boolean): string {
  if (style === "g" && !keepsPoint && Number.isSafeInteger(size) && size < 10 ** precision) return String(size);
  const trimmed = (text: string): string =>
    keepsPoint ? text : (style === "g" ? text.replace(/0+$/, "") : text).replace(/\.$/, "");
  if (style === "f") return trimmed(fixed(size, precision));
  const decimals = style === "g" ? Math.max(0, precision - 1) : precision;
  const { mantissa, exponent } = scientific(size, decimals);
  if (style === "g" && exponent >= -4 && exponent <= decimals) return trimmed(fixed(size, decimals - exponent));
  return `${trimmed(mantissa)}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

interface Conversion {
  readonly flags: string;
  /** NaN for a `*`, here and in `precision`. */
  readonly width: number;
  readonly precision: number | undefined;
  readonly letter: string;
}

function padded(text: string, { flags, width }: Conversion): string {
  if (width === 0) return text;
  const padding = " ".repeat(Math.max(0, width - [...text].length));
  return flags.includes("-") ? text + padding : padding + text;
}

function convertNumber(given: number, conversion: Conversion): string {
  const { flags, width, precision, letter } = conversion;
  const radix = RADIXES.get(letter);
  const isWhole = radix !== undefined;
  const value = isWhole ? Math.round(given) : given;
  const size = Math.abs(value);
  const sign = value < 0 ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  if (size === Infinity) return padded(`${sign}Infinity`, conversion);
  let digits = isWhole
    ? (size === 0 && precision === 0 ? "" : BigInt(size).toString(radix)).padStart(precision ?? 0, "0")
    : decimal(size, letter.toLowerCase(), precision ?? 6, flags.includes("#"));
  if (flags.includes("0") && !flags.includes("-") && !(isWhole && precision !== undefined)) {
    digits = digits.padStart(width - sign.length, "0");
  }
  return padded(sign + ("EGX".includes(letter) ? digits.toUpperCase() : digits), conversion);
}

/** A member as a data section would have it: in quotes only where it needs them. */
export function memberText(member: Member): string {
  if (typeof member === "number") return textOf(member);
  return /^[\p{L}_][\p{L}\p{M}\d_+.-]*$/u.test(member) ? member : formatLiteral(member);
}

function convert(value: Member | boolean, conversion: Conversion): string {
  const { precision, letter } = conversion;
  if (letter === "s") {
    const text = typeof value === "boolean" ? (value ? "T" : "F") : textOf(value);
    return padded(precision === undefined ? text : [...text].slice(0, precision).join(""), conversion);
  }
  if (letter === "q" || letter === "Q") {
    const member = typeof value === "boolean" ? +value : value;
    return padded(letter === "Q" ? formatLiteral(textOf(member)) : memberText(member), conversion);
  }
  if (letter === "c")
    return padded([...(typeof value === "number" ? String.fromCharCode(value) : `${value}`)][0] ?? "", conversion);
  const number = typeof value === "string" ? memberOf(value) : Number(value);
  if (typeof number === "number") return convertNumber(number, conversion);
  throw new ModelError(`%${letter} needs a number, but gets ${formatLiteral(number)}; a string takes %s`);
}

/** A `%` with what follows it, and the plain text before it. `fault` says why it converts nothing. */
interface Directive {
  readonly before: string;
  readonly conversion: Conversion;
  readonly fault: string | undefined;
}

function faultOf(directive: string, { width, precision = 0, letter }: Conversion): string | undefined {
  if (!/[diuoxXfFeEgGscqQ]/.test(letter))
    return `\`${directive}\` is not a conversion; printf has %d %i %u %o %x %X %f %F %e %E %g %G %s %c %q %Q and %%`;
  if (!(width > MAX_FIELD_WIDTH || precision > MAX_FIELD_WIDTH)) return undefined;
  return `\`${directive}\` asks for more than the limit of ${MAX_FIELD_WIDTH} characters`;
}

function readFormat(format: string): { directives: Directive[]; ending: string } {
  const directives: Directive[] = [];
  let text = "";
  let from = 0;
  for (const found of format.matchAll(DIRECTIVE)) {
    const [directive, escaped, flags, width, precision, letter] = found;
    text += format.slice(from, found.index);
    from = found.index + directive.length;
    if (escaped !== undefined) text += ESCAPES[escaped] ?? escaped;
    else if (directive === "%%") text += "%";
    else {
      const digits = precision === undefined ? undefined : Number(precision);
      const conversion = { flags, width: Number(width), precision: digits, letter };
      directives.push({ before: text, conversion, fault: faultOf(directive, conversion) });
      text = "";
    }
  }
  return { directives, ending: text + format.slice(from) };
}

/** The conversion with the numbers that its stars stand for. A negative width aligns to the left. */
function withoutStars(conversion: Conversion, nextValue: () => number): Conversion {
  const width = Number.isNaN(conversion.width) ? nextValue() : conversion.width;
  const precision = Number.isNaN(conversion.precision) ? nextValue() : conversion.precision;
  const flags = width < 0 ? `${conversion.flags}-` : conversion.flags;
  const plain = {
    ...conversion,
    flags,
    width: Math.abs(width),
    precision: (precision ?? -1) < 0 ? undefined : precision,
  };
  const fault = faultOf(`%*${conversion.letter}`, plain);
  if (fault !== undefined) throw new ModelError(fault);
  return plain;
}

/**
 * C's `sprintf`, as MathProg has it: `%d` rounds, and the text ends at a conversion that has no value left.
 * The function reads its format again only when that changes, so each statement has one of its own.
 * As AMPL has it, the format repeats for values that are left over, and `%.g` gives every digit.
 */
export function formatterLikeC(isAmpl = false): (format: string, values: readonly (Member | boolean)[]) => string {
  let latest = "";
  let { directives, ending } = readFormat(latest);
  return (format, values) => {
    if (format !== latest) ({ directives, ending } = readFormat(format));
    latest = format;
    let text = "";
    let next = 0;
    do {
      for (const { before, conversion: written, fault } of directives) {
        text += before;
        if (next >= values.length) return text;
        if (fault !== undefined) throw new ModelError(fault);
        const hasStar = Number.isNaN(written.width) || Number.isNaN(written.precision);
        const conversion = hasStar ? withoutStars(written, () => Math.round(Number(values[next++])) || 0) : written;
        if (next >= values.length) return text;
        const value = values[next++];
        const isFull = isAmpl && conversion.letter === "g" && conversion.precision === 0 && typeof value === "number";
        text += isFull ? padded(String(value), conversion) : convert(value, conversion);
      }
      text += ending;
    } while (isAmpl && next > 0 && next < values.length);
    return text;
  };
}
