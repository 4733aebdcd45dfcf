import type { Span } from '../../model/issue.js';

export type LiteralType = 'string' | 'boolean' | 'integer' | 'long' | 'decimal' | 'date' | 'dateTime' | 'time';

// prettier-ignore
export type BinaryOperator =
  | '*' | '/' | 'div' | 'mod' | '+' | '-' | '&' | '|'
  | '<' | '<=' | '>' | '>=' | '=' | '~' | '!=' | '!~'
  | 'in' | 'contains' | 'and' | 'or' | 'xor' | 'implies';

/**
 * A parsed FHIRPath expression. Parentheses leave no node. A span counts from the start of the text that was given to
 * the parser, and covers the name alone for a `name` or `call`, and the operator for a `binary`.
 */
export type Expression = Span &
  (
    | { readonly kind: 'empty' }
    /** `value` is the text that FHIR would hold: escapes resolved, and no `@`, `@T`, final `T` or `L`. */
    | { readonly kind: 'literal'; readonly type: LiteralType; readonly value: string }
    /** `calendar` marks an unquoted unit, such as `days`. */
    | { readonly kind: 'quantity'; readonly value: string; readonly unit: string; readonly calendar: boolean }
    /** `input.name`, or with no input a name at the start of a path. */
    | { readonly kind: 'name'; readonly input?: Expression; readonly name: string }
    | {
        readonly kind: 'call';
        readonly input?: Expression;
        readonly name: string;
        readonly arguments: readonly Expression[];
      }
    /** `%name` */
    | { readonly kind: 'variable'; readonly name: string }
    | { readonly kind: 'special'; readonly name: '$this' | '$index' | '$total' }
    | { readonly kind: 'index'; readonly input: Expression; readonly index: Expression }
    | { readonly kind: 'unary'; readonly operator: '+' | '-'; readonly operand: Expression }
    | {
        readonly kind: 'binary';
        readonly operator: BinaryOperator;
        readonly left: Expression;
        readonly right: Expression;
      }
    /** `type` is as written, perhaps qualified: `FHIR.Patient`. */
    | { readonly kind: 'type'; readonly operator: 'is' | 'as'; readonly operand: Expression; readonly type: string }
  );
