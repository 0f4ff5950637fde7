// CPLEX LP text.
import type { Model, Sense } from '../../model/model.ts';
import { asBound, Columns } from '../columns.ts';
import { type Format, type FormatOptions, modelFormat, senseOf } from '../format.ts';
import { MatrixBuilder } from '../matrix-builder.ts';
import { integerList, numberList } from '../text/lists.ts';
import { quoted, type TextSource } from '../text/source.ts';
import { Lexer, type Section } from './lexer.ts';

/** A row `NAME~upper` that repeats the terms of the row `NAME` just before it is that row's upper bound. */
export const UPPER_HALF = '~upper';

const UNSUPPORTED: Partial<Record<Section, string>> = {
  semi: 'semi-continuous variables',
  sos: 'special ordered sets (SOS)',
  other: 'user cuts, general constraints and piecewise-linear terms',
};

/** What is arithmetic, or a word processor's spacing, although the format would let it pass for part of a name. */
const NO_NAME = /^[\s\u200b/–—×·]|[\s\u200b]$|−|^\([^)]*$/;

export const lp: Format<Model> = modelFormat({
  name: 'lp',
  description: 'CPLEX LP text',
  extensions: ['lp'],
  detect(head: readonly string[]) {
    const [word, ...rest] = (head.find((line) => !line.startsWith('\\')) ?? '').split(/[\s:\\]+/);
    if (head[0].startsWith('\\') || (senseOf(word) && rest.length === 0)) return 'yes';
    return senseOf(word) ? 'maybe' : 'no';
  },
  read: (source: TextSource, options: FormatOptions) => new LpReader(source, options).read(),
});

/** A sum of terms. A column may be in it more than once. */
class Expression {
  readonly columns = integerList();
  readonly values = numberList();
  constant = 0;

  clear(): void {
    this.columns.length = this.values.length = this.constant = 0;
  }

  hasTermsOf({ columns, values }: Expression): boolean {
    const same = (column: number, k: number): boolean =>
      column === columns.items[k] && this.values.items[k] === values.items[k];
    return this.columns.length === columns.length && this.columns.view().every(same);
  }
}

interface Limits {
  lower?: number;
  upper?: number;
}

class LpReader {
  readonly #source: TextSource;
  readonly #lexer: Lexer;
  readonly #columns: Columns;
  readonly #matrix: MatrixBuilder;
  readonly #rowLower = numberList();
  readonly #rowUpper = numberList();
  readonly #rowNames: string[] = [];
  readonly #binaries = integerList();
  #section: Section = 'objective';
  #terms = new Expression();
  #termsBefore = new Expression();

  constructor(source: TextSource, options: FormatOptions) {
    this.#source = source;
    this.#lexer = new Lexer(source);
    this.#columns = new Columns(source);
    this.#matrix = new MatrixBuilder('csr', options);
  }

