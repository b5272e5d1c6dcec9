/** English words that say nothing of a record. It has no single letters, which may be initials or sizes. */
export const ENGLISH_STOPWORDS: readonly string[] = `
  about an and are as at be been but by for from had has have her his if in into is it its of on or our than that the
  their them then there these they this those to was we were what when which while who will with you your`
  .trim()
  .split(/\s+/);
