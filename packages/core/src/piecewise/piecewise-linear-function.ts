import { ModelError } from "../errors.js";
import { PiecewiseLinearExpression } from "../expression/calls.js";
import { toExpression } from "../expression/numeric.js";
import type { Expression, ExpressionLike } from "../expression/types.js";
import { type IndexSet, ProductSpace, type Subscripts } from "../model/index-space.js";
import { Indexed } from "../model/indexed.js";
import { formatName } from "../model/names.js";
import { Locator } from "./locator.js";
import type { Doubt } from "./measured-data.js";
import { formatPoint } from "./mesh.js";
import type { Formulation, PiecewiseLinearOptions, Triangulation } from "./options.js";
import { type Definition, readOptions } from "./read-options.js";
import type { Surface } from "./surface.js";

function define(name: string, options: PiecewiseLinearOptions): Definition {
  try {
    return readOptions(options);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    throw Object.assign(new ModelError(`${name}: ${error.message}`), { cause: error.cause });
  }
}

/** A function of any number of arguments that is linear on each simplex of its domain. */
export class PiecewiseLinearFunction {
  /** What printed text and messages call it. */
  readonly name: string;
  /** How its domain was cut into simplices, whether that was asked for or chosen. */
  readonly triangulation: Triangulation;
  /** How it becomes binaries and rows, whether that was asked for or chosen. */
  readonly formulation: Formulation;
  /** @internal Whether `formulation` was asked for. */
  readonly namesFormulation: boolean;
  /** @internal The option, if it was stated. */
  readonly axes: PiecewiseLinearOptions["axes"];
  /** @internal The option, if it was stated. */
  readonly repeats: PiecewiseLinearOptions["repeats"];
  /** @internal */
  readonly doubt: Doubt | undefined;
  /** @internal Whether its doubt is among a model's warnings already, with the place of its declaration. */
  isWarnedOf = false;
  /** @internal */
  readonly surface: Surface;
  private knownLocator: Locator | undefined;

  constructor(options: PiecewiseLinearOptions) {
    this.name = options?.name ?? "piecewise";
    const { surface, triangulation, formulation, doubt } = define(this.name, options);
    this.surface = surface;
    this.triangulation = triangulation;
    this.formulation = formulation;
    this.namesFormulation = options.formulation !== undefined;
    this.axes = options.axes;
    this.repeats = options.repeats;
    this.doubt = doubt;
  }

  /** One function for each tuple of subscripts, with the options that `rule` gives for it. */
  static indexed<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    rule: (...subscripts: Subscripts<Sets>) => PiecewiseLinearOptions,
  ): Indexed<PiecewiseLinearFunction, Subscripts<Sets>> {
    const space = new ProductSpace(name, sets);
    const members = Array.from({ length: space.size }, (_, position) => {
      const subscripts = space.tupleAt(position);
      return new PiecewiseLinearFunction({
        ...rule(...(subscripts as Subscripts<Sets>)),
        name: formatName(name, subscripts),
      });
    });
    return new Indexed(name, space, (position) => members[position]);
  }

  /** The number of arguments. */
  get dimension(): number {
    return this.surface.points[0].length;
  }

  /** The corners of each simplex. */
  get simplices(): number[][][] {
    const { points, simplices } = this.surface;
    return simplices.map((simplex) => simplex.map((vertex) => [...points[vertex]]));
  }

  /** @internal */
  get locator(): Locator {
    this.knownLocator ??= new Locator(this.surface);
    return this.knownLocator;
  }

  /** The value at a point. It throws outside the domain. */
  call(...args: number[]): number;
  /** A node that confines its arguments to the domain wherever it is evaluated. */
  call(...args: [Expression, ...ExpressionLike[]] | [...ExpressionLike[], Expression] | Expression[]): Expression;
  /** A number if every argument is one, and otherwise a node. */
  call(...args: ExpressionLike[]): ExpressionLike;
  call(...args: ExpressionLike[]): ExpressionLike {
    const nodes = args.map(toExpression);
    const { name, dimension } = this;
    if (args.length !== dimension)
      throw new ModelError(`${name} takes ${dimension} argument${dimension === 1 ? "" : "s"}, but got ${args.length}`);
    if (!args.every((arg) => typeof arg === "number")) return new PiecewiseLinearExpression(this, nodes);
    const value = this.locator.valueAt(args);
    if (!Number.isNaN(value)) return value;
    const { low, high } = this.locator.extent;
    const box = low.map((end, axis) => `[${end}, ${high[axis]}]`).join(" by ");
    throw new ModelError(`${name}${formatPoint(args)} is outside the function's domain, which lies within ${box}`);
  }
}
