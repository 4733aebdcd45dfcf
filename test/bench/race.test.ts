import { race } from '../../bench/race.js';
import { figureOf } from '../../bench/rounds.js';

const job = { fhirVersion: '4.0', load: [], packages: [], cases: Array(4).fill({ map: '', input: '' }) };

/** An engine whose clock says that case `index` takes `cost * (index + 1)` milliseconds. */
function entrant(cost, resultOf, prepare = async () => undefined) {
  const engine = { stopped: false, name: '', warmUp: 0 };
  const start = () => ({
    ready: prepare(),
    run: async (index) => Buffer.from(JSON.stringify(resultOf(index))),
    time: async (indexes, passes) => passes * indexes.reduce((sum, index) => sum + cost * (index + 1), 0),
    stop: async () => (engine.stopped = true),
  });
  return [engine, { start }];
}

const right = (index) => ({ id: index, active: true });

async function resultAgainst(other) {
  const own = entrant(1, right);
  const results = await race(job, own, [other]);
  expect([own[0].stopped, other[0].stopped]).toEqual([true, true]);
  return results.get(other[0]);
}

test('the order of keys is free', async () => {
  const result = await resultAgainst(entrant(10, (id) => ({ active: true, id })));
  expect(result).toMatchObject({ kind: 'timed', time: { median: 25 }, ratio: 10, inputs: 4, tried: 4 });
});

test('an engine that is right on some inputs is compared with Smelter on those alone', async () => {
  const result = await resultAgainst(entrant(10, (index) => (index < 2 ? right(index) : {})));
  expect(result).toMatchObject({ kind: 'timed', time: { median: 15 }, ratio: 10, inputs: 2, tried: 4 });
});

test('an engine that is mostly wrong gets no time', async () => {
  const result = await resultAgainst(entrant(10, (id) => ({ id, active: id === 0 })));
  expect(result).toEqual({ kind: 'differs', cause: 'expected $.active = true, got $.active = false' });
});

test('an engine that cannot prepare the map gets its message', async () => {
  const result = await resultAgainst(entrant(10, right, () => Promise.reject(new Error('No such group.'))));
  expect(result).toEqual({ kind: 'failed', cause: 'No such group.' });
});

test('one disturbed round moves neither the median nor the spread', () => {
  expect(figureOf([11, 9, 500, 10, 8])).toEqual({ median: 10, spread: 0.1 });
});
