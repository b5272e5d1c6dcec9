/** The one check of a call's outputs against its inputs and each other, before any work is done. */
import { constants } from "node:fs";
import { access, readdir, stat } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import { InputError } from "../errors.ts";
import { isPassedOver } from "../read/folder.ts";
import { refuseClaimed } from "../table/claim.ts";
import type { WriteOptions } from "../table/database/driver.ts";
import { driverOf, requireTable } from "../table/database/index.ts";
import { type DatabasePlace, databasePlace } from "../table/database/place.ts";
import { isSqliteFile, SIDE_FILES } from "../table/database/sqlite-file.ts";
import { fileError } from "../table/file-errors.ts";
import { existing, standardStream, targetOf } from "../table/whole-file.ts";
import { formatOf } from "./file.ts";

export type Paths = (string | undefined)[];

export interface CheckOptions extends WriteOptions {
  /** An index that the call writes. */
  index?: string;
  /** Folders that the call makes and fills. */
  folders?: Paths;
}

/** What a call reads or writes, by identity, and what messages call each. */
class Taken {
  private readonly names = new Map<string, string>();
  private readonly folders = new Map<string, string>();

  add(identity: string | undefined, name: string): void {
    if (identity !== undefined && !this.names.has(identity)) this.names.set(identity, name);
  }

  refuse(identity: string | undefined, output: string): void {
    const name = identity && this.names.get(identity);
    if (name) throw overwriting(output, name);
  }

  async addInput(path: string): Promise<void> {
    const { target, old } = await targetOf(path === "-" ? "/dev/stdin" : path);
    if (!old?.isDirectory()) return this.add(await identityOf(target), `the input ${path}`);
    this.folders.set(target, path);
    for (const name of await readdir(target, { recursive: true })) {
      if (!name.split(sep).some(isPassedOver))
        this.add(await identityOf(join(target, name)), `a part of the input ${path}`);
    }
  }

  /** Refuses a file that is taken, or that would be read as one more part of a folder. */
  async refuseFile(path: string): Promise<void> {
    const { target } = await targetOf(path);
    this.refuse(await identityOf(path), path);
    for (const [folder, input] of this.folders) {
      if (!target.startsWith(folder + sep) || relative(folder, target).split(sep).some(isPassedOver)) continue;
      throw new InputError(`Writing ${path} would add a part to the input ${input}.\nWrite it outside that folder.`);
    }
  }
}

const overwriting = (output: string, what: string) =>
  new InputError(`Writing ${output} would overwrite ${what}.\nChoose another name for it.`);

/** The same for all names of one file, even if it is not there yet. Devices and pipes have none: sharing them loses nothing. */
async function identityOf(path: string): Promise<string | undefined> {
  const { target, old } = await targetOf(path);
  if (!old) return target;
  const { dev, ino } = await stat(target, { bigint: true });
  return old.isFile() ? `${dev}:${ino}` : undefined;
}

async function checkWritable(path: string): Promise<void> {
  if (path === "") throw new InputError("The name of an output is empty.\nGive the name of a file.");
  const { target, old } = await targetOf(path);
  if (old?.isDirectory() || path.endsWith("/")) {
    throw new InputError(`${path} cannot be written: it is a folder.\nGive the name of a file.`);
  }
  if (old) await access(target, constants.W_OK);
  if (old && !old.isFile()) return;
  let folder = dirname(target);
  while (!(await existing(folder))) folder = dirname(folder);
  await access(folder, constants.W_OK);

  refuseClaimed(target, path);
  const database = SIDE_FILES.flatMap((ending) => (target.endsWith(ending) ? target.slice(0, -ending.length) : []));
  if (database.some(isSqliteFile)) throw overwriting(path, `a working file of the database ${database[0]}`);
}

function byKind(paths: Paths) {
  const given = paths.filter((path) => path !== undefined);
  const places = given.map(databasePlace);
  const tables = places.filter((place) => place !== undefined);
  const databases = tables.flatMap((place) => (place.kind === "sqlite" ? place.file : []));
  return { files: given.filter((_, i) => !places[i]), tables, databases };
}

async function checkTables(outputs: DatabasePlace[], inputs: DatabasePlace[], taken: Taken, options: WriteOptions) {
  for (const place of outputs.length > 0 ? inputs : []) {
    const driver = await driverOf(place);
    taken.add(await driver.identity(), `the input ${place.name}`);
    for (const table of await driver.tablesRead()) taken.add(table, `a table that the input ${place.name} reads`);
  }
  for (const place of outputs) {
    requireTable(place);
    const driver = await driverOf(place);
    const identity = await driver.identity();
    taken.refuse(identity, place.name);
    taken.add(identity, `the other output ${place.name}`);
    await driver.checkWritable(options);
  }
}

/** Refuses outputs that cannot be written, or would change an input, each other, or a file that is in use. */
export async function checkOutputs(outputs: Paths, inputs: Paths, options: CheckOptions = {}): Promise<void> {
  const [written, read] = [outputs, inputs].map(byKind);
  const taken = new Taken();
  const blaming = (path: string, check: Promise<void>) =>
    check.catch((error) => Promise.reject(fileError(error, path, "written")));
  const checkFile = (path: string) =>
    blaming(
      path,
      checkWritable(path).then(() => taken.refuseFile(path)),
    );
  // An input that cannot be read is for its reader to report.
  const addInputs = (paths: string[]) => Promise.all(paths.map((path) => taken.addInput(path).catch(() => {})));

  // A database may have both inputs and outputs among its tables.
  await addInputs(read.files);
  for (const file of written.databases) await checkFile(file);
  await addInputs(read.databases);
  if (options.index !== undefined) await checkFile(options.index);
  for (const path of options.folders ?? []) if (path !== undefined) await blaming(path, taken.refuseFile(path));
  for (const file of written.databases) {
    for (const ending of ["", ...SIDE_FILES]) taken.add(await identityOf(file + ending), `the database ${file}`);
  }

  for (const path of written.files) {
    const stream = standardStream(path);
    if (stream) {
      // A shell may have sent it to a file.
      const identity = await identityOf(stream === process.stdout ? "/dev/stdout" : path).catch(() => undefined);
      taken.refuse(identity, "standard output");
      continue;
    }
    formatOf(path);
    await checkFile(path);
    const { target } = await targetOf(path);
    if (isSqliteFile(target)) throw overwriting(path, `the database ${target}`);
    taken.add(await identityOf(path), `the other output ${path}`);
  }
  await checkTables(written.tables, read.tables, taken, options);
}
