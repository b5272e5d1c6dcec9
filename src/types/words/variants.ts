import { setOf, standardForms } from "./lists.ts";

export const COLOURS = standardForms(`black blk schwarz noir noire negro negra nero nera zwart preto,
  white wht weiss blanc blanche blanco blanca bianco branco, red rot rouge rojo roja rosso rood vermelho,
  blue blau bleu bleue azul blu blauw, green grn grun vert verte verde groen, yellow gelb jaune amarillo giallo geel,
  grey gray gry grau gris grigio grijs, silver slv silber argent plata argento zilver, gold golden dorado oro goud,
  pink rosa roze, purple violet lila morado viola paars, brown brn braun marron marrone bruin, orange naranja arancione oranje,
  beige, navy, teal, turquoise, cyan, magenta, maroon, burgundy, ivory, khaki, bronze, charcoal, graphite, indigo`);

export const MATERIALS = setOf(`oak walnut pine birch beech ash maple teak mahogany bamboo wood steel aluminium aluminum
  brass copper chrome iron glass ceramic marble plastic rubber leather suede cotton wool linen silk velvet denim nylon`);

/** Sizes that need no word to announce them. */
export const SIZES = standardForms(
  `xxs, xs, s small, m medium, l large, xl xlarge, xxl 2xl, xxxl 3xl, 4xl, king, queen`,
);

export const SIZE_WORDS = setOf("size sz grosse gr taille talla taglia maat");

export const PACK_WORDS = setOf(`pack packs pk pck pcs pc piece pieces count ct stuck stk unidades pezzi stuks tablets
  tabs capsules caps rolls sheets bags user users`);

/** Words before "of 6". */
export const SET_WORDS = setOf("pack set box case lot bundle");

/** Words before the number of one of a series. */
export const SERIES_WORDS = setOf(`vol volume part pt book chapter episode ep season series edition no nr number version
  mark mk gen generation phase level grade band teil tome tomo parte act`);

/** Numbers in order that cannot be mistaken. */
export const ORDINALS =
  standardForms(`1 first, 2 second ii, 3 third iii, 4 fourth iv, 5 fifth, 6 sixth vi, 7 seventh vii,
  8 eighth viii, 9 ninth ix, 10 tenth, 11 eleventh xi, 12 twelfth xii, 13 xiii, 14 xiv, 15 xv, 16 xvi, 17 xvii, 18 xviii,
  19 xix, 20 xx`);

/** Numbers that are taken for such only after one of the series' words. */
export const NUMERALS = standardForms(
  "1 one i, 2 two, 3 three, 4 four, 5 five v, 6 six, 7 seven, 8 eight, 9 nine, 10 ten x",
);

/** Words that name another recording or cut of a work. A remaster is the same recording. */
export const VERSIONS = standardForms(`live vivo directo direct, remix rmx remixed mix rework bootleg, acoustic acustico
  acustica acoustique akustik akustisch unplugged, instrumental instr strumentale, karaoke, demo maquette, edit radio,
  extended, dub, acapella cappella capella, reprise, orchestral, rehearsal, outtake alternate, session sessions, uncut`);

/** Words that name another edition of a product, or another take of a work. */
export const EDITIONS = standardForms(`pro professional, plus, max, mini, lite, ultra, deluxe dlx, premium, junior jr,
  upgrade upg, academic, refurbished renewed, remix, unplugged, instrumental, karaoke`);
