import { InputError } from "../errors.ts";
import type { Known } from "./known.ts";
import type { Classroom } from "./learn.ts";
import type { learnFromAll } from "./learn-complete.ts";
import type { TrainSettings } from "./train.ts";

export function learnFromFew(
  _room: Classroom,
  _known: Known | undefined,
  _settings: TrainSettings,
): ReturnType<typeof learnFromAll> {
  throw new InputError("Training needs the list of all true matches.");
}
