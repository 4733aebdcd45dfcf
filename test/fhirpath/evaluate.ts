import { createCatalog } from '../../server/catalog/create-catalog.js';
import { compileCondition, compileExpression } from '../../server/fhirpath/compile.js';
import { itemsOfJson, treeOfJson } from '../../server/fhirpath/input.js';
import { printQuantity, quantityOf } from '../../server/fhirpath/values/quantity.js';
import { parseExpression } from '../../server/language/fhirpath/parse.js';
import { locator } from '../../server/model/location.js';
import { Node } from '../../server/model/node.js';
import { pathOf } from '../../server/model/path.js';

export const catalog = createCatalog('4.0', []);

export const patient = {
  resourceType: 'Patient',
  id: 'ada',
  active: true,
  name: [
    { use: 'official', family: 'Byron', given: ['Augusta', 'Ada'] },
    { use: 'usual', family: 'Lovelace', given: ['Ada'] },
  ],
  gender: 'female',
  birthDate: '1815-12-10',
  _birthDate: { extension: [{ url: 'http://example.org/place', valueString: 'London' }] },
  multipleBirthInteger: 1,
};

function refuse(issue) {
  throw new Error(issue.message);
}

/** Runs an expression, and gives each value as text and each element as its path. */
export function run(text, data = patient, { variables = {}, ...settings } = {}) {
  const options = { catalog: settings.catalog ?? catalog, onIssue: refuse };
  const root = data instanceof Node ? data : treeOfJson(data, options);
  const warnings = [];
  const scope = {
    catalog,
    release: options.catalog.release,
    inMap: false,
    variable: (name) => (Object.hasOwn(variables, name) ? () => itemsOfJson(variables[name], options) : undefined),
    locate: locator(text),
    ...settings,
  };
  const session = { root, memo: new Map(), warn: (message) => warnings.push(message), trace() {} };
  const expression = parseExpression(text, { doubleQuotedStrings: scope.inMap });
  const items = compileExpression(expression, scope)(root, { slots: [], session });
  return {
    items,
    values: items.map((item) => item.value ?? (quantityOf(item) ? printQuantity(quantityOf(item)) : pathOf(item))),
    warnings,
    holds: () => compileCondition(expression, scope)(root, { slots: [], session }),
  };
}

export const evaluate = (text, data?, settings?) => run(text, data, settings).values;
