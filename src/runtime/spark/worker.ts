/** The program that Spark runs for each task. Its one argument, the stage, is only for lists of processes to show. */
import { STANDARD_STREAMS } from "./frames.ts";
import { work } from "./stages/index.ts";

await work(STANDARD_STREAMS);
