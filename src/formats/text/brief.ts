// Whatever a file holds, a message about it stays short.
import { InputError } from '../../model/errors.ts';

const LONGEST_WORD = 200;
const LONGEST_TEXT = 600;

/** The text without the middle of each long word, and then without its own middle if it is still long. */
export function brief(text: string): string {
  if (text.length <= LONGEST_WORD) return text;
  const words = withoutMiddle(text, 100 * LONGEST_TEXT).split(' ');
  return withoutMiddle(words.map((word) => withoutMiddle(word, LONGEST_WORD)).join(' '), LONGEST_TEXT);
}

function withoutMiddle(text: string, most: number): string {
  return text.length <= most ? text : `${text.slice(0, most / 2)}…${text.slice(1 - most / 2)}`;
}

/** An error like this one, with a brief place and reason. `file` goes before its place. */
export function briefError(error: InputError, file?: string): InputError {
  const { place, message } = error;
  const reason = message.slice(place.length + 2);
  if (file === undefined && brief(place) === place && brief(reason) === reason) return error;
  return new InputError(`${file === undefined ? '' : `${file}: `}${brief(place)}`, brief(reason));
}
