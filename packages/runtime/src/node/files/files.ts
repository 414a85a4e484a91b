import {
  closeSync,
  existsSync,
  fstatSync,
  lstatSync,
  openSync,
  readFileSync,
  readlinkSync,
  readSync,
  realpathSync,
  statSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ModelError } from "@sppa/core";

const MEGABYTE = 2 ** 20;
export const MAX_FILE_BYTES = 256 * MEGABYTE;
/** As many as Linux follows before it takes them for a loop. */
const MOST_LINKS = 40;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of that path is not a folder",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the name is too long",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
  EROFS: "the disk is read-only",
};

export function describeFault(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? error.message;
}

/** Where a file that does not exist would come to be, once symbolic links are followed. */
function placeOf(path: string, linksLeft: number = MOST_LINKS): string {
  try {
    const place = join(realpathSync.native(dirname(path)), basename(path));
    const isLink = lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink && linksLeft > 0 ? placeOf(resolve(dirname(place), readlinkSync(place)), linksLeft - 1) : place;
  } catch {
    // No file can be there, as a write will tell.
    return path;
  }
}

/** The same for every name of one file, whatever its letter case and its links. */
export function identityOf(path: string): string {
  if (!existsSync(path)) return placeOf(resolve(path));
  const { dev, ino } = statSync(path, { bigint: true });
  // Some network drives number no files.
  return ino === 0n ? realpathSync.native(path) : `${dev}:${ino}`;
}

function requireWithinLimit(size: number): void {
  if (size > MAX_FILE_BYTES) throw new Error(`it is larger than the limit of ${MAX_FILE_BYTES / MEGABYTE} MB`);
}

/** A pipe does not know its size, so the limit is tested as it is read. */
function readPipe(descriptor: number): Uint8Array {
  const buffer = Buffer.allocUnsafe(MEGABYTE);
  const chunks: Buffer[] = [];
  for (let size = 0; ; ) {
    const length = readSync(descriptor, buffer);
    if (length === 0) return Buffer.concat(chunks);
    size += length;
    requireWithinLimit(size);
    chunks.push(Buffer.from(buffer.subarray(0, length)));
  }
}

export function readBytes(path: string): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const stats = fstatSync(descriptor);
    requireWithinLimit(stats.size);
    return stats.isFile() ? readFileSync(descriptor) : readPipe(descriptor);
  } catch (error) {
    throw new ModelError(`cannot read ${path}: ${describeFault(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The path of a file, which may be given as a `file:` URL. */
export function pathOf(place: string | URL): string {
  try {
    return place instanceof URL || /^file:/i.test(place) ? fileURLToPath(place) : place;
  } catch (error) {
    throw new ModelError(`cannot read ${place}: ${describeFault(error)}`);
  }
}
