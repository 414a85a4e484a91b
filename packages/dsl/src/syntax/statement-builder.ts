import { AMPL_TABLE_KEYS } from "../wording.js";
import { ExpressionBuilder, operatorOf, partOf, partsOf } from "./expression-builder.js";
import type { Shape } from "./matcher.js";
import { type RunItem, RunReader } from "./precedence.js";
import type {
  Attribute,
  Braces,
  Declaration,
  Heading,
  Name,
  Placement,
  Reference,
  Statement,
  StatementOf,
  Syntax,
  TableField,
} from "./tree.js";

/** The name that a declaration without a body leaves unsaid. */
function implied(name: string, { start, end }: Heading): Syntax {
  return { kind: "reference", name, subscripts: [], start, end };
}

/** After `in`, a pair in parentheses is a range without its ends. */
function withOpenRange(attribute: Attribute): Attribute {
  const { keyword, value } = attribute;
  if (keyword !== "in" || value?.kind !== "tuple" || value.items.length !== 2) return attribute;
  const [lower, upper] = value.items;
  return { ...attribute, value: { kind: "bounds", lower, upper, start: value.start, end: value.end } };
}

/** Builds the syntax tree of a statement from its match. */
export class StatementBuilder extends ExpressionBuilder {
  statement(shape: Shape): Statement {
    const { text: keyword, start, end } = this.pieces[shape.first];
    const required = (rule: string): Shape => partsOf(shape, rule)[0];
    const command = { indexing: this.indexing(shape), start, end };
    switch (shape.rule) {
      case "Objective": {
        const sense = keyword === "minimize" ? "minimize" : "maximize";
        const heading = this.heading(shape);
        const body = this.optionalExpression(shape) ?? implied("to_come", heading);
        return { kind: "objective", ...heading, sense, body };
      }
      case "Node": {
        const heading = this.heading(shape);
        const operands = [implied("net_in", heading), { kind: "number", value: 0, start, end } as const];
        const balance: Syntax = { kind: "comparison", operands, relations: ["="], start, end };
        return { kind: "constraint", ...heading, body: this.optionalExpression(shape) ?? balance };
      }
      case "Constraint":
        return { kind: "constraint", ...this.heading(shape), body: this.constraintBody(shape) };
      case "Function": {
        const parameters = this.names(required("Arguments"));
        return { kind: "function", ...this.name(required("name")), parameters, body: this.optionalExpression(shape) };
      }
      case "Solve":
        return { kind: "solve", start, end };
      case "Check":
        return { kind: "check", ...command, condition: this.expression(required("Run")) };
      case "Display":
        return { kind: "display", ...command, items: this.listIn(shape) };
      case "Printf":
        return { kind: "printf", ...command, ...this.printfArguments(shape) };
      case "For": {
        const last = shape.parts[shape.parts.length - 1];
        const body = last.rule === "Block" ? last.parts.filter((part) => part.rule !== "") : [last];
        return {
          kind: "for",
          ...command,
          indexing: command.indexing as Braces,
          body: body.map((part) => this.statement(part)),
        };
      }
      case "Let":
        return {
          kind: "let",
          ...command,
          target: this.reference(required("Reference")),
          value: this.expression(required("Run")),
        };
      case "Fix":
        return {
          kind: "fix",
          ...command,
          target: this.reference(required("Reference")),
          value: this.optionalExpression(shape),
        };
      case "Option":
        return { kind: "option", settings: this.settings(shape), start, end };
      case "Table":
        return this.table(shape);
      default:
        return {
          kind: keyword === "arc" ? "var" : (keyword as Declaration["kind"]),
          ...this.heading(shape),
          attributes: this.attributes(shape),
          placements: partsOf(shape, "Placement").map((part) => this.placement(part)),
        };
    }
  }

  protected indexing(parent: Shape): Braces | undefined {
    const braces = partOf(parent, "Braces");
    return braces && this.braces(braces);
  }

  protected heading(parent: Shape): Heading {
    const [heading] = partsOf(parent, "Heading");
    const alias = partOf(heading, "string");
    const { name, start, end } = this.name(heading.parts[0]);
    return {
      name,
      start,
      end,
      alias: alias && this.pieces[alias.first].text,
      indexing: this.indexing(heading),
      suffixes: partsOf(parent, "Suffix").map((phrase) => ({
        ...this.name(partsOf(phrase, "name")[0]),
        value: this.expression(partsOf(phrase, "Run")[0]),
      })),
    };
  }

