import { address } from "./address.ts";
import { barcode } from "./barcode.ts";
import { category } from "./category.ts";
import { code } from "./code.ts";
import { date } from "./date.ts";
import { duration } from "./duration.ts";
import { email } from "./email.ts";
import { identifier } from "./identifier.ts";
import { location } from "./location.ts";
import { money } from "./money.ts";
import { name } from "./name.ts";
import { number } from "./number.ts";
import { organisation } from "./organisation.ts";
import { phone } from "./phone.ts";
import { quantity } from "./quantity.ts";
import { text } from "./text.ts";
import { website } from "./website.ts";

/** Every type of field. Inference gives a column the first that suits it. */
export const FIELD_TYPES = {
  email,
  website,
  location,
  barcode,
  identifier,
  date,
  duration,
  phone,
  money,
  quantity,
  address,
  code,
  number,
  name,
  organisation,
  category,
  text,
};

/** What a field holds, which decides how it is normalised and compared. */
export type FieldType = keyof typeof FIELD_TYPES;

export const FIELD_TYPE_NAMES = Object.keys(FIELD_TYPES) as FieldType[];
