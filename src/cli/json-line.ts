// The line of a JSON file that a faulty field is on. The parser keeps no lines, so the file is scanned again.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { JsonLexer } from '../formats/json/lexer.ts';
import { openText, type TextSource } from '../formats/text/source.ts';
import { InputError } from '../model/errors.ts';

/** What the library calls a whole input, before the name of a field. */
const ROOT = /^(model|problem|input|cities|graph|network)\./;

/** For a fault that is placed as `FILE: field`, in one of `paths`, the same fault with its line; otherwise `error`. */
export async function withJsonLine(error: unknown, paths: readonly string[]): Promise<unknown> {
  if (!(error instanceof InputError)) return error;
  const path = paths.find((candidate) => error.place.startsWith(`${candidate}: `));
  if (path === undefined) return error;
  const field = error.place.slice(path.length + 2);
  const line = await lineInFile(path, field).catch(() => undefined);
  if (line === undefined) return error;
  return new InputError(`${path}:${line}: ${field}`, error.message.slice(error.place.length + 2));
}

async function lineInFile(path: string, field: string): Promise<number | undefined> {
  // A pipe cannot be read twice.
  if (!(await stat(path)).isFile()) return undefined;
  const source = await openText(createReadStream(path), { name: path });
  return lineOf(source, `.${field.replace(ROOT, '')}`).finally(() => source.close());
}

/** An array or an object that is not closed yet. */
interface Open {
  /** What the field's path has left from here; undefined off the path. */
  readonly rest?: string;
  /** In an array, how many entries are to come before the one on the path. */
  before?: number;
}

/** The line of a path such as `.jobs[2].time`, or of as much of it as the file has. Of keys that repeat, the last counts. */
async function lineOf(source: TextSource, path: string): Promise<number | undefined> {
  const lexer = new JsonLexer(source);
  const outer: Open[] = [];
  let open: Open = {};
  let rest: string | undefined = path;
  let startsEntry = false;
  let line: number | undefined;
  for (let token = lexer.next(); token !== 'end'; token = lexer.next()) {
    if (token === 'more') {
      await source.extend();
      continue;
    }
    if (token === ']' || token === '}') open = outer.pop() ?? {};
    else if (startsEntry) {
      rest = restAfterEntry(open, lexer.string);
      if (rest !== undefined) line = source.line;
    } else if (outer.length === 0 && token !== '{') break;
    if (token === '[' || token === '{') {
      outer.push(open);
      open = { rest, before: token === '[' ? Number(/^\[(\d+)\]/.exec(rest ?? '')?.[1]) : undefined };
    }
    startsEntry = token === '[' || token === '{' || token === ',';
  }
  return line;
}

/** Steps into the next entry of `open`, which in an object has this key. */
function restAfterEntry(open: Open, key: string): string | undefined {
  const { rest } = open;
  if (rest === undefined) return undefined;
  if (open.before !== undefined) return open.before-- === 0 ? rest.slice(rest.indexOf(']') + 1) : undefined;
  const after = rest.slice(key.length + 1);
  return rest.startsWith(`.${key}`) && /^($|[.[])/.test(after) ? after : undefined;
}
