/** What a join reads of how a row mentions a reference row. Unlike all other features, these have a direction. */
import type { Mention } from "../mention/mention.ts";
import { saturate } from "../types/measure.ts";

interface MentionMeasure {
  id: string;
  name: string;
  sign: number;
  flag?: true;
  /** Asked only where the row has something of the name. */
  of: (mention: Mention) => number;
}

const cover = ({ run }: Mention) => Math.min(1, run.found / run.whole);
const isWhole = ({ run }: Mention) => run.rarestLacking === 0 && run.intruding === 0;
const goesOn = ({ run, row }: Mention) => run.last + 1 < row.length;

const MEASURES: MentionMeasure[] = [
  { id: "cover", name: "the row has the reference's name", sign: 1, of: cover },
  { id: "weight", name: "the name's words are rare", sign: 1, of: ({ run }) => saturate(run.found) },
  { id: "whole", name: "the name stands whole", sign: 1, flag: true, of: (m) => Number(isWhole(m)) },
  {
    id: "verbatim",
    name: "the name stands word for word",
    sign: 1,
    flag: true,
    of: (m) => Number(isWhole(m) && m.run.reversals === 0 && cover(m) > 0.999),
  },
  {
    id: "share",
    name: "the name is much of the row",
    sign: 1,
    of: ({ run, row }) => Math.min(1, run.found / row.weight),
  },
  { id: "lacking", name: "a rare word of the name is not with it", sign: -1, of: ({ run }) => run.rarestLacking },
  { id: "absent", name: "the row lacks words of the name", sign: -1, of: ({ run }) => saturate(run.absent) },
  { id: "intruding", name: "other words stand within the name", sign: -1, of: ({ run }) => saturate(run.intruding) },
  { id: "reordered", name: "the name is in another order", sign: -1, of: ({ run }) => saturate(run.reversals) },
  { id: "initials", name: "the name is there as initials", sign: 0, of: ({ run }) => run.initials / run.found },
  { id: "words", name: "the name has many words", sign: 0, of: ({ run }) => saturate(run.words / 2) },
  { id: "alias", name: "it is another of the names", sign: 0, flag: true, of: ({ run }) => Number(run.isAlias) },
  {
    id: "short",
    name: "the name is a few letters",
    sign: -1,
    of: ({ run, row }) => (run.first === run.last ? Math.min(1, 2 / (row.to[run.first] - row.from[run.first])) : 0),
  },
  {
    id: "continued",
    name: "the name goes on in the row",
    sign: -1,
    flag: true,
    of: (m) => Number(goesOn(m) && m.row.followsSmall[m.run.last + 1] === 1),
  },
  {
    id: "preceded",
    name: "a rare word stands before the name",
    sign: -1,
    of: ({ run, row }) => (run.first > 0 ? row.weights[run.first - 1] : 0),
  },
  { id: "detail", name: "the row has another of the reference's values", sign: 1, of: (m) => m.bestDetail * cover(m) },
  {
    id: "details-beside",
    name: "rare values of the reference stand beside the name",
    sign: 1,
    of: (m) => saturate(m.detailsOutside) * cover(m),
  },
  {
    id: "no-detail",
    name: "the row has none of the reference's other values",
    sign: -1,
    flag: true,
    of: (m) => Number(m.details > 0 && m.bestDetail === 0),
  },
  {
    id: "only-detail",
    name: "the name's words are just the reference's other values",
    sign: -1,
    of: (m) => Math.min(1, m.detailsInside / m.run.found),
  },
];

export const MENTION_MEASURES = MEASURES.map((measure) => ({ ...measure, id: `mention.${measure.id}` }));