  async read(): Promise<Model> {
    const lexer: Lexer = this.#lexer;
    const objective = await this.#readObjective();
    for (let heading = this.#heading(); heading?.section !== 'end'; heading = this.#heading()) {
      if (lexer.is('end')) this.#source.fail('the file ends before End, so it is cut short', this.#source.lastLine);
      if (heading) {
        this.#section = heading.section;
        await lexer.skipKeyword(heading.length);
      } else await this.#readStatement();
    }
    await lexer.next();
    if (!lexer.is('end')) lexer.refuse('nothing after End');
    const { lower, upper, count } = this.#columns;
    for (const column of this.#binaries.view()) {
      lower.items[column] = Math.max(0, lower.items[column]);
      upper.items[column] = Math.min(1, upper.items[column]);
    }
    const rows = { rowLower: this.#rowLower.view(), rowUpper: this.#rowUpper.view(), rowNames: this.#rowNames };
    return { ...objective, ...this.#columns.finish(), ...rows, matrix: this.#matrix.finish(count) };
  }

  async #readObjective(): Promise<{ sense: Sense; offset: number }> {
    const lexer: Lexer = this.#lexer;
    await lexer.next();
    const sense = senseOf(lexer.text) ?? lexer.refuse('Minimize or Maximize');
    await lexer.next();
    if (lexer.is('label') && !this.#heading()) await lexer.next();
    const { columns, values, constant } = await this.#readExpression();
    for (let k = 0; k < columns.length; k++) this.#columns.addCost(columns.items[k], values.items[k]);
    if (!Number.isFinite(constant)) this.#source.fail('the constant of the objective is infinite');
    return { sense, offset: constant };
  }

  /** The section that starts at this token. A variable may be spelled like one, which its line then shows. */
  #heading(): { section: Section; length: number } | undefined {
    const lexer = this.#lexer;
    const keyword = lexer.keyword();
    if (!keyword || keyword.section === 'objective' || /^([<>=]|free\b)/i.test(keyword.rest)) return undefined;
    if (keyword.section === 'rows' && keyword.length <= 4 && this.#section !== 'objective') return undefined;
    if (keyword.rest.startsWith(':') && keyword.section !== 'rows') return undefined;
    if (/^[-+]/.test(keyword.rest) && keyword.section !== 'rows' && keyword.section !== 'bounds') return undefined;
    const variable = this.#columns.names.find(lexer.start, lexer.end) >= 0;
    return variable && !(lexer.startsLine && keyword.rest === '') ? undefined : keyword;
  }

  #readStatement(): Promise<void> {
    const section = this.#section;
    if (section === 'rows') return this.#readRow();
    if (section === 'bounds') return this.#readBound();
    if (section === 'objective') return this.#lexer.refuse('+ or - and a term, or a section such as Subject To');
    if (UNSUPPORTED[section]) return this.#source.fail(`${UNSUPPORTED[section]} are not supported`);
    const column = this.#column();
    this.#columns.integer.items[column] = 1;
    if (section === 'binary') this.#binaries.push(column);
    return this.#lexer.next();
  }

  #column(): number {
    const lexer = this.#lexer;
    const { count, names } = this.#columns;
    const column = lexer.is('name') ? this.#columns.named(lexer.start, lexer.end) : lexer.refuse('a variable');
    if (column === count && NO_NAME.test(names.names[column])) {
      lexer.refuse('a variable (use plain spaces and signs, and no fractions or brackets)');
    }
    return column;
  }

  /** Reads terms into `#terms`, up to a token that cannot continue them. */
  async #readExpression(): Promise<Expression> {
    const lexer: Lexer = this.#lexer;
    const terms = this.#terms;
    terms.clear();
    let after: 'start' | 'sign' | 'number' | 'times' | 'term' = 'start';
    let factor = 1;
    for (;;) {
      if (lexer.is('sign') && after !== 'times') {
        if (after === 'number') terms.constant += factor;
        factor = after === 'sign' ? factor * lexer.value : lexer.value;
        after = 'sign';
      } else if (lexer.is('number') && (after === 'start' || after === 'sign')) {
        factor *= lexer.value;
        after = 'number';
      } else if (lexer.is('times')) {
        if (after !== 'number') this.#source.fail('quadratic terms are not supported');
        after = 'times';
      } else if (lexer.is('name') && after !== 'term') {
        if ((after === 'start' || (after === 'number' && lexer.startsLine)) && this.#heading()) break;
        if (!Number.isFinite(factor)) this.#source.fail('a coefficient is infinite');
        terms.columns.push(this.#column());
        terms.values.push(factor);
        after = 'term';
      } else break;
      if (!lexer.step()) await lexer.next();
    }
    if (after === 'sign' || after === 'times') lexer.refuse('a term');
    if (after === 'number') terms.constant += factor;
    return terms;
  }

  async #readConstant(): Promise<number> {
    const lexer = this.#lexer;
    let sign = 1;
    for (; lexer.is('sign'); await lexer.next()) sign *= lexer.value;
    const value = lexer.is('number') ? sign * lexer.value + 0 : lexer.refuse('a number');
    lexer.refuseExponent(/^d[-+]?\d/i);
    await lexer.next();
    return value;
  }

