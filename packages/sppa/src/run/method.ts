/**
 * A method of a search yields after each short step, and yields "waiting" when it has nothing to do until others get
 * further.
 */
export type Steps = AsyncGenerator<"waiting" | undefined, void>;

export interface Method {
  readonly name: string;
  readonly steps: Steps;
  /** Its claim on the effort, against the others'. It may change as the search goes on. */
  share(): number;
  /** Its claim fades while it finds no better point. */
  readonly tires?: boolean;
  /** Effort that the others get first, since they may well finish without it. */
  readonly delay?: number;
}
