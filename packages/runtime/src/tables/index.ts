// Answers as tables, for workbooks and pages.
export { answerSheets, verdictSheets } from "./answer-sheets.js";
export { type FamilyTable, familyTables } from "./family-tables.js";
export { workbookSheets } from "./workbook.js";
