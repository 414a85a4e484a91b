// A workbook holds a date as its serial: the days since the start of its calendar, with the time as the fraction.
import { type Cell, type Doubt, FaultyCell } from "../cells.js";
import type { Format } from "./styles.js";

export interface Reading {
  readonly cell: Cell;
  readonly doubt?: Doubt;
}

const MILLISECONDS_IN_SECOND = 1000;
const SECONDS_IN_MINUTE = 60;
const SECONDS_IN_HOUR = 3600;
const SECONDS_IN_DAY = 86_400;
const MILLISECONDS_IN_DAY = MILLISECONDS_IN_SECOND * SECONDS_IN_DAY;
const START_1904 = Date.UTC(1904, 0, 1);
const START_1900 = Date.UTC(1899, 11, 30);
/** Excel counts a 29 February 1900, so the serials below this one name the day after the one that they count to. */
const FALSE_LEAP_DAY = 60;
const LAST_YEAR = 9999;
const NO_DATE: Reading = { cell: new FaultyCell("is formatted as a date, but holds none") };

const ISO_MOMENT = /^(\d{4}-\d\d-\d\d)?[T ]?(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?(Z|[+-]\d\d:?\d\d)?$/;
const ISO_DURATION = /^P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

/** `08:30:00`, with as many hours as it takes. */
function clockText(seconds: number): string {
  const size = Math.abs(seconds);
  const hours = size / SECONDS_IN_HOUR;
  const minutes = (size % SECONDS_IN_HOUR) / SECONDS_IN_MINUTE;
  const parts = [hours, minutes, size % SECONDS_IN_MINUTE].map((part) => `${Math.floor(part)}`.padStart(2, "0"));
  return `${seconds < 0 ? "-" : ""}${parts.join(":")}`;
}

/** `2026-03-01` or `2026-03-01T08:30:00`. */
function dayReading(milliseconds: number): Reading {
  const date = new Date(Math.round(milliseconds / MILLISECONDS_IN_SECOND) * MILLISECONDS_IN_SECOND);
  const year = date.getUTCFullYear();
  if (!(year >= 0 && year <= LAST_YEAR)) return NO_DATE;
  return { cell: date.toISOString().replace(/(?:T00:00:00)?\.000Z$/, "") };
}

export function readSerial(serial: number, format: Format, is1904: boolean): Reading {
  const seconds = Math.round(serial * SECONDS_IN_DAY);
  const days = Math.floor(seconds / SECONDS_IN_DAY);
  if (!Number.isSafeInteger(seconds)) return NO_DATE;
  if (format === "duration") return { cell: clockText(seconds) };
  // Only the calendar of 1904 has a day 0.
  if (days === 0 && (format === "time" || !is1904)) return { cell: clockText(seconds) };
  // A time on one of the calendar's first days is a sum or a difference of times, and no date.
  if (format === "time" && Math.abs(days) < FALSE_LEAP_DAY) {
    const shown = clockText(seconds - days * SECONDS_IN_DAY);
    const message = `this cell holds ${clockText(seconds)} hours, but is read as the time of day ${shown}; for a duration, give it the format [h]:mm:ss`;
    return { cell: shown, doubt: { kind: "whole days", message } };
  }
  if (is1904) return dayReading(START_1904 + MILLISECONDS_IN_SECOND * seconds);
  const shift = days > 0 && days < FALSE_LEAP_DAY ? MILLISECONDS_IN_DAY : 0;
  return dayReading(START_1900 + shift + MILLISECONDS_IN_SECOND * seconds);
}

/** A date, a time or a duration that is stored as text in ISO 8601. It means the same in every time zone. */
export function readIsoDate(text: string, format: Format): Reading {
  const duration = ISO_DURATION.exec(text);
  if (duration) {
    const [days, hours, minutes, seconds] = duration.slice(1).map((part) => Number(part ?? 0));
    const time = SECONDS_IN_HOUR * hours + SECONDS_IN_MINUTE * minutes + seconds;
    return readSerial(days + time / SECONDS_IN_DAY, "duration", false);
  }
  const parts = ISO_MOMENT.exec(text);
  if (!parts) return NO_DATE;
  const [, day = "1899-12-30", time = "00:00", zone = "Z"] = parts;
  const moment = Date.parse(`${day}T${time}${zone}`);
  // JavaScript takes 30 February for a day in March.
  if (Number.isNaN(moment) || dayReading(Date.parse(day)).cell !== day) return NO_DATE;
  const days = (moment - START_1900) / MILLISECONDS_IN_DAY;
  const serial = days >= 1 && days <= FALSE_LEAP_DAY ? days - 1 : days;
  const reading = readSerial(serial, format === "number" ? "date" : format, false);
  if (!/[1-9]/.test(zone)) return reading;
  const message = `${text} is read in UTC, as ${reading.cell}`;
  return { cell: reading.cell, doubt: { kind: "time zone", message } };
}
