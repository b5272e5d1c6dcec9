import type { Command, Option } from "commander";
import { say } from "./terminal.ts";

/** A command's own file. It is loaded only to run, which keeps `--help` quick. */
export type Load = (
  flags: Record<string, unknown>,
) => Promise<{ default(files: string[], flags: never): Promise<void> }>;

/** Commander keeps the last value of a flag that is no list, so a second file would drop the first. */
function warnIfRepeated(command: Command, option: Option): void {
  const values = new Set<string>();
  command.on(`option:${option.name()}`, (value?: string) => {
    if (value === undefined || Array.isArray(command.getOptionValue(option.attributeName()))) return;
    if (values.add(value).size === 2)
      say(`warning: ${option.long} takes one value, so only the last one given is used.`);
  });
}

export function addCommand(
  parent: Command,
  name: string,
  summary: string,
  load: Load,
  options: Option[],
  operands: string[][],
): void {
  const command = parent.command(name).description(summary);
  for (const [operand, meaning] of operands) command.argument(operand, meaning);
  for (const option of options) {
    command.addOption(option);
    if (/<(file|name)>/.test(option.flags)) warnIfRepeated(command, option);
  }
  command.action(async () => (await load(command.opts())).default(command.args, command.opts() as never));
}
