import { Labels, type LabelsInput } from "../labels/labels.ts";
import { type RunOptions, warn } from "../run.ts";
import type { Config } from "../schema/config.ts";
import { namedFields } from "../schema/field.ts";
import { type Column, distinctCount, valueReader } from "../table/column.ts";
import type { Dataset } from "../table/dataset.ts";
import { findColumn, requireColumn, spellingKey } from "../table/sheet.ts";
import { listed, wordsOf } from "../wording.ts";

const GROUP = "entity|cluster|truth|ground ?truth|(?:match|dup|dupe|duplicate|dedupe?) (?:group|set|cluster)";
const GROUP_WITH_ID = `${GROUP}|match|dup|dupe|duplicate|golden|golden record|master|canonical|true|gold`;
const ID = "id|uid|uuid|key|no|nr|number|label|code";
const ANSWER = new RegExp(`^(?:(?:true|gold|real) )?(?:(?:${GROUP})|(?:${GROUP_WITH_ID}) ?(?:${ID}))(?: \\d)?$`);

/** Enough values to judge a column by. */
const SAMPLED = 1000;
/** An "entity" or "cluster" whose values have more rows than this on average is a kind of thing, and no single one. */
const MOST_ROWS = 1000;
/** A few codes may lack a digit by chance, as short hexadecimal ones do. */
const LEAST_CODES = 0.8;

/** A column called "entity" may as well hold the names of companies, so its values must be codes. */
function holdsCodes(column: Column): boolean {
  const read = valueReader(column);
  const values = Array.from({ length: Math.min(distinctCount(column), SAMPLED) }, (_, code) => read(code).trim());
  const filled = values.filter((value) => value !== "");
  const codes = filled.filter((value) => /^\S*\d\S*$/.test(value));
  return (
    codes.length > 0 &&
    codes.length >= LEAST_CODES * filled.length &&
    column.codes.length <= MOST_ROWS * distinctCount(column)
  );
}

/** The columns that evidently say which records are one entity, such as the `cluster_id` of an earlier run. */
export function answerColumns({ sources }: Dataset): string[] {
  const isAnswer = (column: Column) => {
    const words = wordsOf(column.name).join(" ");
    return ANSWER.test(words) && (new RegExp(`(?:${ID})$`).test(words) || holdsCodes(column));
  };
  const found = sources.flatMap(({ sheet, idColumn }) =>
    sheet.columns.filter((column) => column !== idColumn && isAnswer(column)),
  );
  return [...new Set(found.map(({ name }) => name))];
}

/** Columns that would give the answer away, to the person and to the model. Those that a config asks for stay. */
export function hiddenColumns(
  dataset: Dataset,
  input: { config?: Config; entityColumn?: string; labels?: LabelsInput },
  run: RunOptions,
): string[] {
  const { config, entityColumn, labels } = input;
  if (entityColumn !== undefined) requireColumnIn(dataset, entityColumn);
  if (config?.fields) return [];
  const asked = [...namedFields(config?.blocking?.keys, config?.rules), entityColumn];
  const isAsked = (name: string) =>
    asked.some((other) => other !== undefined && spellingKey(other) === spellingKey(name));
  const noted = labels instanceof Labels ? labels.hidden.filter((name) => isIn(dataset, name)) : [];
  const hidden = [...new Set([...answerColumns(dataset), ...noted])].filter((name) => !isAsked(name));
  if (hidden.length > 0) {
    const seen = `${listed(hidden)} seems to say which records are one entity, so it is neither shown nor compared.`;
    warn(run, `The column ${seen} To use it, name it as a field in a config.`);
  }
  return hidden;
}

const isIn = ({ sources }: Dataset, name: string) => sources.some(({ sheet }) => findColumn(sheet, name));

function requireColumnIn(dataset: Dataset, name: string): void {
  if (!isIn(dataset, name)) requireColumn(dataset.sources[0].sheet, name, "--entity-column");
}
