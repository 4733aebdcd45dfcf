import { failure, SmelterError, warning, type Issue } from '../../model/issue.js';
import { didYouMean } from '../../model/suggestion.js';
import { parseCriterion, type Criterion } from '../../store/search/criteria.js';
import type { SortRule } from '../../store/search/order.js';
import type { SearchParameter } from '../../store/search/parameter.js';
import { pagingParameters, replyParameters } from './paging.js';

export interface SearchQuery {
  readonly criteria: readonly Criterion[];
  readonly sort: readonly SortRule[];
  /** The query without what was ignored. */
  readonly used: URLSearchParams;
  /** A warning for each parameter that was ignored. */
  readonly issues: readonly Issue[];
}

/** These keep a statement quick, and within what SQLite takes. */
const mostCriteria = 50;
const mostValues = 500;

export function readSearchQuery(
  type: string,
  parameters: readonly SearchParameter[],
  query: URLSearchParams,
  strict: boolean,
): SearchQuery {
  const known = new Map(parameters.map((parameter) => [parameter.name, parameter]));
  const criteria: Criterion[] = [];
  const sort = new Map<string, SortRule>();
  const used = new URLSearchParams();
  const issues: Issue[] = [];
  const unknown = (name: string): void => {
    const problem = `${type} has no search parameter "${name}"${strict ? '' : ', so it was ignored'}.`;
    issues.push(warning(problem + didYouMean(name, [...known.keys()]), { code: 'not-supported' }));
  };

  for (const [key, text] of query) {
    if (!text) continue;
    const [name = '', ...modifier] = key.split(':');
    const parameter = known.get(name);
    if (parameter) {
      criteria.push(parseCriterion(parameter, modifier.join(':'), text));
      used.append(key, text);
    } else if (key === '_sort') {
      for (const rule of text.split(',')) {
        const by = known.get(rule.replace(/^-/, ''));
        if (by) sort.set(rule, { parameter: by, descending: rule.startsWith('-') });
        else unknown(rule);
      }
    } else if (pagingParameters.includes(key) || replyParameters.includes(key)) used.append(key, text);
    else unknown(key);
  }

  if (sort.size) used.set('_sort', [...sort.keys()].join());
  if (strict && issues.length)
    throw new SmelterError(
      'usage',
      issues.map((issue) => ({ ...issue, severity: 'error' })),
    );
  if (
    criteria.length > mostCriteria ||
    criteria.reduce((sum, { alternatives }) => sum + alternatives.length, 0) > mostValues
  ) {
    throw failure('usage', `A search can have at most ${mostCriteria} parameters and ${mostValues} values. Split it.`, {
      code: 'too-costly',
    });
  }
  return { criteria, sort: [...sort.values()], used, issues };
}
