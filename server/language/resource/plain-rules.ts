import { elementSteps, joinSteps } from '../element-path.js';
import { isSimpleForm, simpleVariable } from '../rule-forms.js';
import type { Parameter, Rule, Source, Target } from '../structure-map.js';

// The HL7 engine runs no dotted path, and a resource has no way to tell FHIRPath from text among arguments. So a
// resource holds them spelt out in steps that any engine runs, which are told from an author's own by their variables.

const stepPrefix = `${simpleVariable}Step`;
const isStep = (part: Source | Target | undefined): boolean => part?.variable?.startsWith(stepPrefix) ?? false;

/** Each step of a source nests a rule, so a path that no real map has stays dotted. */
const mostSteps = 20;

const emptyText = "''";

/** A rule with neither dotted paths nor FHIRPath arguments. Its nested rules are left as they are. */
export function spellOut(rule: Rule): Rule {
  let count = 0;
  const nextVariable = (): string => `${stepPrefix}${++count}`;
  const sources = rule.sources.flatMap((source) => splitPath(source, nextVariable));
  const [firstSource] = sources;
  if (rule.sources.length === 1 && sources.length > 1 && firstSource) {
    const rest = rule.sources.map((source) => afterFirstStep(source, firstSource.variable));
    return { ...wrapper(rule), sources: [firstSource], rules: [{ ...rule, sources: rest }] };
  }

  const targets: Target[] = [];
  const hoist = (parameter: Parameter): Parameter => {
    // FHIR has no empty string.
    const empty = parameter.kind === 'literal' && parameter.value === '';
    if (parameter.kind !== 'expression' && !empty) return parameter;
    const variable = nextVariable();
    const parameters: Parameter[] = [empty ? { kind: 'expression', text: emptyText } : parameter];
    targets.push({ variable, transform: 'evaluate', listModes: [], parameters });
    return { kind: 'variable', name: variable };
  };
  for (const target of rule.targets) {
    const kept = target.transform === 'evaluate' ? target.parameters.at(-1) : undefined;
    const parameters = target.parameters.map((parameter) => (parameter === kept ? parameter : hoist(parameter)));
    const steps = splitPath({ ...target, parameters }, nextVariable);
    targets.push(...steps.map((step) => ({ listModes: [], parameters: [], ...step })));
  }
  const dependents = rule.dependents.map((call) => ({ ...call, parameters: call.parameters.map(hoist) }));
  if (targets.length === 1 || !isSimpleForm(rule)) return { ...rule, sources, targets, dependents };
  // Engines know the simple form by its one target.
  const inner = {
    ...rule,
    sources: [{ context: simpleVariable, variable: simpleVariable }],
    targets: targets.slice(-1),
  };
  return { ...wrapper(rule), sources, targets: targets.slice(0, -1), rules: [inner] };
}

function wrapper({ name, autoNamed }: Rule): Rule {
  return { name, autoNamed, sources: [], targets: [], dependents: [], rules: [] };
}

function afterFirstStep(source: Source, context = ''): Source {
  return { ...source, context, element: joinSteps(elementSteps(source.element ?? '').slice(1)) };
}

type Step = Pick<Source, 'context' | 'element' | 'variable'>;

function splitPath<T extends Source | Target>(part: T, nextVariable: () => string): (T | Step)[] {
  const { context: first, element } = part;
  if (first === undefined || first.startsWith('@') || !element?.includes('.')) return [part];
  const names = elementSteps(element);
  if (names.length > mostSteps) return [part];
  let context = first;
  const steps = names.slice(0, -1).map((name) => {
    const step = { context, element: joinSteps([name]), variable: nextVariable() };
    context = step.variable;
    return step;
  });
  return [...steps, { ...part, context, element: joinSteps(names.slice(-1)) }];
}

/** The reverse of `spellOut`, for a rule whose nested rules are gathered already. */
export function gather(rule: Rule): Rule {
  if (!rule.sources.some(isStep) && !rule.targets.some(isStep)) return rule;
  const [inner] = rule.rules;
  const lastTarget = rule.targets.at(-1);
  if (inner && rule.rules.length === 1 && rule.dependents.length === 0) {
    if (!lastTarget && rule.sources.every(isStep)) {
      return { ...inner, sources: joinPaths([...rule.sources, ...inner.sources]) };
    }
    if (isStep(lastTarget) && inner.targets[0]?.context === lastTarget?.variable) {
      return { ...inner, sources: rule.sources, targets: joinPaths([...rule.targets, ...inner.targets]) };
    }
  }
  const hoisted = rule.targets.filter((target) => isStep(target) && target.transform === 'evaluate');
  const lower = (parameter: Parameter): Parameter => {
    const step =
      parameter.kind === 'variable' ? hoisted.find(({ variable }) => variable === parameter.name) : undefined;
    const [value = parameter] = step?.parameters ?? [];
    return step && value.kind === 'expression' && value.text === emptyText
      ? { kind: 'literal', type: 'string', value: '' }
      : value;
  };
  const lowerAll = <T extends { parameters: readonly Parameter[] }>(owner: T): T => ({
    ...owner,
    parameters: owner.parameters.map(lower),
  });
  return {
    ...rule,
    sources: joinPaths(rule.sources),
    targets: joinPaths(rule.targets.filter((target) => !hoisted.includes(target))).map(lowerAll),
    dependents: rule.dependents.map(lowerAll),
  };
}

function joinPaths<T extends Source | Target>(parts: readonly T[]): T[] {
  const joined: T[] = [];
  for (const part of parts) {
    const step = joined.at(-1);
    if (step?.element && part.element && isStep(step) && part.context === step.variable) {
      joined[joined.length - 1] = { ...part, context: step.context, element: `${step.element}.${part.element}` };
    } else {
      joined.push(part);
    }
  }
  return joined;
}
