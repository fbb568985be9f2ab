// The script of the workbench's page.
import { render } from "preact";
import "./style.css";
import { App } from "./parts/app.js";
import { Workbench } from "./workbench.js";

const bench = new Workbench();
// The workers begin on the study while the page is drawn.
void bench
  .attempt(() => bench.begin())
  .then(() => render(<App bench={bench} />, document.getElementById("app") as HTMLElement));
