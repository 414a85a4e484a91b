import { ModelError } from "@sppa/core";
import type { Redis } from "ioredis";

const RETRY_MS = 250;
/** A Redis that is frozen or cut off closes no connection. So it is asked this often, and has this long to answer. */
const HEARTBEAT_MS = 1000;
const SILENCE_MS = 5000;
/** Replies after which waiting is of no use. */
const REFUSAL = /^(WRONGPASS|NOAUTH|NOPERM|ERR (AUTH|invalid password|DB index))/;

export interface RedisTerms {
  readonly url: string;
  /** For a URL without one. */
  readonly password?: string;
  /** How long a Redis that is down is waited for. */
  readonly waitSeconds: number;
  /** Hears what a person who watches should know. */
  say(message: string): void;
}

export interface Libraries {
  readonly bullmq: typeof import("bullmq");
  readonly ioredis: typeof import("ioredis");
}

export async function loadLibraries(): Promise<Libraries> {
  try {
    return { ioredis: await import("ioredis"), bullmq: await import("bullmq") };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new ModelError("--redis needs two more packages beside sppa; run `npm install bullmq ioredis`");
  }
}

/** The server's address, without the user and the password. */
export function addressOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  const isWellFormed = parsed?.hostname && /^rediss?:$/.test(parsed.protocol) && /^(\/\d*)?$/.test(parsed.pathname);
  // A part of a password that holds `/`, `?` or `#` would pass for the host.
  const isDecodable = !/%(?![\da-f]{2})/i.test(url);
  if (isWellFormed && isDecodable && !parsed.search && !parsed.hash)
    return `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
  throw new ModelError(
    "--redis takes a URL such as redis://localhost:6379/0; in its password, special characters are percent-encoded",
  );
}

/** A client that holds its commands back while Redis is down, and gives up after a while. */
export class Connection {
  readonly client: Redis;
  /** Rejects once Redis has been down for too long, or has refused the client. */
  readonly lost: Promise<never>;
  /** How often it has become ready. Redis may have forgotten anything between two times. */
  session = 0;
  private timer: NodeJS.Timeout | undefined;
  private readonly heartbeat = setInterval(() => this.sound(), HEARTBEAT_MS);
  private askedAt: number | undefined;
  private isClosed = false;

  constructor({ ioredis }: Libraries, { url, password, waitSeconds, say }: RedisTerms) {
    const address = addressOf(url);
    const options = { maxRetriesPerRequest: null, retryStrategy: () => RETRY_MS };
    this.client = new ioredis.Redis(url, { ...options, ...(password && !new URL(url).password && { password }) });
    let cause = "it does not answer";
    let hasSpoken = false;
    this.lost = new Promise((_, reject) => {
      const giveUp = (): void =>
        reject(new ModelError(`Redis at ${address} has been out of reach for ${waitSeconds} s: ${cause}`));
      const startWaiting = (): void => {
        if (!this.isClosed) this.timer ??= setTimeout(giveUp, 1000 * waitSeconds);
      };
      this.client.on("error", ({ code, message }: NodeJS.ErrnoException) => {
        cause = code ?? message;
        if (REFUSAL.test(message)) reject(new ModelError(`Redis at ${address} refuses this client: ${message}`));
      });
      this.client.on("reconnecting", () => {
        if (!hasSpoken) say(`waiting up to ${waitSeconds} s for Redis at ${address}`);
        hasSpoken = true;
        startWaiting();
      });
      this.client.on("ready", () => {
        if (hasSpoken) say(`Redis at ${address} answers again`);
        hasSpoken = false;
        this.askedAt = undefined;
        this.session++;
        clearTimeout(this.timer);
        this.timer = undefined;
      });
      startWaiting();
    });
    this.lost.catch(() => {});
  }

  get isUp(): boolean {
    return this.client.status === "ready";
  }

  ready(): Promise<unknown> {
    return Promise.race([this.lost, new Promise((resolve) => this.client.once("ready", resolve))]);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    clearInterval(this.heartbeat);
    this.client.disconnect();
  }

  private sound(): void {
    if (!this.isUp) return;
    if (this.askedAt !== undefined) {
      if (performance.now() - this.askedAt > SILENCE_MS) this.client.stream.destroy();
      return;
    }
    this.askedAt = performance.now();
    const answered = (): void => {
      this.askedAt = undefined;
    };
    this.client.ping().then(answered, answered);
  }
}
