/** The parts of a workbook that hold no cells. */

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
export const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = "application/vnd.openxmlformats";

const relationships = (...parts: string[][]) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${parts
    .map(([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`)
    .join("")}</Relationships>`;

const override = (part: string, type: string) =>
  `<Override PartName="/xl/${part}.xml" ContentType="${TYPES}-officedocument.spreadsheetml.${type}+xml"/>`;

/** Positions in `cellXfs`. */
export const STYLE = { text: 1, header: 2, wrapped: 3, input: 4, number: 5 };
/** The number format under which a cell stays text even when it is edited. */
const AS_TEXT = 49;

/** A marked stretch of text is bold as well as orange, for readers who see no colour. */
export const MARKED = '<rPr><rFont val="Calibri"/><b/><color rgb="FFB85300"/><sz val="11"/></rPr>';

const cellStyle = (format: number, { font = 0, fill = 0, wraps = false } = {}) =>
  `<xf numFmtId="${format}" fontId="${font}" fillId="${fill}" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1" ` +
  `applyFill="1" applyAlignment="1">${wraps ? '<alignment horizontal="left" vertical="top" wrapText="1"/>' : ""}</xf>`;

const CELL_STYLES = [
  cellStyle(0),
  cellStyle(AS_TEXT),
  cellStyle(AS_TEXT, { font: 1 }),
  cellStyle(AS_TEXT, { wraps: true }),
  cellStyle(AS_TEXT, { wraps: true, fill: 2 }),
  cellStyle(0, { wraps: true }),
];

const STYLES =
  `<styleSheet ${MAIN}><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>` +
  '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>' +
  '<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>' +
  '<fill><patternFill patternType="solid"><fgColor rgb="FFFFF6D6"/></patternFill></fill></fills>' +
  '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>' +
  '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>' +
  `<cellXfs count="${CELL_STYLES.length}">${CELL_STYLES.join("")}</cellXfs>` +
  '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>' +
  '<dxfs count="1"><dxf><border><top style="thin"><color auto="1"/></top></border></dxf></dxfs></styleSheet>';

export const sheetPart = (at: number): string => `worksheets/sheet${at + 1}`;

/** By their paths in the archive, for a workbook whose sheets have these titles. */
export function fixedParts(titles: string[]): Record<string, string> {
  const parts = titles.map((_, at) => sheetPart(at));
  const sheets = titles.map((title, at) => `<sheet name="${title}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`);
  return {
    "[Content_Types].xml":
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
      `<Default Extension="rels" ContentType="${TYPES}-package.relationships+xml"/>` +
      `<Default Extension="xml" ContentType="application/xml"/>${override("workbook", "sheet.main")}` +
      `${parts.map((part) => override(part, "worksheet")).join("")}${override("styles", "styles")}</Types>`,
    "_rels/.rels": relationships(["officeDocument", "xl/workbook.xml"]),
    "xl/_rels/workbook.xml.rels": relationships(...parts.map((part) => ["worksheet", `${part}.xml`]), [
      "styles",
      "styles.xml",
    ]),
    "xl/workbook.xml":
      `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>` +
      `<sheets>${sheets.join("")}</sheets></workbook>`,
    "xl/styles.xml": STYLES,
  };
}
