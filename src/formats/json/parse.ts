// JSON from a stream, to the values that `JSON.parse` gives, but for typed arrays where the caller allows them.
import { quoted, type TextSource } from '../text/source.ts';
import { ArrayBuilder, type Packing } from './arrays.ts';
import { JsonLexer, type Token } from './lexer.ts';

const MOST_DEPTH = 200;

/** Engines take seconds for each further key of an object with 2^23 of them. */
const MOST_KEYS = 8_000_000;

/** The packing for a field at this depth of objects and arrays, from 1. An array hands its own on to those in it. */
export type PackingOf = (key: string, depth: number) => Packing | undefined;

export async function parseJson(source: TextSource, packingOf: PackingOf): Promise<unknown> {
  const parser = new JsonParser(source, packingOf);
  while (!parser.readWindow()) await source.extend();
  return parser.result;
}

/** An array or an object that is not closed yet. */
interface Open {
  readonly array?: ArrayBuilder;
  readonly object?: Record<string, unknown>;
  key: string;
  keys: number;
}

/** What must come next. Right after its opening bracket, an array or an object may also close. */
type State = 'value' | 'first value' | 'key' | 'first key' | 'colon' | 'comma' | 'end';

class JsonParser {
  result: unknown;
  readonly #source: TextSource;
  readonly #lexer: JsonLexer;
  readonly #packingOf: PackingOf;
  readonly #outer: Open[] = [];
  #open: Open = { key: '', keys: 0 };
  #state: State = 'value';
  #repeats = false;

  constructor(source: TextSource, packingOf: PackingOf) {
    this.#source = source;
    this.#lexer = new JsonLexer(source);
    this.#packingOf = packingOf;
  }

  /** Takes every whole token of the window. True at the end of the file. */
  readWindow(): boolean {
    const lexer = this.#lexer;
    for (let token = lexer.next(); token !== 'more'; token = lexer.next()) {
      const state = this.#state;
      if (state === 'comma') this.#readComma(token);
      else if (state === 'value' || state === 'first value') this.#readValue(token);
      else if (state === 'key' || state === 'first key') this.#readKey(token);
      else if (state === 'colon') this.#state = token === ':' ? 'value' : lexer.refuse('":"');
      else return token === 'end' || lexer.refuse('the end of the file');
    }
    return false;
  }

  #readComma(token: Token): void {
    const { array } = this.#open;
    const closing = array ? ']' : '}';
    if (token === ',') this.#state = array ? 'value' : 'key';
    else if (token === closing) this.#close();
    else this.#lexer.refuse(`"," or "${closing}"`);
  }

  #readValue(token: Token): void {
    const lexer = this.#lexer;
    const { array } = this.#open;
    if (token === 'number') this.#add(lexer.number);
    else if (token === 'string' || token === 'literal') this.#add(lexer[token]);
    else if (token === '[' || token === '{') this.#enter(token);
    else if (token !== ']' || !array) lexer.refuse('a value');
    else if (this.#state === 'first value') this.#close();
    else lexer.fail('there is a comma before "]"');
  }

  #readKey(token: Token): void {
    if (token === 'string') {
      this.#open.key = this.#lexer.string;
      this.#state = 'colon';
    } else if (token !== '}') this.#lexer.refuse('a key in double quotes');
    else if (this.#state === 'first key') this.#close();
    else this.#lexer.fail('there is a comma before "}"');
  }

  #enter(bracket: '[' | '{'): void {
    const { array, key } = this.#open;
    const depth = this.#outer.length;
    if (depth === MOST_DEPTH) this.#source.fail(`arrays and objects are nested over ${MOST_DEPTH} deep`);
    this.#outer.push(this.#open);
    this.#open = {
      array: bracket === '[' ? new ArrayBuilder(array ? array.packing : this.#packingOf(key, depth)) : undefined,
      object: bracket === '{' ? {} : undefined,
      key: '',
      keys: 0,
    };
    this.#state = bracket === '[' ? 'first value' : 'first key';
  }

  #close(): void {
    const { array, object } = this.#open;
    this.#open = this.#outer.pop() as Open;
    this.#add(array ? array.finish() : object);
  }

  #add(value: unknown): void {
    const { array, object } = this.#open;
    this.#state = array || object ? 'comma' : 'end';
    if (object) this.#addField(object, value);
    else if (!array) this.result = value;
    else if (!(typeof value === 'number' ? array.pushNumber(value) : array.push(value))) {
      this.#source.fail('this array has more entries than can be held');
    }
  }

  #addField(object: Record<string, unknown>, value: unknown): void {
    const source = this.#source;
    const { key } = this.#open;
    if (++this.#open.keys > MOST_KEYS) source.fail(`an object has over ${MOST_KEYS} keys; state the model by arrays`);
    if (!this.#repeats && Object.hasOwn(object, key)) {
      source.note(`gives the key ${quoted(key)} twice, by line ${source.line}; of keys that repeat, the last is used`);
      this.#repeats = true;
    }
    if (key !== '__proto__') object[key] = value;
    else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  }
}
