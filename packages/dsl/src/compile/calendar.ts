import { ModelError } from "@sppa/core";

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const DAY = 86_400_000;
/** The years 1 to 4000, in seconds from 1970. */
const EARLIEST = -62_135_596_800;
const LATEST = 64_092_211_199;

/** Unlike `Date.UTC`, takes the years 0 to 99 as they are. */
function startOfDay(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day);
}

function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - startOfDay(date.getUTCFullYear(), 1, 1)) / DAY);
}

/** MathProg's `time2str`: seconds from 1970 in UTC, written by a `strftime` format. */
export function formatTime(seconds: number, format: string): string {
  if (!(seconds >= EARLIEST && seconds <= LATEST))
    throw new ModelError(`the time ${seconds} is outside the years 1 to 4000`);
  const date = new Date(Math.floor(seconds + 0.5) * 1000);
  const year = date.getUTCFullYear();
  const hour = date.getUTCHours();
  const weekday = date.getUTCDay();
  const sinceMonday = (weekday + 6) % 7;
  // An ISO week belongs to the year of its Thursday.
  const thursday = new Date(date.getTime() + (3 - sinceMonday) * DAY);
  const pad = (value: number, width = 2, fill = "0"): string => String(value).padStart(width, fill);
  const month = MONTHS[date.getUTCMonth()];
  const fields: Record<string, string> = {
    a: WEEKDAYS[weekday].slice(0, 3),
    A: WEEKDAYS[weekday],
    b: month.slice(0, 3),
    h: month.slice(0, 3),
    B: month,
    C: pad(Math.floor(year / 100)),
    d: pad(date.getUTCDate()),
    e: pad(date.getUTCDate(), 2, " "),
    g: pad(thursday.getUTCFullYear() % 100),
    G: pad(thursday.getUTCFullYear(), 4),
    H: pad(hour),
    I: pad(hour % 12 || 12),
    j: pad(dayOfYear(date) + 1, 3),
    k: pad(hour, 2, " "),
    l: pad(hour % 12 || 12, 2, " "),
    m: pad(date.getUTCMonth() + 1),
    M: pad(date.getUTCMinutes()),
    p: hour < 12 ? "AM" : "PM",
    P: hour < 12 ? "am" : "pm",
    S: pad(date.getUTCSeconds()),
    u: String(sinceMonday + 1),
    U: pad(Math.floor((dayOfYear(date) + 7 - weekday) / 7)),
    V: pad(Math.floor(dayOfYear(thursday) / 7) + 1),
    w: String(weekday),
    W: pad(Math.floor((dayOfYear(date) + 7 - sinceMonday) / 7)),
    y: pad(year % 100),
    Y: pad(year, 4),
    "%": "%",
  };
  fields.D = `${fields.m}/${fields.d}/${fields.y}`;
  fields.F = `${fields.Y}-${fields.m}-${fields.d}`;
  fields.R = `${fields.H}:${fields.M}`;
  fields.T = `${fields.R}:${fields.S}`;
  return format.replace(/%(.?)/g, (specifier, letter: string) => {
    if (letter in fields) return fields[letter];
    throw new ModelError(`time2str does not know the format ${specifier}`);
  });
}

const NUMBER_FIELDS: Readonly<Record<string, readonly [digits: number, least: number, most: number]>> = {
  Y: [4, 1, 4000],
  y: [2, 0, 99],
  m: [2, 1, 12],
  d: [2, 1, 31],
  H: [2, 0, 23],
  M: [2, 0, 59],
  S: [2, 0, 60],
};

/** The first three letters of a month, and as many more as fit: `Sep`, `Sept` or `September`. */
const MONTH_NAME = new RegExp(
  `^(?:${MONTHS.flatMap((month) => Array.from(month.slice(2), (_, cut) => month.slice(0, month.length - cut))).join("|")})`,
  "i",
);

/** MathProg's `str2time`: the seconds from 1970 of a date that is written by `format`. */
export function parseTime(text: string, format: string): number {
  const fields: Record<string, number> = { Y: 1970, m: 1, d: 1, H: 0, M: 0, S: 0, z: 0 };
  const misfit = (): ModelError => new ModelError(`'${text}' is not a time of the form '${format}'`);
  const given = new Set<string>();
  const set = (field: string, value: number): void => {
    if (given.has(field) && fields[field] !== value) {
      throw new ModelError(
        `the form '${format}' reads %${field} twice from '${text}', as ${fields[field]} and ${value}`,
      );
    }
    given.add(field);
    fields[field] = value;
  };
  let rest = text;
  const take = (pattern: RegExp): string[] => {
    const found = pattern.exec(rest.trimStart());
    if (found === null) throw misfit();
    rest = rest.trimStart().slice(found[0].length);
    return found;
  };
  for (const [part] of format.matchAll(/%.?|[^ ]/g)) {
    const letter = part.slice(1);
    if (letter in NUMBER_FIELDS) {
      const [digits, least, most] = NUMBER_FIELDS[letter];
      const value = Number(take(new RegExp(`^\\d{1,${digits}}`))[0]);
      if (value < least || value > most) throw misfit();
      if (letter === "y") set("Y", value + (value >= 69 ? 1900 : 2000));
      else set(letter, value);
    } else if (letter === "b" || letter === "h") {
      const [name] = take(MONTH_NAME);
      set("m", MONTHS.findIndex((month) => month.toLowerCase().startsWith(name.toLowerCase())) + 1);
    } else if (letter === "z") {
      const [, sign, hours = 0, minutes = 0] = take(/^(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d)|(?![:\d])))/);
      set("z", (sign === "-" ? -60 : 60) * (60 * Number(hours) + Number(minutes)));
    } else if (part[0] === "%" && letter !== "%") throw new ModelError(`str2time does not know the format ${part}`);
    else if (rest.trimStart()[0] === part[0]) rest = rest.trimStart().slice(1);
    else throw misfit();
  }
  const day = startOfDay(fields.Y, fields.m, fields.d);
  if (new Date(day).getUTCDate() !== fields.d) throw misfit();
  return day / 1000 + 3600 * fields.H + 60 * fields.M + fields.S - fields.z;
}