  async #readRelation(): Promise<number> {
    const lexer = this.#lexer;
    const relation = lexer.is('relation') ? lexer.value : lexer.refuse('+, -, <=, >= or =');
    await lexer.next();
    return relation;
  }

  /** Reads `terms REL number`, `number REL terms` or `number REL terms REL number`. */
  async #readComparison(): Promise<Limits> {
    const lexer: Lexer = this.#lexer;
    const limits: Limits = {};
    const limit = (relation: number, side: number): void => {
      const bound = asBound(side) - this.#terms.constant;
      if (Number.isNaN(bound) || !Number.isFinite(this.#terms.constant))
        this.#source.fail('a constant is infinite', line);
      if ((relation >= 0 && 'lower' in limits) || (relation <= 0 && 'upper' in limits)) {
        this.#source.fail('the two comparisons of a range must point the same way', line);
      }
      if (relation >= 0) limits.lower = bound;
      if (relation <= 0) limits.upper = bound;
    };
    const { line } = this.#source;
    const { columns, constant } = await this.#readExpression();
    const relation = await this.#readRelation();
    if (columns.length > 0) limit(relation, await this.#readConstant());
    else {
      await this.#readExpression();
      limit(-relation, constant);
      if (lexer.is('relation')) limit(await this.#readRelation(), await this.#readConstant());
    }
    if (limits.lower === Infinity || limits.upper === -Infinity)
      this.#source.fail('no value meets this infinite bound', line);
    return limits;
  }

  async #readRow(): Promise<void> {
    const lexer: Lexer = this.#lexer;
    const name = lexer.is('label') ? lexer.text : `R${this.#rowNames.length + 1}`;
    if (lexer.is('label')) await lexer.next();
    [this.#terms, this.#termsBefore] = [this.#termsBefore, this.#terms];
    const { lower = -Infinity, upper = Infinity } = await this.#readComparison();
    if (!lexer.startsLine && !lexer.is('label') && !this.#heading()) {
      lexer.refuse(`the end of row ${quoted(name)}; the right side must be one number`);
    }
    const last = this.#rowNames.length - 1;
    const open = lower === -Infinity && last >= 0 && this.#rowUpper.items[last] === Infinity;
    if (open && name === this.#rowNames[last] + UPPER_HALF && this.#terms.hasTermsOf(this.#termsBefore)) {
      this.#rowUpper.items[last] = upper;
      return;
    }
    const { columns, values } = this.#terms;
    for (let k = 0; k < columns.length; k++) this.#matrix.add(columns.items[k], values.items[k]);
    this.#matrix.endLine();
    this.#rowNames.push(name);
    this.#rowLower.push(lower);
    this.#rowUpper.push(upper);
  }

  /** Reads `x free`, `x REL number`, `number REL x` or `number REL x REL number`. */
  async #readBound(): Promise<void> {
    const lexer: Lexer = this.#lexer;
    const { line } = this.#source;
    const set = (column: number, relation: number, value: number): void => {
      if (relation >= 0) this.#columns.setBound('lower', column, value, line);
      if (relation <= 0) this.#columns.setBound('upper', column, value, line);
    };
    const left = lexer.is('name')
      ? undefined
      : { value: await this.#readConstant(), relation: await this.#readRelation() };
    const column = this.#column();
    await lexer.next();
    if (left) set(column, -left.relation, left.value);
    if (lexer.is('relation')) set(column, await this.#readRelation(), await this.#readConstant());
    else if (!left) {
      if (!lexer.is('name') || lexer.text.toLowerCase() !== 'free') lexer.refuse('<=, >=, = or free');
      set(column, 1, -Infinity);
      set(column, -1, Infinity);
      await lexer.next();
    }
  }
}
