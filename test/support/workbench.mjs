// A user of the workbench. It takes from a page only what Playwright and Puppeteer share, so it works in both browsers.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import { fieldgrade, until } from "./cli.mjs";

/** In seconds. A whole optimization must fit in it, on a busy machine. */
const PATIENCE = 240;

export const soon = (look) => expect.poll(look, { interval: 50, timeout: 60_000 });

/** Writes the page for a study, or for none. */
export async function pageFor(files, study) {
  const path = `${files.fresh()}.html`;
  const { status, stderr } = await fieldgrade(["open", ...(study ? [study] : []), "--out", path]);
  expect(status, stderr).toBe(0);
  return path;
}

export class User {
  /** The page's errors, its dialogs, and its requests for anything but itself. */
  trouble = [];

  /** Opens a page from its file, in a browser profile of its own that is offline, for one test. */
  static async opening(browser, path, viewport = { width: 1366, height: 768 }) {
    const isChromium = "newContext" in browser;
    const context = await (isChromium ? browser.newContext({ offline: true }) : browser.createBrowserContext());
    const user = Object.assign(new User(), { context, isChromium, viewport });
    onTestFinished(async () => {
      await context.close();
      expect(user.trouble).toEqual([]);
    });
    await user.open(path);
    return user;
  }

  /** Closes the tab, if there is one, and opens another. */
  async open(path) {
    const [old, page] = [this.page, await this.context.newPage()];
    await old?.close();
    this.page = page;
    await (this.isChromium ? page.setViewportSize(this.viewport) : page.setViewport(this.viewport));
    page.on("console", (message) => message.type() === "error" && this.trouble.push(message.text()));
    page.on("pageerror", (error) => this.trouble.push(error.message));
    page.on("dialog", (dialog) => this.trouble.push(dialog.message()) && dialog.dismiss());
    page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || this.trouble.push(request.url()));
    await page.goto(pathToFileURL(path).href);
    await this.find("h1");
  }

  texts(selector) {
    return this.page.evaluate((own) => [...document.querySelectorAll(own)].map((node) => node.textContent), selector);
  }

  async text(selector) {
    return (await this.texts(selector)).join("\n");
  }

  /** Waits for an element that has some words, and gives its middle. */
  async find(selector, words = "") {
    const look = ([own, wanted]) => {
      const scope = document.querySelector("dialog[open]") ?? document;
      const nameOf = (node) => `${node.getAttribute("aria-label") ?? ""}${node.textContent}`;
      const node = [...scope.querySelectorAll(own)].find((one) => nameOf(one).includes(wanted) && !one.disabled);
      node?.scrollIntoView({ block: "nearest" });
      const box = node?.getBoundingClientRect();
      return box && [box.left + box.width / 2, box.top + box.height / 2];
    };
    let place;
    await until(async () => {
      place = await this.page.evaluate(look, [selector, words]);
      return place;
    }, PATIENCE).catch(async () => {
      throw new Error(`No ${selector} with "${words}" in:\n${await this.text(".notice, .problems, .numbers, dialog")}`);
    });
    return place;
  }

  async click(words, selector = "button, .choices label") {
    await this.page.mouse.click(...(await this.find(selector, words)));
  }

  /** Keys such as "Control+z", one after another. */
  async press(...chords) {
    for (const chord of chords) {
      const keys = chord.split(/(?<=.)\+/);
      for (const key of keys) await this.page.keyboard.down(key);
      for (const key of keys.reverse()) await this.page.keyboard.up(key);
    }
  }

  type(text) {
    return this.page.keyboard.type(text);
  }

  /** Sets the slider, field or choice that has this label. */
  async set(label, value) {
    await this.find("label, [aria-label]", label);
    await this.page.evaluate(
      ([words, wanted]) => {
        const scope = document.querySelector("dialog[open]") ?? document;
        const names = (own) => [own.getAttribute("aria-label"), own.labels[0]?.firstChild.textContent.trim()];
        const control = [...scope.querySelectorAll("input, select")].find((own) => names(own).includes(words));
        control.focus();
        control.value = [...(control.options ?? [])].find(({ text }) => text.includes(wanted))?.value ?? wanted;
        for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
      },
      [label, String(value)],
    );
  }

  /** Puts the cursor after some words of the study or, if they are `selected`, over them. */
  async goTo(words, selected = false) {
    await this.click("", ".cm-scroller");
    await this.press("Control+Home", "Control+f");
    await this.type(words);
    await this.press("Enter", "Escape");
    if (!selected) await this.press("ArrowRight");
  }

  async replace(words, others) {
    await this.goTo(words, true);
    await this.type(others);
  }

  /** `files` has each one's content by its name. */
  drop(files) {
    return this.page.evaluate(
      (all) => {
        const dataTransfer = new DataTransfer();
        for (const [name, text] of Object.entries(all)) dataTransfer.items.add(new File([text], name));
        const event = new Event("drop", { bubbles: true, cancelable: true });
        document.body.dispatchEvent(Object.assign(event, { dataTransfer }));
      },
      Object.fromEntries(Object.entries(files).map(([name, content]) => [name, String(content)])),
    );
  }

  /** The file that a button saves. It is caught before the browser, whose ways with downloads differ. */
  async saved(words) {
    await this.page.evaluate(() => {
      const blobs = new Map();
      window.addressFor ??= URL.createObjectURL;
      URL.createObjectURL = (blob) => [...blobs.set(window.addressFor(blob), blob).keys()].at(-1);
      window.saving = new Promise((done) => {
        HTMLAnchorElement.prototype.click = async function () {
          done({ name: this.download, text: await blobs.get(this.href).text() });
        };
      });
    });
    await this.click(words);
    return this.page.evaluate(() => window.saving);
  }

  async study() {
    return (await this.saved("Save study")).text;
  }

  /** Waits for the checked solve, and gives its values in SI. */
  async values() {
    await this.find(".status.checked");
    return this.page.evaluate(() =>
      Object.fromEntries([...document.querySelectorAll("output")].map(({ dataset }) => [dataset.name, +dataset.value])),
    );
  }

  /** Where a point of the study is on the screen. It is given in millimetres. */
  placeOf(point) {
    return this.page.evaluate((own) => {
      const { x, y } = new DOMPoint(...own).matrixTransform(document.querySelector("svg > g").getScreenCTM());
      return [Math.round(x), Math.round(y)];
    }, point);
  }

  async pointAt(point) {
    await this.page.mouse.move(...(await this.placeOf(point)));
  }

  async clickAt(point) {
    await this.pointAt(point);
    await this.page.mouse.click(...(await this.placeOf(point)));
  }

  /** The number under the pointer. */
  async reading() {
    return Number(/≈ (\S+)/.exec(await this.text(".probe"))?.[1]);
  }

  /** Saves a picture for a person to look at, if SCREENSHOTS names a folder. */
  async pose(name) {
    const folder = process.env.SCREENSHOTS;
    if (!folder) return;
    mkdirSync(folder, { recursive: true });
    await new Promise((done) => setTimeout(done, 500));
    await this.page.screenshot({ path: join(folder, `${name}-${this.isChromium ? "chromium" : "firefox"}.png`) });
  }
}
