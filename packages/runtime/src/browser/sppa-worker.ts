// The script of a pool's workers in a browser.
import { servePage } from "./serve-page.js";

const serve = servePage();
addEventListener("message", ({ data }) => serve(data));
