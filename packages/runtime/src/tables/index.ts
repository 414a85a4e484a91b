// Answers as tables, for workbooks and pages.
export { answerSheets, verdictSheets } from "./answer-sheets.js";
export { type FamilyTable, familyTables } from "./family-tables.js";
export { WORKBOOK_FONT, workbookSheets } from "./workbook.js";
