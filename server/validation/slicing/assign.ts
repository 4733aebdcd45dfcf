import type { Node } from '../../model/node.js';
import { reportCount } from '../checks/elements.js';
import { isUnknown, type Plan } from '../plan/plan.js';
import { perRulebook, type Rulebook } from '../plan/rulebook.js';
import { blame, type Fault, type Run } from '../run.js';
import { compileDiscriminator, fitsPlan } from './discriminators.js';
import { every, isNearMiss, type Verdict } from './verdict.js';

type Matcher = (item: Node, position: number, run: Run) => Verdict;

/** The items of one slice, and what else is known of who might belong to it. */
interface Tally {
  readonly slice: Plan;
  readonly items: Node[];
  undecided: number;
  nearMiss: Fault | undefined;
}

const defaultSlice = '@default';
const matchersOf = perRulebook(() => new Map<Plan, Matcher>());

/** Sorts an element's items into slices, checks the rules of each slicing, and gives the slices of each item. */
export function assignSlices(
  parent: Node,
  items: readonly Node[],
  sliced: readonly Plan[],
  run: Run,
): Map<Node, Plan[]> {
  const assigned = new Map<Node, Plan[]>();
  const divide = (whole: Plan, members: readonly Node[]): void => {
    for (const tally of sortItems(whole, members, run)) {
      const { slice } = tally;
      checkSize(parent, tally, run);
      for (const item of tally.items) assigned.set(item, [...(assigned.get(item) ?? []), slice]);
      if (slice.slices.length > 0) divide(slice, tally.items);
    }
  };
  for (const whole of sliced) divide(whole, items);
  return assigned;
}

function sortItems(whole: Plan, items: readonly Node[], run: Run): Tally[] {
  const { slicing, path } = whole;
  const tallies = whole.slices.map((slice): Tally => ({ slice, items: [], undecided: 0, nearMiss: undefined }));
  const refuse = (item: Node, rule: string): void =>
    run.error(item, 'structure', `This item of ${path} ${rule}${blame(whole, run.rules)}.`);
  let latest = 0;
  let afterOthers = false;
  items.forEach((item, position) => {
    const tally = findSlice(whole, tallies, item, position, run);
    if (tally === 'undecided') return;
    if (!tally) {
      afterOthers = true;
      const names = whole.slices.map(({ sliceName }) => sliceName).join(', ');
      // A choice may be closed by its types alone, without a slice for each. An item of another type is refused for that.
      const typesDecide =
        path.endsWith('[x]') && (!names || (whole.types.length > 0 && !run.rules.typeRule(whole, item.type)));
      if (slicing?.rules === 'closed' && !typesDecide) refuse(item, `must fit one of the slices ${names}`);
      return;
    }
    tally.items.push(item);
    const index = tallies.indexOf(tally);
    const name = tally.slice.sliceName;
    if (slicing?.ordered && index < latest)
      refuse(item, `is of slice ${name}, which must come before ${whole.slices[latest]?.sliceName}`);
    if (slicing?.rules === 'openAtEnd' && afterOthers)
      refuse(item, `is of slice ${name}, which must come before the items of no slice`);
    latest = Math.max(latest, index);
  });
  return tallies;
}

function findSlice(
  whole: Plan,
  tallies: readonly Tally[],
  item: Node,
  position: number,
  run: Run,
): Tally | 'undecided' | undefined {
  const undecided: [Tally, string][] = [];
  for (const tally of tallies) {
    if (tally.slice.sliceName === defaultSlice) continue;
    const verdict = matcherOf(whole, tally.slice, run.rules)(item, position, run);
    if (verdict === true) return tally;
    if (isUnknown(verdict)) undecided.push([tally, verdict.unknown]);
    else if (isNearMiss(verdict)) tally.nearMiss ??= verdict;
  }
  for (const [tally, reason] of undecided) {
    tally.undecided++;
    run.unchecked(item, `the slices of ${whole.path} in ${whole.url}, since ${reason}`);
  }
  return undecided.length > 0 ? 'undecided' : tallies.find(({ slice }) => slice.sliceName === defaultSlice);
}

function checkSize(parent: Node, { slice, items, undecided, nearMiss }: Tally, run: Run): void {
  const { min, max, path, sliceName } = slice;
  if (items.length + undecided >= min && items.length <= max) return;
  const element = path.slice(path.lastIndexOf('.') + 1).replace('[x]', '');
  const hint = nearMiss && ` An item would fit but for this: ${nearMiss.message}`;
  const name = `The slice ${path}:${sliceName}`;
  reportCount(parent, items, { name, element, min, max, blame: blame(slice, run.rules), hint }, run);
}

function matcherOf(whole: Plan, slice: Plan, rules: Rulebook): Matcher {
  const matchers = matchersOf(rules);
  let matcher = matchers.get(slice);
  if (!matcher) matchers.set(slice, (matcher = compileMatcher(whole, slice, rules)));
  return matcher;
}

function compileMatcher(whole: Plan, slice: Plan, rules: Rulebook): Matcher {
  const discriminators = whole.slicing?.discriminators ?? [];
  if (discriminators.some(({ type }) => type === 'position')) {
    const start = whole.slices.slice(0, whole.slices.indexOf(slice)).reduce((sum, { max }) => sum + max, 0);
    return (_, position) => position >= start && position < start + slice.max;
  }
  // Those that need a trial go last, since the others mostly decide.
  const tests = discriminators
    .toSorted((a, b) => Number(a.type === 'profile') - Number(b.type === 'profile'))
    .flatMap((discriminator) => compileDiscriminator(slice, discriminator, rules) ?? []);
  if (discriminators.length === 0) tests.push(fitsPlan(slice));
  if (tests.length === 0) return () => ({ unknown: `the slice ${slice.sliceName} states nothing to tell it by` });
  return (item, _, run) => every(tests, (test) => test(item, run));
}
