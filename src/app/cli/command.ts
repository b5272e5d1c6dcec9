import type { Command, Option } from "commander";

/** A command's own file. It is loaded only to run, which keeps `--help` quick. */
export type Load = (
  flags: Record<string, unknown>,
) => Promise<{ default(files: string[], flags: never): Promise<void> }>;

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
  for (const option of options) command.addOption(option);
  command.action(async () => (await load(command.opts())).default(command.args, command.opts() as never));
}
