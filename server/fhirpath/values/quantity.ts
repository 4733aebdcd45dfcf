import { childText, Node, setChild } from '../../model/node.js';
import { perType } from '../../model/type.js';
import type { Frame } from '../scope.js';
import { calendarUnit, calendarUnits, isDefinite, type CalendarUnit } from './calendar.js';
import { parseDecimal, printDecimal, type Decimal } from './decimal.js';
import type { SystemValues } from './system-values.js';

export const ucumUrl = 'http://unitsofmeasure.org';

export interface Quantity {
  readonly value: Decimal;
  readonly unit: string;
  /** Whether the unit is a word such as `days`. */
  readonly calendar: boolean;
  /** The code system of a unit that is not UCUM's. */
  readonly system?: string;
}

export const isQuantity = perType((type) => type.kind === 'complex' && type.isA('Quantity'));

export function isNumber({ type: { primitive } }: Node): boolean {
  return primitive === 'integer' || primitive === 'decimal' || primitive === 'long';
}

export function numberOf(node: Node): Decimal | undefined {
  return isNumber(node) ? parseDecimal(node.value) : undefined;
}

/** A Quantity that has a value, or a number as a quantity of unit 1. */
export function quantityOf(node: Node): Quantity | undefined {
  const value = isQuantity(node.type) ? parseDecimal(childText(node, 'value')) : numberOf(node);
  if (!value) return undefined;
  const [code, text, system] = ['code', 'unit', 'system'].map((name) => childText(node, name));
  if (text && calendarUnit(text) && (node.type.facts.system || !code)) return { value, unit: text, calendar: true };
  return { value, unit: code ?? text ?? '1', calendar: false, system: system === ucumUrl ? undefined : system };
}

/** FHIRPath's quantities have no comparator, so to whatever computes with it, `< 5 mg` is `5 mg`. */
export function warnOfComparator(node: Node, { session }: Frame): void {
  const comparator = node.children && isQuantity(node.type) ? childText(node, 'comparator') : undefined;
  if (comparator)
    session.warn(`The comparator "${comparator}" of a quantity was ignored, and its value taken as exact.`);
}

/** Laid out as the HL7 engine writes it: a UCUM unit is the `code`, and a calendar word the `unit`. */
export function quantityNode({ value, unit, calendar, system }: Quantity, values: SystemValues): Node {
  const word = calendar ? calendarUnit(unit) : undefined;
  const code = word ? (isDefinite(word) ? word.ucum : undefined) : unit;
  const texts = { value: printDecimal(value), unit: word && unit, system: code && (system ?? ucumUrl), code };
  const node = new Node(values.type('Quantity'));
  for (const [name, text] of Object.entries(texts)) {
    const element = node.type.element(name);
    if (element?.types[0] && text !== undefined) setChild(node, element.index, new Node(element.types[0], text));
  }
  return node;
}

export function printQuantity({ value, unit, calendar }: Quantity): string {
  return `${printDecimal(value)} ${calendar ? unit : `'${unit.replace(/['\\]/g, '\\$&')}'`}`;
}

export function parseQuantity(text: string): Quantity | undefined {
  const [, digits, quoted, word] = /^([+-]?\d+(?:\.\d+)?)\s*(?:'([^']+)'|([a-zA-Z]+))?$/.exec(text) ?? [];
  const value = parseDecimal(digits);
  if (!value || (word && !calendarUnit(word))) return undefined;
  return { value, unit: quoted ?? word ?? '1', calendar: word !== undefined };
}

export function haveSameUnit(left: Quantity, right: Quantity): boolean {
  if (left.calendar && right.calendar) return calendarUnit(left.unit) === calendarUnit(right.unit);
  return left.unit === right.unit && left.system === right.system;
}

/** FHIR reads the UCUM years and months of a resource as the calendar's, but FHIRPath does not for a literal. */
export function durationUnit({ unit }: Quantity, isLiteral: boolean): CalendarUnit | undefined {
  return calendarUnit(unit) ?? calendarUnits.find((one) => one.ucum === unit && (isDefinite(one) || !isLiteral));
}
