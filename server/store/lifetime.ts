import type { Expression, ExpressionBuilder, SqlBool } from 'kysely';
import type { Tables } from './tables.js';

type Condition = (eb: ExpressionBuilder<Tables, 'resources' | 'packages'>) => Expression<SqlBool>;

/** Selects the rows that held just after the change with this sequence number, or without one, those that hold now. */
export function heldAt(sequence?: number): Condition {
  return (eb) =>
    sequence === undefined
      ? eb('ended', 'is', null)
      : eb.and([eb('sequence', '<=', sequence), eb.or([eb('ended', 'is', null), eb('ended', '>', sequence)])]);
}
