import { cast } from './cast.js';
import { c, cc, cp, id, qty } from './data-types.js';
import { dateOp, toDate, toDateTime, toTime, unixToDate, unixToDateTime, unixToTime } from './dates.js';
import { escape } from './escape.js';
import { pointer, reference, uuid } from './identity.js';
import { append, truncate } from './strings.js';
import { copy, create, evaluate } from './structural.js';
import type { Transform } from './transform.js';
import { translate } from './translate.js';

export const transforms: ReadonlyMap<string, Transform> = new Map(
  Object.entries({
    create,
    copy,
    truncate,
    escape,
    cast,
    append,
    translate,
    reference,
    dateOp,
    uuid,
    pointer,
    evaluate,
    cc,
    c,
    qty,
    id,
    cp,
    toDateTime,
    toDate,
    toTime,
    unixToDateTime,
    unixToDate,
    unixToTime,
  }),
);
