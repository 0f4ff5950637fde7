// CSV as spreadsheets save it, and as they can safely open it.
import { FORMULA, readCells, SAMPLE_ROWS } from './csv-rows.ts';
import type { Format, FormatOptions } from './format.ts';
import { Table } from './table.ts';
import type { Cells } from './table-cells.ts';
import { graphFromTable, isGraphTable, isModelTable, modelFromTable } from './table-model.ts';
import type { TextSource } from './text/source.ts';

export const csv: Format<Table> = {
  name: 'csv',
  description: 'a table with a header row',
  extensions: ['csv', 'tsv'],
  streams: 'lines',
  detect: (head: readonly string[]) => (looksLikeTable(head) ? 'maybe' : 'no'),
  read: readTable,
  toModel: modelFromTable,
  statesModel: isModelTable,
  toGraph: graphFromTable,
  statesGraph: isGraphTable,
};

function looksLikeTable(head: readonly string[]): boolean {
  const lines = head.slice(0, SAMPLE_ROWS).filter((line) => !/^[#%]/.test(line));
  return lines.slice(0, 5).some((line) => /[,;\t|]/.test(line) && /\p{L}/u.test(line));
}

/** Titles above the header, blank rows and blank columns at either side are left out. */
async function readTable(source: TextSource, { decimal }: FormatOptions): Promise<Table> {
  const { cells, delimiter } = await readCells(source);
  if (cells.rows === 0) source.fail('the table is empty');
  const header = findHeader(cells);
  const width = cells.widthOf(header);
  let margin = width;
  for (let row = header; row < cells.rows; row++) {
    margin = Math.min(margin, firstFilled(cells, row));
    if (cells.widthOf(row) <= width) continue;
    const advice = delimiter === ',' ? '; a number with a comma in it needs quotes' : '';
    source.fail(`this row has ${cells.widthOf(row)} cells, but the header has ${width}${advice}`, cells.lineOf(row));
  }
  return new Table(source.name, cells, { header, margin, delimiter, decimal });
}

function firstFilled(cells: Cells, row: number): number {
  let column = 0;
  while (cells.isBlank(row, column)) column++;
  return column;
}

/** The header is the first row that is as wide as the usual row below it. Only rows without numbers can be titles. */
function findHeader(cells: Cells): number {
  const numeric = (row: number): boolean => cells.row(row).some((cell) => /^[-+]?[\d.,]+$/.test(cell));
  for (let at = 0; at < cells.rows - 1; at++) {
    const length = Math.min(SAMPLE_ROWS, cells.rows - at) - 1;
    const widths = Array.from({ length }, (_: unknown, k: number) => cells.widthOf(at + 1 + k));
    const usual = widths.sort((a, b) => a - b)[length >> 1];
    const row = cells.row(at);
    const filled = row.filter((cell) => cell !== '').length;
    // Names of groups of columns have gaps between them, and the header follows.
    if (row.includes('', firstFilled(cells, at)) && !numeric(at + 1)) continue;
    if (filled > 1 ? row.length >= usual : usual === 1 && numeric(at + 1)) return at;
    if (filled > 1 && numeric(at + 1)) return at;
  }
  return 0;
}

export type Cell = string | number | undefined;

/** What `--out FILE.csv` holds. */
export interface Sheet {
  readonly header: readonly string[];
  readonly rows: Iterable<readonly Cell[]>;
}

/** CSV text, a row a piece. Text that a spreadsheet would run gets an apostrophe; an infinite number is left blank. */
export function* writeCsv({ header, rows }: Sheet): Generator<string> {
  yield `${header.map(writeCell).join(',')}\n`;
  for (const row of rows) yield `${row.map(writeCell).join(',')}\n`;
}

function writeCell(cell: Cell): string {
  if (typeof cell !== 'string') return Number.isFinite(cell) ? String(cell) : '';
  const text = FORMULA.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
