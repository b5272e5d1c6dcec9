/** Parquet keeps instants without their time zone. Arrow, and so pandas and Polars, adds its own schema, which has it. */

/** Positions of fields in the FlatBuffers tables of Arrow's Message.fbs and Schema.fbs. */
const [MESSAGE_HEADER, SCHEMA_FIELDS, FIELD_NAME, FIELD_TYPE_KIND, FIELD_TYPE, TIMESTAMP_ZONE] = [2, 1, 0, 2, 3, 1];
const TIMESTAMP = 10;

/** The zone of each top-level column that has one, from the base64 under the key `ARROW:schema`. */
export function zonesOf(arrowSchema: string): Map<string, string> {
  const framed = Buffer.from(arrowSchema, "base64");
  // Since Arrow 0.15, a marker stands before the message's length.
  const bytes = framed.subarray(framed.readInt32LE(0) === -1 ? 8 : 4);
  const follow = (at: number) => at + bytes.readUInt32LE(at);
  const slot = (table: number, field: number) => {
    const layout = table - bytes.readInt32LE(table);
    const offset = 4 + 2 * field < bytes.readUInt16LE(layout) ? bytes.readUInt16LE(layout + 4 + 2 * field) : 0;
    return offset && table + offset;
  };
  const text = (at: number) =>
    at ? bytes.toString("utf8", follow(at) + 4, follow(at) + 4 + bytes.readUInt32LE(follow(at))) : "";

  const zones = new Map<string, string>();
  const fields = follow(slot(follow(slot(follow(0), MESSAGE_HEADER)), SCHEMA_FIELDS));
  for (let i = 0; i < bytes.readUInt32LE(fields); i++) {
    const field = follow(fields + 4 + 4 * i);
    if (bytes[slot(field, FIELD_TYPE_KIND)] !== TIMESTAMP) continue;
    const zone = text(slot(follow(slot(field, FIELD_TYPE)), TIMESTAMP_ZONE));
    if (zone) zones.set(text(slot(field, FIELD_NAME)), zone);
  }
  return zones;
}

/** Gives the function from an instant to its ISO form in a zone, such as "Europe/Berlin" or "+05:30". */
export function localTime(zone: string): (instant: Date) => string {
  const clock = /^[+-]/.test(zone)
    ? undefined
    : new Intl.DateTimeFormat("en-US", { timeZone: zone, timeZoneName: "longOffset" });
  return (instant) => {
    if (Number.isNaN(instant.getTime())) return "";
    const [offset = "Z", sign, hours = 0, minutes = 0, seconds = 0] =
      /([+-])(\d\d):?(\d\d)(?::(\d\d))?$/.exec(clock?.format(instant) ?? zone) ?? [];
    const shift = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * (sign === "-" ? -1000 : 1000);
    const local = new Date(instant.getTime() + shift).toISOString().replace(/(T00:00:00)?\.000Z|Z/, "");
    return local.includes("T") ? local + (shift === 0 ? "Z" : offset.slice(0, 6)) : local;
  };
}
