import type { Expression } from '../../language/fhirpath/expression.js';
import type { Node } from '../../model/node.js';
import { compileCriterion, fault, tooMany, truthOf } from '../context.js';
import { countOf } from '../items.js';
import { parseDecimal, printDecimal, withoutTrailingZeros } from '../values/decimal.js';
import { convertQuantity } from '../values/order.js';
import {
  isNumber,
  numberOf,
  parseQuantity,
  printQuantity,
  quantityNode,
  quantityOf,
  warnOfComparator,
} from '../values/quantity.js';
import type { SystemKind } from '../values/system-values.js';
import { parseTemporal, printTemporal } from '../values/temporal.js';
import { ofItem, onInput, textArgument, type Family, type Running } from './definition.js';

type Convert = (item: Node, given: readonly Node[], running: Running) => Node | undefined;

const truths = new Map([
  ...['true', 't', 'yes', 'y', '1', '1.0'].map((word) => [word, 'true'] as const),
  ...['false', 'f', 'no', 'n', '0', '0.0'].map((word) => [word, 'false'] as const),
]);

function booleanText(item: Node): string | undefined {
  const number = numberOf(item);
  return truths.get(number ? printDecimal(withoutTrailingZeros(number)) : (item.value?.toLowerCase() ?? ''));
}

function wholeText(bits: number): (item: Node) => string | undefined {
  return ({ type: { primitive }, value = '' }) => {
    if (primitive === 'boolean') return value === 'true' ? '1' : '0';
    if (!['string', 'integer', 'long'].includes(primitive ?? '') || !/^[+-]?\d+$/.test(value)) return undefined;
    const whole = BigInt(value);
    return BigInt.asIntN(bits, whole) === whole ? String(whole) : undefined;
  };
}

function decimalText(item: Node): string | undefined {
  const { type, value = '' } = item;
  if (type.primitive === 'boolean') return value === 'true' ? '1.0' : '0.0';
  if (isNumber(item)) return value;
  const number = type.primitive === 'string' && /^[+-]?\d+(\.\d+)?$/.test(value) && parseDecimal(value);
  return number ? printDecimal(number) : undefined;
}

function temporalText(kind: 'date' | 'dateTime' | 'time'): (item: Node) => string | undefined {
  const sources = kind === 'time' ? ['string', 'time'] : ['string', 'date', 'dateTime'];
  return ({ type: { primitive = '' }, value = '' }) => {
    const temporal = sources.includes(primitive) && parseTemporal(kind === 'time' ? kind : 'dateTime', value);
    if (!temporal) return undefined;
    return kind === 'date' ? printTemporal({ ...temporal, fields: temporal.fields.slice(0, 3), fraction: '' }) : value;
  };
}

function stringText(item: Node): string | undefined {
  const quantity = item.value === undefined && quantityOf(item);
  return quantity ? printQuantity(quantity) : item.value;
}

const toQuantity: Convert = (item, [unit], running) => {
  const { context } = running;
  const text = item.type.primitive === 'boolean' ? decimalText(item) : item.type.primitive === 'string' && item.value;
  const quantity = text ? parseQuantity(text) : quantityOf(item);
  const converted = quantity && unit ? convertQuantity(quantity, textArgument(unit, running), context) : quantity;
  return converted && quantityNode(converted, context.values);
};

/** The pair `toX()` and `convertsToX()`. */
function conversions(returns: SystemKind, convert: Convert, most = 0): Family {
  const name = returns.charAt(0).toUpperCase() + returns.slice(1);
  return {
    [`to${name}`]: {
      arity: [0, most],
      returns,
      compile: ofItem((item, given, running) => {
        warnOfComparator(item, running.frame);
        return convert(item, given, running);
      }),
    },
    [`convertsTo${name}`]: {
      arity: [0, most],
      returns: 'boolean',
      compile(call) {
        const { scope, values } = call.context;
        const converts = ofItem((item, given, running) => values.boolean(!!convert(item, given, running)))(call);
        // In a map, as in the HL7 engine, the answer is never empty, so that `.not()` catches a missing value.
        return scope.inMap ? (...given) => converts(...given) ?? values.boolean(false) : converts;
      },
    },
  };
}

function toPrimitive(kind: Exclude<SystemKind, 'Quantity'>, textOf: (item: Node) => string | undefined): Family {
  return conversions(kind, (item, _, { context }) => {
    const text = textOf(item);
    return text === undefined ? undefined : context.values.of(kind, text);
  });
}

export const conversion: Family = {
  iif: {
    arity: [2, 3],
    returns: 'arguments',
    many: true,
    takes: 'expressions',
    compile(call) {
      const context = onInput(call);
      const [condition, ...branches] = call.arguments;
      const criterion = compileCriterion(condition as Expression, context);
      const [then, otherwise] = branches.map((branch) => context.compile(branch, context));
      return (focus, frame, locals) => {
        const item = call.input(focus, frame, locals);
        if (countOf(item) > 1) throw fault(context, tooMany(call.name, countOf(item)));
        return (truthOf(criterion(item, frame, locals), context) ? then : otherwise)?.(item, frame, locals);
      };
    },
  },
  ...toPrimitive('boolean', booleanText),
  ...toPrimitive('integer', wholeText(32)),
  ...toPrimitive('long', wholeText(64)),
  ...toPrimitive('decimal', decimalText),
  ...toPrimitive('date', temporalText('date')),
  ...toPrimitive('dateTime', temporalText('dateTime')),
  ...toPrimitive('time', temporalText('time')),
  ...toPrimitive('string', stringText),
  ...conversions('Quantity', toQuantity, 1),
};
