/**
 * w = max(a₁, …, aₙ), and through it `min` and `abs`.
 * w ≥ each aᵢ is linear. Only where a higher w could pay do binaries pick the aᵢ that w may not exceed.
 */
import { combine, complement, difference, type Form, keyOf, scaled, valueOfForm } from "../../problem/form.js";
import type { Draft } from "../draft.js";
import { hasOffset, inOwnUnits } from "../own-units.js";
import { TOO_HIGH, TOO_LOW } from "../program/risks.js";

/** The options that can be the greatest. */
function contenders(draft: Draft, options: readonly Form[]): Form[] {
  const leader = options.reduce((best, option) => (draft.lowest(option) > draft.lowest(best) ? option : best));
  return options.filter((option) => option === leader || draft.highest(difference(option, leader)) > 0);
}

/** Literals of which exactly one is 1. Two of them take a single binary. */
export function pickOne(draft: Draft, count: number): Form[] {
  if (count === 2) {
    const first = draft.addBinary();
    return [first, complement(first)];
  }
  const picks = Array.from({ length: count }, () => draft.addBinary());
  draft.addRow(combine(picks), 1, 1);
  return picks;
}

function greatest(values: readonly number[], floor = -Infinity): number {
  return values.reduce((a, b) => Math.max(a, b), floor);
}

/** The constant of the first option, if it is an offset that they all nearly share. */
function sharedOffset(options: readonly Form[]): number {
  const [{ constant }] = options;
  const isShared = options.every((option) => Math.abs(option.constant - constant) < Math.abs(constant) / 2);
  return isShared && hasOffset(options[0], options) ? constant : 0;
}

/** `floor` is a known lower bound on the result. */
export function maximum(draft: Draft, all: readonly Form[], floor = -Infinity): Form {
  const options = contenders(draft, all);
  if (options.length === 1) return options[0];
  const offset = sharedOffset(options);
  return inOwnUnits(options, offset, (tame, unit) => maximumSwitch(draft, tame, (floor - offset) / unit));
}

function maximumSwitch(draft: Draft, options: readonly Form[], floor: number): Form {
  const expand = (self: Form, risks: number): void => {
    if (risks & TOO_LOW) for (const option of options) draft.requireNonpositive(difference(option, self));
    if (!(risks & TOO_HIGH)) return;
    const picks = pickOne(draft, options.length);
    for (const [i, option] of options.entries()) {
      const maxExcess =
        options.length === 2 ? Math.max(0, draft.highest(difference(options[1 - i], option))) : undefined;
      draft.requireNonpositive(difference(self, option), { unless: complement(picks[i]), maxExcess });
    }
  };
  const range = (): [number, number] => {
    const lows = options.map((option) => draft.lowest(option));
    const highs = options.map((option) => draft.highest(option));
    return [greatest(lows, floor), greatest(highs)];
  };
  return draft.addSwitch(`max(${options.map(keyOf).sort().join(";")})`, {
    range,
    outcomes: options,
    valueAt: (values) => greatest(options.map((option) => valueOfForm(option, values))),
    inputs: (risks) => options.map((option) => [option, risks]),
    expand,
  });
}

export function minimum(draft: Draft, options: readonly Form[]): Form {
  const negated = options.map((option) => scaled(option, -1));
  return scaled(maximum(draft, negated), -1);
}

export function absolute(draft: Draft, form: Form): Form {
  return maximum(draft, [form, scaled(form, -1)], 0);
}
