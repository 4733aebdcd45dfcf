import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fhirpath, { type Model } from 'fhirpath';
import r4 from 'fhirpath/fhir-context/r4';
import r5 from 'fhirpath/fhir-context/r5';
import { createCatalog } from '../../server/catalog/create-catalog.js';
import { compileText, type Environment } from '../../server/fhirpath/evaluator.js';
import { treeOfContent } from '../../server/fhirpath/input.js';
import { printQuantity, quantityOf } from '../../server/fhirpath/values/quantity.js';
import { writeTreeText } from '../../server/formats/write.js';
import { SmelterError } from '../../server/model/issue.js';
import type { Node } from '../../server/model/node.js';
import { conformsTo } from '../../server/validation/validate.js';
import type { Outcome, Suite } from '../suite.js';
import { judge, readCases, type Answer } from './cases.js';

const releases = [
  { folder: 'r4', release: '4.0', model: r4 },
  { folder: 'r5', release: '5.0', model: r5 },
] as const;

const ignore = (): void => undefined;

function ourAnswer(expression: string, root: Node | undefined, environment: Environment): Answer {
  try {
    const evaluate = compileText(expression, environment, () => false);
    return evaluate(root, { root, variables: new Map(), onIssue: ignore, onTrace: ignore }).map((item) => {
      const quantity = quantityOf(item);
      return item.value ?? (quantity ? printQuantity(quantity) : item.type.path);
    });
  } catch (error) {
    if (error instanceof SmelterError) return { error: error.message };
    throw error;
  }
}

/** The package reads no XML, and leaves FHIR's variables to its caller. */
function packageAnswer(expression: string, root: Node | undefined, model: Model): Answer {
  const resource: unknown = root ? JSON.parse(writeTreeText(root, { format: 'json' })) : {};
  const variables = {
    resource,
    rootResource: resource,
    sct: 'http://snomed.info/sct',
    loinc: 'http://loinc.org',
    ...Object.fromEntries(
      Array.from(expression.matchAll(/%`((vs|ext)-([^`]+))`/g), ([, name, kind, id]) => [
        name,
        `http://hl7.org/fhir/${kind === 'vs' ? 'ValueSet' : 'StructureDefinition'}/${id}`,
      ]),
    ),
  };
  // It has no option to keep its remarks out of the score table.
  const { warn } = console;
  console.warn = ignore;
  try {
    const options = { preciseMath: true, keepDecimalTypes: true, traceFn: ignore };
    return (fhirpath.evaluate(resource, expression, variables, model, options) as unknown[]).map(String);
  } catch (error) {
    return { error: String(error) };
  } finally {
    console.warn = warn;
  }
}

function readInput(file: string, { catalog }: Environment): Node | SmelterError {
  try {
    return treeOfContent({ data: readFileSync(file) }, { catalog, onIssue: ignore });
  } catch (error) {
    if (error instanceof SmelterError) return error;
    throw error;
  }
}

/** Every test counts, also those for a static type check, a terminology server or C-CDA. */
export const fhirpathSuite: Suite = {
  name: 'fhirpath',
  async run({ corpus }) {
    const outcomes: Outcome[] = [];
    let packagePasses = 0;
    for (const { folder, release, model } of releases) {
      const environment = { catalog: createCatalog(release, []), conformsTo };
      const seen = new Map<string, number>();
      for (const test of readCases(join(corpus, 'fhirpath', folder, 'tests.xml'))) {
        const count = (seen.get(test.name) ?? 0) + 1;
        seen.set(test.name, count);
        const id = `fhirpath/${folder}/${test.name}${count > 1 ? `#${count}` : ''}`;
        const root = test.inputFile
          ? readInput(join(corpus, 'fhirpath', folder, test.inputFile), environment)
          : undefined;
        if (root instanceof SmelterError) {
          outcomes.push({ id, failure: root.message });
          continue;
        }
        outcomes.push({ id, failure: judge(test, ourAnswer(test.expression, root, environment)) });
        if (!judge(test, packageAnswer(test.expression, root, model))) packagePasses++;
      }
    }
    const passes = outcomes.filter(({ failure }) => !failure).length;
    return {
      outcomes,
      requiredRate: Math.max(0.97, packagePasses / outcomes.length),
      report: `FHIRPath: of ${outcomes.length} tests, Smelter passes ${passes} and fhirpath ${fhirpath.version} alone ${packagePasses}.`,
    };
  },
};
