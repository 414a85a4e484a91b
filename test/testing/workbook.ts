export { readWorkbook } from "../../packages/dsl/src/data/workbook/workbook.js";
