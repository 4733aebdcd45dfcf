import { terminologyOf } from '../../catalog/terminology.js';
import { xhtmlNamespace } from '../../formats/xml/document.js';
import { narrativeFault, narrativeHasContent } from '../../formats/xml/narrative-rules.js';
import type { Expression } from '../../language/fhirpath/expression.js';
import { SmelterError } from '../../model/issue.js';
import { childrenNamed, childText, type Node } from '../../model/node.js';
import { compileValue, fault, misfit, reading, single } from '../context.js';
import { countOf, filter, firstOf, flatMap } from '../items.js';
import { childStep } from '../paths.js';
import { resolveReference } from '../references.js';
import { ofCollection, ofItem, textArgument, type Family, type FunctionDefinition } from './definition.js';

interface Code {
  readonly system?: string;
  readonly code: string;
}

function codesOf(node: Node): Code[] {
  if (node.value !== undefined) return [{ code: node.value }];
  const code = childText(node, 'code');
  if (code !== undefined) return [{ system: childText(node, 'system'), code }];
  return [...childrenNamed(node, 'coding'), ...childrenNamed(node, 'concept')].flatMap(codesOf);
}

const memberOf = ofItem((item, [valueSet], running) => {
  const { context, frame } = running;
  const url = textArgument(valueSet, running);
  const terminology = terminologyOf(context.scope.catalog);
  const answers = codesOf(item).map((code) => terminology.memberOf(url, code));
  if (answers.includes(true)) return context.values.boolean(true);
  const open = answers.find((answer) => typeof answer === 'object');
  if (!open) return context.values.boolean(false);
  frame.session.warn(`memberOf() cannot tell whether a code is in ${url}, so its result is empty: ${open.unknown}`);
  return undefined;
});

const conformsTo = ofItem((item, [profile], running) => {
  const { context, frame } = running;
  const { scope, values } = context;
  const url = textArgument(profile, running);
  if (!scope.conformsTo) throw fault(context, 'conformsTo() cannot be used here.');
  try {
    return values.boolean(scope.conformsTo(item, url, (message) => frame.session.warn(message)));
  } catch (error) {
    // Published maps name profiles that are not loaded, and go on without them.
    if (!(error instanceof SmelterError) || error.kind === 'limit') throw error;
    return misfit(context, frame, error.issues.map(({ message }) => message).join(' '));
  }
});

const htmlChecks: FunctionDefinition = {
  arity: [0, 0],
  returns: 'boolean',
  compile: ofItem(({ type, value: html }, _, { context }) => {
    if (type.primitive !== 'string' || html === undefined) return undefined;
    const div = type.name === 'xhtml' ? html : `<div xmlns="${xhtmlNamespace}">${html}</div>`;
    return context.values.boolean(narrativeFault(div) === undefined && narrativeHasContent(div));
  }),
};

export const fhir: Family = {
  extension: {
    arity: [1, 1],
    returns: 'Extension',
    many: true,
    compile({ name, input, arguments: [argument], context }) {
      const wanted = compileValue(argument as Expression, context);
      const extensions = childStep('extension', context);
      const urlOf = reading(childStep('url', context), context);
      return (focus, frame, locals) => {
        const items = extensions(input(focus, frame, locals), frame);
        const url = items && single(wanted(focus, frame, locals), name, context, frame)?.value;
        return url === undefined
          ? undefined
          : filter(items, (item) => firstOf(urlOf(item, frame, locals))?.value === url);
      };
    },
  },
  hasValue: {
    arity: [0, 0],
    returns: 'boolean',
    compile: ofCollection((items, { values }) =>
      values.boolean(countOf(items) === 1 && firstOf(items)?.value !== undefined),
    ),
  },
  getValue: {
    arity: [0, 0],
    returns: 'input',
    compile({ input, context }) {
      const valueOf = childStep('value', context);
      return (focus, frame, locals) => {
        const items = input(focus, frame, locals);
        return countOf(items) === 1 && firstOf(items)?.type.primitive ? valueOf(items, frame) : undefined;
      };
    },
  },
  resolve: {
    arity: [0, 0],
    returns: 'unknown',
    many: true,
    compile:
      ({ input, context }) =>
      (focus, frame, locals) =>
        flatMap(input(focus, frame, locals), (item) => resolveReference(item, context.scope, frame)),
  },
  memberOf: { arity: [1, 1], returns: 'boolean', compile: memberOf },
  conformsTo: {
    arity: [1, 1],
    returns: 'boolean',
    // The item is judged and not used, so what a map then leaves of it still counts as unread.
    compile: (call) =>
      conformsTo({ ...call, context: { ...call.context, scope: { ...call.context.scope, onRead: undefined } } }),
  },
  htmlChecks,
  // STU3 and R4 spell it this way in some invariants.
  htmlchecks: htmlChecks,
};
