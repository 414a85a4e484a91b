/** The sums of an LP file. */
import type { Columns, Product, Terms } from "../file-model.js";
import type { Place } from "../reading.js";
import type { LpScanner } from "./lp-scanner.js";

export interface Sum extends Terms {
  constant: number;
  readonly products: Product[];
}

export class LpSums {
  constructor(
    private readonly scanner: LpScanner,
    private readonly columns: Columns,
    private readonly place: Place,
  ) {}

  columnNamed(name: string): number {
    const known = this.columns.names.find(name);
    return known >= 0 ? known : this.columns.add(name);
  }

  variable(): number {
    const name = this.scanner.name();
    if (name === undefined) throw this.scanner.expected("a variable");
    return this.columnNamed(name);
  }

  /** A number with its sign, which may be infinite. */
  signedNumber(): number {
    const { scanner } = this;
    const sign = scanner.sign() || 1;
    const value = scanner.number() ?? scanner.infinity();
    if (value === undefined) throw scanner.expected("a number");
    return sign * value + 0;
  }

  /** It ends before the first word that no sign joins to it, and may be empty. */
  sum(isObjective: boolean): Sum {
    const { scanner } = this;
    const sum: Sum = { columns: [], coefficients: [], constant: 0, products: [] };
    for (let isFirst = true; ; isFirst = false) {
      const sign = scanner.sign();
      if (sign === 0 && (!isFirst || scanner.peekHeading())) return sum;
      if (scanner.takes("[")) {
        this.products(sum.products, sign || 1, isObjective);
        continue;
      }
      const number = this.coefficient() ?? (isFirst && !isObjective ? scanner.infinity() : undefined);
      const isAlone =
        number !== undefined && (number === Infinity || (scanner.isAtLineStart && scanner.peekHeading() !== undefined));
      const name = isAlone ? undefined : scanner.name();
      if (name !== undefined) {
        sum.columns.push(this.columnNamed(name));
        sum.coefficients.push((sign || 1) * (number ?? 1));
      } else if (number !== undefined) sum.constant += (sign || 1) * number;
      else if (sign === 0) return sum;
      else throw scanner.expected("a term");
    }
  }

  private coefficient(): number | undefined {
    const number = this.scanner.number();
    if (number === Infinity) throw this.place.error("this number is too large", this.scanner.lastLine);
    if (number !== undefined) this.scanner.takes("*");
    return number;
  }

  /** What stands between `[` and `]`. An objective's is followed by `/ 2`. */
  private products(products: Product[], outerSign: number, isObjective: boolean): void {
    const { scanner } = this;
    const found: Product[] = [];
    while (!scanner.takes("]")) {
      const sign = scanner.sign();
      if (sign === 0 && found.length > 0) throw scanner.expected("+, - or ]");
      const coefficient = (sign || 1) * outerSign * (this.coefficient() ?? 1);
      const first = this.variable();
      const isSquare = scanner.takes("^");
      if (isSquare ? !scanner.take(/2(?:\.0*)?(?![\d.])/y) : !scanner.takes("*"))
        throw scanner.expected("^ 2, or * and a variable");
      found.push([first, isSquare ? first : this.variable(), coefficient]);
    }
    const isHalved = scanner.takes("/");
    if (isHalved && scanner.number() !== 2) throw this.place.error("only / 2 may follow a ]", scanner.lastLine);
    if (isObjective && !isHalved) throw scanner.expected("/ 2, which follows the quadratic terms of an objective");
    for (const [first, second, coefficient] of found)
      products.push([first, second, isHalved ? coefficient / 2 : coefficient]);
  }
}
