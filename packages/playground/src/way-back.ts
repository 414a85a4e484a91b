import { button, dismissButton, html } from "./dom.js";
import { keepable } from "./files/side-file.js";
import { readSketch } from "./link.js";
import type { Sketch } from "./protocol.js";
import { keep, recall, type Stores } from "./storage.js";

const KEY = "way-back";
const VERSION = 1;

interface Offer {
  /** The user's text and settings. */
  readonly job: Sketch;
  /** What happened to them. */
  readonly reason: string;
  /** Whether what took their place is still as it was loaded. */
  readonly isUntouched: boolean;
}

function readOffer(kept: unknown): Offer | undefined {
  const { version, offer } = Object(kept);
  if (version !== VERSION || !offer) return undefined;
  return { job: readSketch(offer.job), reason: String(offer.reason), isUntouched: offer.isUntouched === true };
}

/** The bar that offers to bring back what an example or a link has replaced. It stays until it is used or dismissed. */
export class WayBack {
  private current: Offer | undefined;

  constructor(
    private readonly bar: HTMLElement,
    private readonly restore: (job: Sketch) => void,
  ) {
    this.show(recall(KEY, readOffer));
  }

  get offer(): Offer | undefined {
    return this.current;
  }

  set(offer: Offer | undefined): void {
    this.show(offer);
    this.save();
  }

  save(stores?: Stores): void {
    keep(
      KEY,
      { version: VERSION, offer: this.current && { ...this.current, job: keepable(this.current.job) } },
      stores,
    );
  }

  private show(offer: Offer | undefined): void {
    this.current = offer;
    this.bar.replaceChildren();
    if (!offer) return;
    const undo = button("Undo", () => this.restore(offer.job));
    this.bar.append(
      html("span", {}, offer.reason),
      undo,
      dismissButton(() => this.set(undefined)),
    );
  }
}
