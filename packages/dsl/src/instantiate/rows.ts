import { type Condition, ModelError, type RowBounds } from "@sppa/core";
import { compileComplements } from "../compile/complements.js";
import { compileCondition, compileRelation } from "../compile/conditions.js";
import { Domain } from "../compile/domain.js";
import { certainLoops } from "../compile/reductions.js";
import type { Scope } from "../compile/scope.js";
import type { ConstraintSymbol } from "../compile/symbols.js";
import { ToCome } from "../compile/to-come.js";
import type { StatementOf, Syntax } from "../syntax/tree.js";
import type { Context, Step } from "./context.js";
import { type CompiledRow, compileFlatRow, isFlat } from "./flat-rows.js";
import { compileSuffixPhrases } from "./suffix-phrases.js";

/** The body of a constraint as a tree. */
export function compileWhole(scope: Scope, body: Syntax): () => Condition {
  if (body.kind === "complements") return compileComplements(scope, body);
  return body.kind === "comparison" ? compileRelation(scope, body) : compileCondition(scope, body);
}

function compileRow(scope: Scope, body: Syntax): CompiledRow {
  if (body.kind === "comparison" && isFlat(scope, body)) return compileFlatRow(scope, body);
  const build = compileWhole(scope, body);
  return { add: () => scope.builder.rows.addCondition(build()) };
}

/** Adds to an error which entry of an indexed statement met it. */
function naming(error: unknown, entry: string): unknown {
  if (!(error instanceof ModelError)) return error;
  return new ModelError(error.diagnostics.map((found) => ({ ...found, message: `${found.message} (in ${entry})` })));
}

export function declareConstraint({ scope }: Context, statement: StatementOf<"constraint">): Step {
  const { name } = statement;
  const { builder } = scope;
  const { compiled: domain, owner: ofDomain } = scope.dependencies.part(() => new Domain(scope, statement));
  const toCome = new ToCome();
  const row = scope.awaiting(toCome, () => compileRow(scope, statement.body));
  const innerLoops = certainLoops(scope, statement.body);
  const eachEntry = (step: (position: number) => void, loops?: typeof innerLoops): void =>
    domain.visit((position) => {
      try {
        toCome.position = position;
        step(position);
      } catch (error) {
        throw domain.arity > 0 ? naming(error, domain.nameAt(position)) : error;
      }
    }, loops);
  /** Whether the rows that were built last are still right but for their constant side. */
  let keepsTerms = false;
  const forgetTerms = (): void => {
    keepsTerms = false;
  };
  const addRows = (): void => {
    forgetTerms();
    toCome.gather();
    eachEntry(row.add, innerLoops);
    keepsTerms = toCome.givers.length === 0;
    for (const owner of [ofDomain, row.side?.ofTerms]) owner?.onChange(forgetTerms);
  };
  const newSides = (): RowBounds | undefined => {
    const { side } = row;
    if (!(side?.standsAlone && keepsTerms && toCome.givers.length === 0)) return undefined;
    const { size } = domain.members();
    const sides = { lower: new Float64Array(size), upper: new Float64Array(size) };
    eachEntry((position) => side.write(sides, position));
    return sides;
  };
  const symbol: ConstraintSymbol = {
    kind: "constraint",
    name,
    span: statement,
    domain,
    firstRow: -1,
    toCome,
    suffixes: compileSuffixPhrases(scope, statement, domain),
    newSides,
    rebuild() {
      const sides = newSides();
      if (sides) builder.rows.replaceSides(symbol.firstRow, sides);
      else builder.replaceRows(symbol.firstRow, addRows);
      return true;
    },
  };
  scope.symbols.set(name, symbol);
  return () => {
    const space = domain.space();
    const first = scope.model.view.rows.count;
    try {
      addRows();
    } catch (error) {
      builder.rows.truncate(first);
      throw error;
    }
    symbol.firstRow = first;
    builder.declareConstraints(name, space, scope.source.locate(statement.start));
  };
}
