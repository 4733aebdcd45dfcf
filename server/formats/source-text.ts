import type { Location } from '../model/issue.js';
import { locator } from '../model/location.js';

interface Origin {
  readonly file?: string;
  /** What the text was decoded from. */
  readonly bytes?: Uint8Array;
  /** Made on the way, so that the user has never seen its lines. */
  readonly internal?: boolean;
}

/** A text being read. Its lines are only counted once something must be reported. */
export class SourceText {
  private locateSpan: ReturnType<typeof locator> | undefined = undefined;

  constructor(
    readonly text: string,
    private readonly origin: Origin,
  ) {}

  /** A byte for each character, which is right for ASCII. A loop over these is faster than one over the text. */
  codes(): Uint8Array {
    const { text } = this;
    const { bytes } = this.origin;
    return bytes?.length === text.length ? bytes : Buffer.from(text.replace(/[\u0100-\uffff]/g, '\xff'), 'latin1');
  }

  locate(start: number, end = start + 1): Location | undefined {
    const { file, internal } = this.origin;
    return internal ? undefined : (this.locateSpan ??= locator(this.text, file))({ start, end });
  }
}
