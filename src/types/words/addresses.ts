import { setOf, standardForms } from "./lists.ts";

/** The kinds of street that follow its name. */
export const STREET_TYPES =
  standardForms(`st street str strasse, ave avenue av, rd road, blvd boulevard bd boul, dr drive,
  ln lane, ct court, pl place, sq square, ter terrace tce terr, cres crescent, cct circuit, cir circle, cl close,
  hwy highway, pkwy parkway pky, pde parade, way wy, trl trail, aly alley, plz plaza, gdns gardens, gr grove, row, mews,
  walk, loop, pike, tpke turnpike, expy expressway, fwy freeway, esp esplanade, xing crossing, weg, platz, gasse, ring`);

/** The kinds of street that come before its name. */
export const LEADING_TYPES = standardForms(`rue, ave avenida avda avenue av, blvd boulevard bd, chemin ch, impasse imp,
  allee, quai, route rte, cours, calle, paseo, carrer, camino, carretera ctra, plz plaza, via, viale, corso, piazza, vicolo,
  rua, travessa, praca, ul ulica ул улица, проспект пр, переулок пер`);

/** A street's name and kind in one word, as Germanic languages write them. */
export const JOINED_TYPE =
  /^(.{3,}?)(?:str|straat|weg|platz|gasse|allee|damm|laan|plein|gracht|gatan|vagen|gade|vej|veien|katu)$/;

export const DIRECTIONS = setOf("n s e w ne nw se sw");

export const UNIT_WORDS = setOf("apt ste unit flat fl rm app appt apto piso whg wohnung кв");

/** Words that tell nothing of which address it is. */
export const FILLER_WORDS = setOf("no nr number num the of de du des la le del della di da do dos d l д дом");
