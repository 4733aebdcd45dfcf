import type { Location } from '../model/issue.js';
import { locator } from '../model/location.js';

/** A text being read. Its lines are only counted once something must be reported. */
export class SourceText {
  private locateSpan: ReturnType<typeof locator> | undefined = undefined;

  constructor(
    readonly text: string,
    private readonly file?: string,
    /** False for a text made on the way, whose lines the user has never seen. */
    private readonly visible = true,
    /** What the text was decoded from. */
    private readonly bytes?: Uint8Array,
  ) {}

  /** A byte for each character, which is right for ASCII. A loop over these is twice as fast as one over the text. */
  codes(): Uint8Array {
    const { text, bytes } = this;
    return bytes?.length === text.length ? bytes : Buffer.from(text.replace(/[\u0100-\uffff]/g, '\xff'), 'latin1');
  }

  locate(start: number, end = start + 1): Location | undefined {
    return this.visible ? (this.locateSpan ??= locator(this.text, this.file))({ start, end }) : undefined;
  }
}
