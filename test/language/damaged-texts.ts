import fc from 'fast-check';

const fragment = fc.oneof(
  fc.constantFrom(
    ...'( ) { } [ ] ; , . : -> = \' " ` """ /* // /// \\ @ % $ \n group then as for endgroup __proto__'.split(' '),
  ),
  fc.string({ unit: 'binary', maxLength: 3 }),
);
const edit = fc.record({ at: fc.nat(), remove: fc.nat(12), insert: fc.option(fragment, { nil: '' }) });

/** Valid texts with a few edits each, and heaps of fragments. */
export function damaged(valid) {
  const edited = fc.tuple(
    fc.constantFrom(...fc.sample(valid, { seed: 7, numRuns: 300 })),
    fc.array(edit, { minLength: 1, maxLength: 4 }),
  );
  const apply = (text, { at, remove, insert }) => {
    const start = at % (text.length + 1);
    return text.slice(0, start) + insert + text.slice(start + remove);
  };
  return fc.oneof(
    { weight: 9, arbitrary: edited.map(([text, edits]) => edits.reduce(apply, text)) },
    { weight: 1, arbitrary: fc.array(fragment, { maxLength: 40, size: 'max' }).map((parts) => parts.join(' ')) },
  );
}