  /** The name and the subscripts among the parts of `parent`. */
  protected target(parent: Shape): Reference {
    const [name, subscripts] = [partsOf(parent, "name")[0], partOf(parent, "Subscripts")];
    const { end } = this.span(subscripts ?? name);
    return { kind: "reference", ...this.name(name), subscripts: this.listIn(subscripts), end };
  }

  private placement(shape: Shape): Placement {
    const keyword = this.pieces[partsOf(shape, "placer")[0].first].text;
    return {
      keyword,
      indexing: this.indexing(shape),
      target: this.target(shape),
      amount: this.amount(shape)[0]?.value,
    };
  }

  /** The amount of a placement, and then the attributes that follow it without a comma. */
  private amount(placement: Shape): Attribute[] {
    const run = partOf(placement, "Run");
    return run ? new RunReader(this.source, this.flatten(run)).attributes(operatorOf(this.pieces[run.first])) : [];
  }

  protected attributes(shape: Shape): Attribute[] {
    return shape.parts.flatMap((part): Attribute[] => {
      const keyword = operatorOf(this.pieces[part.first]);
      if (part.rule === "flag") return [{ keyword: keyword.text, ...this.span(part) }];
      if (part.rule === "Placement") return this.amount(part).slice(1);
      if (part.rule !== "Setting" && part.rule !== "Ordering") return [];
      const text = part.parts.length > 2 ? "by reversed" : keyword.text;
      const items = this.flatten(partsOf(part, "Run")[0]);
      return new RunReader(this.source, items).attributes({ ...keyword, text }).map(withOpenRange);
    });
  }

  private constraintBody(shape: Shape): Syntax {
    const items: RunItem[] = [];
    for (const part of shape.parts) {
      if (part.rule === "Run") this.flatten(part, items);
      else if (part.rule === "relation") items.push(operatorOf(this.pieces[part.first]));
    }
    return new RunReader(this.source, items).expression();
  }

  private names(parent: Shape): Name[] {
    return this.listIn(parent).map((item) => {
      if (item.kind === "reference" && item.subscripts.length === 0 && !item.suffix) return item;
      throw this.source.error(item, "expected a plain name here");
    });
  }

  private printfArguments(shape: Shape): Pick<StatementOf<"printf">, "items" | "redirect"> {
    const items = this.listIn(shape);
    const appendTo = this.optionalExpression(shape);
    if (appendTo) return { items, redirect: { append: true, file: appendTo } };
    // `> file` reads as a comparison. One that is meant as such stands in parentheses, which widen its span.
    const last = items[items.length - 1];
    if (last.kind !== "comparison" || last.relations.join() !== ">" || last.end !== last.operands[1].end)
      return { items };
    return { items: [...items.slice(0, -1), last.operands[0]], redirect: { append: false, file: last.operands[1] } };
  }

  /** `option NAME VALUE, NAME VALUE;` where a name is whatever is written without a space. */
  protected settings({ first, last }: Shape): StatementOf<"option">["settings"] {
    const settings: (Name & { value: string })[] = [];
    let previousEnd = -1;
    let state: "start" | "name" | "value" = "start";
    for (const { kind, outline, text, start, end } of this.pieces.slice(first + 1, last)) {
      const current = settings[settings.length - 1];
      if (kind === "interpolation") {
        throw this.source.error({ start, end }, "an option cannot be interpolated; pass it to solve instead");
      }
      if (outline === ",") state = "start";
      else if (state === "start") {
        settings.push({ name: text, value: "", start, end });
        state = "name";
      } else if (state === "name" && start === previousEnd && kind !== "string") {
        settings[settings.length - 1] = { ...current, name: current.name + text, end };
      } else {
        current.value += state === "value" && start > previousEnd ? ` ${text}` : text;
        state = "value";
      }
      previousEnd = end;
    }
    return settings;
  }

  private table(shape: Shape): Statement {
    const body = shape.parts[2];
    const driver = partsOf(body.parts[1], "Run").map((run) => this.expression(run));
    const fields = partsOf(body, "Field").map((field): TableField => {
      const column = partOf(field, "name");
      if (body.rule === "TableOutput" && this.pieces[field.first].text === "[")
        throw this.source.error(this.span(field), AMPL_TABLE_KEYS);
      return { value: this.expression(field.parts[0]), column: column && this.name(column) };
    });
    const table = { ...this.heading(shape), driver, fields };
    if (body.rule === "TableOutput") return { kind: "tableOutput", ...table };
    const set = partOf(body, "name");
    return {
      kind: "tableInput",
      ...table,
      set: set && this.name(set),
      keys: this.names(partsOf(body, "Subscripts")[0]),
    };
  }
}
