import { type DraftError, finalError, prefixPath, redact } from '../core/draft-error.js';
import { Asn1Error, type Step } from '../core/error.js';

/** Tells the caller's `onSlip` of each slip, with the path of the value that is being read. */
export class Slips {
  /** The way to that value. Generated code gives a function, which works its steps out only if there is a slip. */
  readonly steps: (Step | (() => Step[]))[] = [];
  /** What to add to an offset, in a stream. */
  origin = 0;
  /** How many secret values are open. */
  secrets = 0;
  /** What `onSlip` threw, if that already says where it happened. It goes to the caller as it is. */
  refusal: Asn1Error | undefined = undefined;

  constructor(private readonly onSlip: (slip: Asn1Error) => void) {}

  report(draft: DraftError): void {
    draft.offset = this.origin + (draft.offset ?? 0);
    prefixPath(draft, ...this.steps.flatMap((step) => (typeof step === 'function' ? step() : step)));
    const { onSlip } = this;
    try {
      onSlip(finalError(this.secrets > 0 ? redact(draft) : draft) as Asn1Error);
    } catch (error) {
      const isLocated = error instanceof Asn1Error && (error.offset !== undefined || error.path !== '');
      if (isLocated) this.refusal = error;
      throw error;
    }
  }
}
