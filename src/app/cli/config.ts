/** A command's config: its file, with what the flags add to it. */
import type { Config } from "../../schema/config.ts";
import { withAdditions } from "../../schema/config-additions.ts";
import type { ConfigFlags } from "./flags.ts";

/** What the flags say, as a config. Nothing, if they say nothing. */
export function flaggedConfig({ ignore, apartIfDifferent, apartIfFurther }: ConfigFlags): Config | undefined {
  const rules = {
    ...(apartIfDifferent && { apartIfDifferent }),
    ...(apartIfFurther && { apartIfFurther: Object.fromEntries(apartIfFurther) }),
  };
  const hasRules = Object.keys(rules).length > 0;
  return ignore || hasRules ? { ...(ignore && { ignore }), ...(hasRules && { rules }) } : undefined;
}

/** The validator is slow to load, so it loads only for a file. */
export async function configOf(flags: ConfigFlags): Promise<Config | undefined> {
  const own =
    flags.config === undefined ? undefined : await (await import("../../schema/config.ts")).readConfig(flags.config);
  return withAdditions(own, flaggedConfig(flags));
}
