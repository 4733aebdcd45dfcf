import fc from 'fast-check';
import { checkText } from '../../../server/engine/check/check-map.js';
import { complete } from '../../../server/engine/check/complete.js';
import { damaged } from '../../language/damaged-texts.js';
import { mapText } from '../../language/generated-maps.js';
import { catalogOf } from '../harness.js';

test('any text can be checked, and completed at any offset', () => {
  const catalog = catalogOf();
  // With real types, the checker gets past its first look-up.
  const typed = mapText.map((text) =>
    text.replace(/\(\n/g, '(source src : Observation, target a : Bundle, source b : Extension,\n'),
  );
  const property = fc.property(damaged(typed), fc.nat(), (text, at) => {
    for (const { location } of checkText(text, catalog)) expect(location?.start ?? 0).toBeLessThanOrEqual(text.length);
    const offset = at % (text.length + 1);
    expect(complete(text, offset, catalog).from).toBeLessThanOrEqual(offset);
  });
  fc.assert(property, { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 3000) / 10 });
});
