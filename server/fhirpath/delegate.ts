import { createRequire } from 'node:module';
import { installedPath } from '../model/installation.js';
import type { Node } from '../model/node.js';
import { fault, type ValueContext } from './context.js';
import { parseDecimal, printDecimal, significant, type Decimal } from './values/decimal.js';
import { parseQuantity, printQuantity, quantityNode, type Quantity } from './values/quantity.js';

/** What we hand to the `fhirpath` package. */
type Operand = string | Decimal | Quantity;

type Compiled = (focus: object, variables?: Record<string, unknown>) => unknown[];

interface Package {
  compile(text: string, model: undefined, options: object): Compiled;
}

const options = { preciseMath: true, keepDecimalTypes: true, resolveInternalTypes: false };
const mostCompiled = 1000;
/** FHIR's decimal holds 18 digits, and the last ones of a conversion factor are noise. */
const resultDigits = 15;

let library: Package | undefined;
const compiled = new Map<string, Compiled>();

function compile(text: string): Compiled {
  // Loading takes longer than the rest of a start, and few maps need it.
  library ??= createRequire(installedPath('package.json'))('fhirpath') as Package;
  let evaluate = compiled.get(text);
  if (!evaluate) {
    if (compiled.size >= mostCompiled) compiled.clear();
    compiled.set(text, (evaluate = library.compile(text, undefined, options)));
  }
  return evaluate;
}

function packageValue(operand: Operand): unknown {
  if (typeof operand === 'string') return operand;
  if ('units' in operand) return compile('%text.toDecimal()')({}, { text: printDecimal(operand) })[0];
  return compile('%text.toQuantity()')({}, { text: printQuantity(operand) })[0];
}

/**
 * Has the `fhirpath` package work out a formula, such as `%a.sqrt()`, that gives a boolean, a number or a quantity.
 * The operands go as variables, so no data is ever parsed as an expression.
 */
export function delegate(formula: string, operands: Record<string, Operand>, context: ValueContext): Node | undefined {
  let result: unknown;
  // Its UCUM library prints a unit that it cannot read, which would put data into a log or amid a command's output.
  const { log } = console;
  console.log = () => undefined;
  try {
    const variables = Object.entries(operands).map(([name, operand]) => [name, packageValue(operand)] as const);
    [result] = compile(formula)({}, Object.fromEntries(variables));
  } catch (error) {
    throw fault(context, error instanceof Error ? error.message : String(error));
  } finally {
    console.log = log;
  }
  const { values } = context;
  if (result === undefined || typeof result === 'boolean') return values.boolean(result);
  const [digits, ...unit] = String(result).split(' ');
  const number = parseDecimal(digits);
  if (!number) return undefined;
  const text = printDecimal(significant(number, resultDigits));
  const quantity = unit.length ? parseQuantity([text, ...unit].join(' ')) : undefined;
  return quantity ? quantityNode(quantity, values) : values.of('decimal', text);
}
