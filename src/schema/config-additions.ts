import type { Config } from "./config.ts";

/** A config with more columns to ignore and more rules that keep records apart. A further limit replaces the config's. */
export function withAdditions(config: Config | undefined, more: Config | undefined): Config | undefined {
  if (!config || !more) return config ?? more;
  const rules = more.rules && {
    ...config.rules,
    apartIfDifferent: [...(config.rules?.apartIfDifferent ?? []), ...(more.rules.apartIfDifferent ?? [])],
    apartIfFurther: { ...config.rules?.apartIfFurther, ...more.rules.apartIfFurther },
  };
  return { ...config, ignore: [...(config.ignore ?? []), ...(more.ignore ?? [])], ...(rules && { rules }) };
}
