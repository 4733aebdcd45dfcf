import { setImmediate as nextTurn } from 'node:timers/promises';
import { sql, type RawBuilder, type SqlBool } from 'kysely';
import type { Resource } from '../../model/json.js';
import { heldAt } from '../lifetime.js';
import { headOf, type Shelf, type VersionHead } from '../resources.js';
import type { Database, ResourceRow } from '../tables.js';
import type { Criterion, Test } from './criteria.js';
import { sortField, type SortKey, type SortRule } from './order.js';
import { searchValues } from './parameter.js';
import { searchParameters } from './parameters.js';

export interface Search {
  readonly criteria: readonly Criterion[];
  readonly sort: readonly SortRule[];
  /** A sequence number. Pages that are asked for with the same one fit together, whatever changes meanwhile. */
  readonly asOf: number;
  readonly offset: number;
  readonly count: number;
}

export interface Matches {
  readonly total: number;
  readonly page: readonly { readonly head: VersionHead; readonly keys: readonly SortKey[] }[];
}

type Condition = RawBuilder<SqlBool>;

/** Either database takes 32,766 parameters in one statement. */
const rowsInOneInsert = 1000;

function start(text: string): string {
  return text.length <= 200 ? text : [...text.slice(0, 400)].slice(0, 200).join('');
}

export async function indexResource(db: Database, head: VersionHead, resource: Resource): Promise<void> {
  const { sequence } = head;
  const rows = searchParameters(head).flatMap((parameter) =>
    searchValues(parameter, resource).map(({ text, detail, system, context, low, high }) => ({
      sequence,
      name: parameter.name,
      head: start(text ?? ''),
      text: text ?? null,
      detail: detail ?? null,
      system: system ?? null,
      context: context ?? null,
      low: low ?? null,
      high: high ?? null,
    })),
  );
  for (let at = 0; at < rows.length; at += rowsInOneInsert) {
    // SQLite answers within this turn of the event loop, so a large code system would hold up every other request.
    if (at > 0) await nextTurn();
    await db
      .insertInto('search_values')
      .values(rows.slice(at, at + rowsInOneInsert))
      .execute();
  }
}

export async function searchStored(db: Database, { release, kind }: Shelf, search: Search): Promise<Matches> {
  const { criteria, sort, asOf, offset, count } = search;
  const positive = criteria.filter(({ negated }) => !negated);
  const leading = positive.find(({ parameter: { name } }) => name === 'url' || name === '_id') ?? positive[0];
  // SQLite would rather walk the whole shelf by its index than start from the few values found. `|| ''` hides it.
  const onShelf = sql<SqlBool>`release ${sql.raw(leading ? "|| ''" : '')} = ${release} and kind = ${kind}`;
  const matching = criteria.reduce(
    (query, criterion) => query.where(criterion === leading ? fromIndex(criterion) : perResource(criterion)),
    db.selectFrom('resources').where(onShelf).where('method', '!=', 'DELETE').where(heldAt(asOf)),
  );
  const order = sort.map(({ descending }, at) => sql`${sql.ref(`key${at}`)} ${direction(descending)} nulls last`);
  const rows = await matching
    .selectAll()
    .select(sort.map((rule, at) => keyOf(rule).as(`key${at}`)))
    .orderBy(sql.join([...order, sql`sequence ${direction(sort[0]?.descending)}`]))
    .limit(count)
    .offset(offset)
    .$castTo<ResourceRow & Record<string, SortKey>>()
    .execute();
  const page = rows.map((row) => ({ head: headOf(row), keys: sort.map((_, at) => row[`key${at}`] ?? null) }));
  if (offset === 0 && page.length < count) return { total: page.length, page };
  const { total } = await matching.select(db.fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
  return { total, page };
}

function direction(descending?: boolean): RawBuilder<unknown> {
  return descending ? sql`desc` : sql`asc`;
}

function keyOf(rule: SortRule): RawBuilder<SortKey> {
  const first = sql`${sql.raw(rule.descending ? 'max' : 'min')}(${sql.ref(sortField(rule))})`;
  return sql`(select ${first} from search_values where sequence = resources.sequence and name = ${rule.parameter.name})`;
}

function fromIndex(criterion: Criterion): Condition {
  return sql`sequence in (select sequence from search_values where ${anyAlternative(criterion)})`;
}

function perResource(criterion: Criterion): Condition {
  const values = sql`select 1 from search_values where sequence = resources.sequence and ${anyAlternative(criterion)}`;
  return criterion.negated ? sql`not exists (${values})` : sql`exists (${values})`;
}

function anyAlternative({ parameter, alternatives }: Criterion): Condition {
  const each = alternatives.map((tests) =>
    sql.join([sql`name = ${parameter.name}`, ...tests.map(condition)], sql` and `),
  );
  return anyOf(each);
}

/** As a balanced tree, since SQLite limits the depth of an expression. */
function anyOf(conditions: readonly RawBuilder<unknown>[]): Condition {
  if (conditions.length < 8) return sql`(${sql.join(conditions, sql` or `)})`;
  const half = conditions.length >> 1;
  return sql`(${anyOf(conditions.slice(0, half))} or ${anyOf(conditions.slice(half))})`;
}

/** In words that both databases know. Neither `like` will do: SQLite's ignores case. */
function condition(test: Test): Condition {
  const field = sql.ref(test.field);
  switch (test.op) {
    case 'absent':
      return sql`${field} is null`;
    case '=': {
      const equal = sql<SqlBool>`${field} = ${test.value}`;
      return test.field === 'text' ? sql`head = ${start(test.value)} and ${equal}` : equal;
    }
    case 'starts-with': {
      const starts = sql<SqlBool>`substr(${field}, 1, ${[...test.value].length}) = ${test.value}`;
      const head = start(test.value);
      return test.field === 'text' ? sql`head between ${head} and ${`${head}\u{10ffff}`} and ${starts}` : starts;
    }
    case 'contains':
      return sql`replace(${field}, ${test.value}, '') != ${field}`;
    case 'is-start-of':
      return sql`substr(cast(${test.value} as text), 1, length(${field})) = ${field}`;
    default:
      return sql`${field} ${sql.raw(test.op)} ${test.value}`;
  }
}
