import { isDeepStrictEqual } from 'node:util';

export interface StepResult {
  readonly kind: string;
  /** What came, if it was not what had to come. */
  readonly fault?: string;
}

interface Answer {
  readonly status: number;
  readonly text: string;
}

const mapUrl = (name: string): string => `http://example.org/StructureMap/${name}`;

/** The map's revision shows in `id`, and that of its concept map in `language`. */
const mapText = (name: string, codes: string, revision: string): string => `map "${mapUrl(name)}" = "Soak"
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as source
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target
group Soak(source src : Patient, target tgt : Patient) {
  src -> tgt.id = '${revision}' "revision";
  src.gender as code -> tgt.language = translate(code, 'http://example.org/ConceptMap/${codes}', 'code');
  src.name as name check (name.family.exists()) -> tgt.name = name;
}`;

const conceptMap = (name: string, revision: string): object => ({
  resourceType: 'ConceptMap',
  url: `http://example.org/ConceptMap/${name}`,
  status: 'active',
  group: [{ element: [{ code: 'other', target: [{ code: revision, equivalence: 'equivalent' }] }] }],
});

const xmlPatient = (content: string): string => `<Patient xmlns="http://hl7.org/fhir">${content}</Patient>`;

const faultUnless = (isRight: boolean, { status, text }: Answer): string | undefined =>
  isRight ? undefined : `${status} ${text.slice(0, 500)}`;

/**
 * A client with a map and a concept map of its own, so that it knows what each answer must be. Every request has a
 * mark that no other has, so data from another request, or a stale definition, gives a wrong answer.
 */
export async function soakClient(base: string, client: string): Promise<() => Promise<StepResult>> {
  const stored = { id: '', language: '' };

  async function post(path: string, body: string | object): Promise<Answer> {
    const reply = await fetch(`${base}/${path}`, {
      method: 'POST',
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    return { status: reply.status, text: await reply.text() };
  }

  const transform = (body: string | object): Promise<Answer> => post(`$transform?source=${mapUrl(client)}`, body);

  async function json(mark: string, names = 1, inlineAs?: string): Promise<string | undefined> {
    const name = Array.from({ length: names }, (_, index) => ({ family: `${mark}-${index}` }));
    const resource = { resourceType: 'Patient', gender: 'other', name };
    const parameter = inlineAs && [
      { name: 'srcMap', valueString: mapText(inlineAs, client, mark) },
      { name: 'content', resource },
    ];
    const answer = await (parameter
      ? post('$transform', { resourceType: 'Parameters', parameter })
      : transform(resource));
    const expected = { resourceType: 'Patient', ...stored, ...(inlineAs && { id: mark }), name };
    return faultUnless(isDeepStrictEqual(JSON.parse(answer.text), expected), answer);
  }

  async function xml(mark: string): Promise<string | undefined> {
    const name = `<name><family value="${mark}"/></name>`;
    const answer = await transform(xmlPatient(`${name}<gender value="other"/>`));
    const expected = xmlPatient(`<id value="${stored.id}"/><language value="${stored.language}"/>${name}`);
    return faultUnless(answer.text.replace(/^<\?xml.*?\?>/, '').trim() === expected, answer);
  }

  async function failing(mark: string): Promise<string | undefined> {
    const answer = await transform({ resourceType: 'Patient', name: [{ family: mark }, { text: mark }] });
    return faultUnless(answer.status === 422 && answer.text.includes('"Patient.name[1]"'), answer);
  }

  async function edit(part: keyof typeof stored, mark: string): Promise<string | undefined> {
    stored[part] = mark;
    const answer = await (part === 'id'
      ? post('StructureMap', mapText(client, client, mark))
      : post('ConceptMap', conceptMap(client, mark)));
    return faultUnless(answer.status < 300, answer);
  }

  const mix: [kind: string, share: number, step: (mark: string) => Promise<string | undefined>][] = [
    ['JSON transforms', 45, json],
    ['XML transforms', 20, xml],
    ['large transforms', 1, (mark) => json(mark, 5000)],
    ['failing transforms', 5, failing],
    ['unique inline maps', 20, (mark) => json(mark, 1, mark)],
    ['inline maps that hide a stored one', 5, (mark) => json(mark, 1, client)],
    ['map edits', 2, (mark) => edit('id', mark)],
    ['concept map edits', 2, (mark) => edit('language', mark)],
  ];
  const deck = mix.flatMap((row) => Array<typeof row>(row[1]).fill(row));
  const fault = (await edit('id', 'first')) ?? (await edit('language', 'first'));
  if (fault) throw new Error(`The first upload gave ${fault}`);

  let count = 0;
  return async () => {
    // A prime step deals every card in turn, and seldom two of a kind together.
    const [kind, , step] = deck[(++count * 37) % deck.length] as (typeof deck)[number];
    return { kind, fault: await step(`${client}-${count}`) };
  };
}
