/** Word lists are written as folded text, which is compact to read and quick to load. */

export const setOf = (words: string): Set<string> => new Set(words.trim().split(/\s+/));

/** Reads groups of words that commas separate. */
export const groupsOf = (table: string): string[][] => table.split(",").map((group) => group.trim().split(/\s+/));

/** From each word of a group to the group's first. */
export function standardForms(table: string): Map<string, string> {
  return new Map(groupsOf(table).flatMap((words) => words.map((word): [string, string] => [word, words[0]])));
}

/** Finds any of some phrases as whole words of a header. Each may be a pattern, with "_" for an optional space. */
export function anyOf(phrases: string, ending = "(?: |$)"): RegExp {
  return new RegExp(`(?:^| )(?:${[...setOf(phrases)].join("|").replaceAll("_", " ?")})${ending}`);
}
