import { misfit } from '../context.js';
import { withAmount } from '../operators/arithmetic.js';
import { precisionOf, temporalBoundary } from '../values/calendar.js';
import { decimalBoundary } from '../values/decimal.js';
import { isQuantity, numberOf, quantityOf, warnOfComparator } from '../values/quantity.js';
import { printTemporal, temporalOf } from '../values/temporal.js';
import { integerArgument, ofItem, wrongType, type Family, type FunctionDefinition } from './definition.js';

const usualPlaces = 8;
const mostPlaces = 28;
const wanted = 'a number, a quantity, a date or a time';

function boundary(side: 'low' | 'high'): FunctionDefinition {
  return {
    arity: [0, 1],
    returns: 'input',
    compile: ofItem((item, [argument], running) => {
      const { context, frame } = running;
      const precision = argument && integerArgument(argument, running);
      const temporal = temporalOf(item);
      if (temporal) {
        const moment = temporalBoundary(temporal, side, precision);
        return moment && context.values.of(moment.kind, printTemporal(moment));
      }
      if (!isQuantity(item.type) && !numberOf(item)) return misfit(context, frame, wrongType(wanted, item, running));
      warnOfComparator(item, frame);
      const places = precision ?? usualPlaces;
      if (places < 0 || places > mostPlaces) return undefined;
      return withAmount(item, (amount) => decimalBoundary(amount, side, places), context, 'decimal');
    }),
  };
}

export const boundaries: Family = {
  lowBoundary: boundary('low'),
  highBoundary: boundary('high'),
  precision: {
    arity: [0, 0],
    returns: 'integer',
    compile: ofItem((item, _, running) => {
      const temporal = temporalOf(item);
      const digits = temporal ? precisionOf(temporal) : quantityOf(item)?.value.scale;
      const { context, frame } = running;
      return context.values.integer(digits) ?? misfit(context, frame, wrongType(wanted, item, running));
    }),
  },
};
