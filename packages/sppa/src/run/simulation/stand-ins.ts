/** A solve's copy of a model calls no black box itself. It asks a stand-in, which knows what has been simulated. */
import { type BlackBox, type CallReplacer, ExternalFunctionExpression, type Simulator } from "@sppa/core";

/** One number that a user's function gives. */
export interface Output {
  readonly name: string;
  readonly simulator: Simulator;
}

export class StandIns {
  /** By stand-in. */
  readonly outputs = new Map<BlackBox, Output>();
  /** Where this gives nothing, the function itself is called. */
  recall: ((output: Output, args: number[]) => unknown) | undefined;
  private readonly known = new Map<Simulator, Map<string, BlackBox>>();

  readonly replaceCall: CallReplacer = ({ name, fn }, args) =>
    new ExternalFunctionExpression(name, this.standInFor({ name, simulator: fn }), args);

  private standInFor(output: Output): BlackBox {
    const { name, simulator } = output;
    const byName = this.known.get(simulator) ?? new Map<string, BlackBox>();
    const standIn = byName.get(name) ?? ((...args) => (this.recall?.(output, args) ?? simulator(...args)) as number);
    this.known.set(simulator, byName.set(name, standIn));
    this.outputs.set(standIn, output);
    return standIn;
  }
}
