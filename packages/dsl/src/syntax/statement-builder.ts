import { ExpressionBuilder, operatorOf, partOf, partsOf } from "./expression-builder.js";
import type { Shape } from "./matcher.js";
import { type RunItem, RunReader } from "./precedence.js";
import type {
  Attribute,
  Braces,
  Declaration,
  Heading,
  Name,
  Statement,
  StatementOf,
  Syntax,
  TableField,
} from "./tree.js";

/** Builds the syntax tree of a statement from its match. */
export class StatementBuilder extends ExpressionBuilder {
  statement(shape: Shape): Statement {
    const { text: keyword, start, end } = this.pieces[shape.first];
    const required = (rule: string): Shape => partsOf(shape, rule)[0];
    const command = { indexing: this.indexing(shape), start, end };
    switch (shape.rule) {
      case "Objective": {
        const sense = keyword === "minimize" ? "minimize" : "maximize";
        return { kind: "objective", ...this.heading(shape), sense, body: this.expression(required("Run")) };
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
        return { kind: keyword as Declaration["kind"], ...this.heading(shape), attributes: this.attributes(shape) };
    }
  }

  private indexing(parent: Shape): Braces | undefined {
    const braces = partOf(parent, "Braces");
    return braces && this.braces(braces);
  }

  private heading(parent: Shape): Heading {
    const [heading] = partsOf(parent, "Heading");
    const alias = partOf(heading, "string");
    return {
      ...this.name(heading.parts[0]),
      alias: alias && this.pieces[alias.first].text,
      indexing: this.indexing(heading),
    };
  }

  private attributes(shape: Shape): Attribute[] {
    return shape.parts.flatMap((part): Attribute[] => {
      const keyword = operatorOf(this.pieces[part.first]);
      if (part.rule === "flag") return [{ keyword: keyword.text, ...this.span(part) }];
      return part.rule === "Setting" ? new RunReader(this.source, this.flatten(part.parts[1])).attributes(keyword) : [];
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
  private settings({ first, last }: Shape): StatementOf<"option">["settings"] {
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
