import { liveRun } from '../../server/workbench/live-run.js';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

function setUp() {
  const asked: { signal: AbortSignal; answer: (text: string) => void }[] = [];
  const shown: string[] = [];
  const changed = liveRun<string>(
    (signal) => new Promise((answer) => asked.push({ signal, answer })),
    (text) => shown.push(text),
  );
  return { asked, shown, changed };
}

test('a burst of changes makes one run', async () => {
  const { asked, changed } = setUp();
  for (let count = 0; count < 5; count++) changed();
  await jest.runAllTimersAsync();
  expect(asked).toHaveLength(1);
});

test('a run that a change has outdated is stopped, and its late answer is not shown', async () => {
  const { asked, shown, changed } = setUp();
  changed();
  await jest.runAllTimersAsync();
  changed();
  await jest.runAllTimersAsync();
  asked[1].answer('new');
  asked[0].answer('old');
  await jest.runAllTimersAsync();
  expect(shown).toEqual(['new']);
  expect(asked.map(({ signal }) => signal.aborted)).toEqual([true, false]);
});
