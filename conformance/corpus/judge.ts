import { readFileSync } from 'node:fs';
import { openCatalog } from '../../server/catalog/open-catalog.js';
import { compileText } from '../../server/fhirpath/evaluator.js';
import { readTree } from '../../server/formats/read.js';
import type { Node } from '../../server/model/node.js';
import { mapInContent } from '../../server/pipeline/find-map.js';
import { entryInputs } from '../../server/pipeline/transform.js';
import { conformsTo } from '../../server/validation/validate.js';
import { conformanceCache } from '../public-packages.js';
import type { Case, Check } from './cases.js';
import { firstDifference } from './compare.js';

/** What an engine made of a case: its output, or why it refused. */
export type Answer = { readonly output: string } | { readonly refusal: string };

/** Why an answer is wrong, or nothing if it is right. */
export async function judge(one: Case, answer: Answer): Promise<string | undefined> {
  if ('refusal' in answer) return one.error ? undefined : answer.refusal;
  if (one.error) return 'The transform should have failed.';
  if (one.expected)
    return firstDifference(answer.output, readFileSync(one.expected, 'utf8'), one.outputFormat, one.ignore);
  if (!one.checks?.length) return 'The case states no result.';
  return failedChecks(one, one.checks, answer.output);
}

function plainValue({ type, value }: Node): unknown {
  if (value === undefined) return `(${type.name})`;
  if (type.primitive === 'boolean') return value === 'true';
  return type.primitive === 'integer' || type.primitive === 'decimal' ? Number(value) : value;
}

async function failedChecks(one: Case, checks: readonly Check[], output: string): Promise<string | undefined> {
  const { fhirVersion: release, load, packages } = one;
  const opened = await openCatalog({ release, load, packages, cache: conformanceCache, offline: true });
  const { catalog, map } = mapInContent(opened.catalog, { data: readFileSync(one.map) });
  const type = entryInputs(catalog, map, one.group).targets[0]?.type;
  const failures: string[] = [];
  const { root } = readTree(
    { data: output },
    {
      types: catalog.types,
      type,
      onIssue: ({ severity, message }) => void (severity !== 'information' && failures.push(message)),
    },
  );
  for (const { fhirpath, equals } of checks) {
    const evaluate = compileText(fhirpath, { catalog, conformsTo }, () => false);
    const items = evaluate(root, { root, variables: new Map(), onIssue: () => undefined, onTrace: () => undefined });
    const [got, wanted] = [items.map(plainValue), [equals].flat()].map((values) => JSON.stringify(values));
    if (got !== wanted) failures.push(`${fhirpath} gave ${got}, not ${wanted}`);
  }
  return failures.length ? failures.join('; ') : undefined;
}
