/**
 * Exact decimals that keep their digits: 1.50 + 1.50 is 3.00. The `fhirpath` package drops trailing zeros, and in
 * FHIR those state the precision of a measurement.
 */
export interface Decimal {
  readonly units: bigint;
  /** The count of digits after the point. */
  readonly scale: number;
}

export type Rounding = 'nearest' | 'floor' | 'ceiling' | 'truncate';

const decimalForm = /^([+-]?\d+)(?:\.(\d+))?(?:[eE]([+-]?\d{1,3}))?$/;
const quotientDigits = 8;
const longestExactQuotient = 17;

const tenTo = (power: number): bigint => 10n ** BigInt(power);
const magnitude = (units: bigint): bigint => (units < 0n ? -units : units);

export function parseDecimal(text: string | undefined): Decimal | undefined {
  const [, whole, fraction = '', exponent = '0'] = decimalForm.exec(text ?? '') ?? [];
  if (whole === undefined) return undefined;
  const scale = fraction.length - Number(exponent);
  const units = BigInt(whole + fraction);
  return scale < 0 ? { units: units * tenTo(-scale), scale: 0 } : { units, scale };
}

export function printDecimal({ units, scale }: Decimal): string {
  const digits = String(magnitude(units)).padStart(scale + 1, '0');
  return (units < 0n ? '-' : '') + (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
}

function roundedQuotient(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  const quotient = dividend / divisor;
  const rest = dividend % divisor;
  if (rest === 0n || rounding === 'truncate') return quotient;
  const negative = dividend < 0n !== divisor < 0n;
  const away =
    rounding === 'nearest' ? 2n * magnitude(rest) >= magnitude(divisor) : negative === (rounding === 'floor');
  return away ? quotient + (negative ? -1n : 1n) : quotient;
}

export function rescale(value: Decimal, scale: number, rounding: Rounding = 'nearest'): Decimal {
  if (scale === value.scale) return value;
  if (scale > value.scale) return { units: value.units * tenTo(scale - value.scale), scale };
  return { units: roundedQuotient(value.units, tenTo(value.scale - scale), rounding), scale };
}

export function withoutTrailingZeros({ units, scale }: Decimal): Decimal {
  for (; scale > 0 && units % 10n === 0n; scale--) units /= 10n;
  return { units, scale };
}

/** Cuts a fraction short, so that no more than this many digits are significant. */
export function significant(value: Decimal, digits: number): Decimal {
  const excess = String(magnitude(value.units)).length - digits;
  return excess > 0 ? withoutTrailingZeros(rescale(value, Math.max(0, value.scale - excess))) : value;
}

function aligned(left: Decimal, right: Decimal): [bigint, bigint, number] {
  const scale = Math.max(left.scale, right.scale);
  return [rescale(left, scale).units, rescale(right, scale).units, scale];
}

export function compareDecimals(left: Decimal, right: Decimal): number {
  const [a, b] = aligned(left, right);
  return a === b ? 0 : a < b ? -1 : 1;
}

/** Equal when both are rounded to the precision of the less precise. */
export function equivalentDecimals(left: Decimal, right: Decimal): boolean {
  const scale = Math.min(withoutTrailingZeros(left).scale, withoutTrailingZeros(right).scale);
  return rescale(left, scale).units === rescale(right, scale).units;
}

export function negate({ units, scale }: Decimal): Decimal {
  return { units: -units, scale };
}

export function absolute({ units, scale }: Decimal): Decimal {
  return { units: magnitude(units), scale };
}

export function add(left: Decimal, right: Decimal): Decimal {
  const [a, b, scale] = aligned(left, right);
  return { units: a + b, scale };
}

export function subtract(left: Decimal, right: Decimal): Decimal {
  return add(left, negate(right));
}

export function multiply(left: Decimal, right: Decimal): Decimal {
  return { units: left.units * right.units, scale: left.scale + right.scale };
}

/** Exact where the quotient ends. Otherwise it has FHIRPath's eight places, or eight digits if that is more. */
export function divide(left: Decimal, right: Decimal): Decimal | undefined {
  const [a, b] = aligned(left, right);
  if (b === 0n) return undefined;
  const quotient = (scale: number): Decimal => ({ units: roundedQuotient(a * tenTo(scale), b, 'nearest'), scale });
  if ((a * tenTo(longestExactQuotient)) % b === 0n) {
    const exact = withoutTrailingZeros(quotient(longestExactQuotient));
    return rescale(exact, Math.max(exact.scale, left.scale - right.scale));
  }
  const leadingZeros = Math.max(0, String(magnitude(b / a)).length - 1);
  return quotient(quotientDigits + leadingZeros);
}

export function divideWhole(left: Decimal, right: Decimal): Decimal | undefined {
  const [a, b] = aligned(left, right);
  return b === 0n ? undefined : { units: a / b, scale: 0 };
}

export function remainder(left: Decimal, right: Decimal): Decimal | undefined {
  const [a, b, scale] = aligned(left, right);
  return b === 0n ? undefined : { units: a % b, scale };
}

/** The least or greatest number that would be written with these digits. */
export function decimalBoundary(value: Decimal, side: 'low' | 'high', scale: number): Decimal {
  const half = { units: side === 'low' ? -5n : 5n, scale: value.scale + 1 };
  return rescale(add(value, half), scale, side === 'low' ? 'floor' : 'ceiling');
}
